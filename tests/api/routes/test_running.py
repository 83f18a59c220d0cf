"""What an operator steers and watches: pauses, priorities, pace, workers, metrics, readers."""

import re
import time

import pytest
from sqlalchemy import update

from cyclecut.storage.models import JobRow
from cyclecut.storage.queue.chunks import claim_chunk, count_free_chunks
from cyclecut.storage.queue.workers import owner_name, record_heartbeat
from cyclecut.storage.schedule_models import ScheduleRow
from cyclecut.worker.settings import Settings
from cyclecut.worker.turns import Turn
from tests.api.harness import SQUARE, open_api, refused
from tests.support.work import finish_jobs

THREE_CHUNKS = b"Cr\n\n" * 15_000  # With no run of lines, a chunk has 5,000 graphs.


def take_turn(api):
    claim = claim_chunk(api.database, "test", 60)
    Turn(api.database, Settings(slice_seconds=60), claim).run()
    return claim.job_id


def metric(api, name):
    return float(re.search(rf"^cyclecut_{name} (\S+)", api.get("/metrics").text, re.MULTILINE)[1])


def age(api, column, seconds):
    api.database.write_at_once(update(column.class_).values({column: column - seconds}))


def test_a_paused_job_keeps_its_results_and_goes_on_when_resumed(api):
    api.upload(THREE_CHUNKS)
    in_hand = claim_chunk(api.database, "test", 60)
    assert api.post("/v1/jobs/1/pause").json()["paused"]
    Turn(api.database, Settings(slice_seconds=60), in_hand).run()
    assert (count_free_chunks(api.database, 9), claim_chunk(api.database, "test", 60)) == (0, None)
    assert len(api.solve(SQUARE)) == 1
    job = api.read("/v1/jobs/1")
    assert (job["completed"], job["rate"], "paused" in job["notice"]) == (5000, None, True)
    assert (metric(api, "paused_jobs"), metric(api, "oldest_waiting_seconds")) == (1, 0)

    assert not api.post("/v1/jobs/1/resume").json()["paused"]
    finish_jobs(api.database)
    assert api.read("/v1/jobs/1")["counts"]["optimal"] == 15_000
    assert "has ended" in refused(api.post("/v1/jobs/1/pause"), 409)


def test_a_cancel_ends_a_pause(sqlite_api):
    sqlite_api.upload(b"Cr")
    sqlite_api.post("/v1/jobs/1/pause")
    assert not sqlite_api.post("/v1/jobs/1/cancel").json()["paused"]
    assert len(sqlite_api.finish(sqlite_api.post("/v1/jobs/1/retry"))) == 1


def test_a_new_priority_counts_from_the_next_turn(api):
    api.upload(THREE_CHUNKS, priority=5)
    api.upload(b"Cr")
    assert take_turn(api) == 1
    assert api.patch("/v1/jobs/1", json={"priority": -1}).json()["priority"] == -1
    assert take_turn(api) == 2
    refused(api.patch("/v1/jobs/1", json={"priority": 101}), 422)
    refused(api.patch("/v1/jobs/9", json={"priority": 1}), 404)


def test_a_job_shows_its_start_its_rate_and_the_time_left(api):
    job = api.upload(THREE_CHUNKS).json()
    assert (job["started_at"], job["rate"], job["seconds_left"]) == (None, None, None)
    take_turn(api)
    age(api, JobRow.pace_since, 10_000)
    job = api.read("/v1/jobs/1")
    assert job["created_at"] < job["started_at"]
    assert (job["rate"], job["seconds_left"]) == pytest.approx((0.5, 20_000), rel=0.02)

    take_turn(api)  # It halves the window, so the last turn weighs more than the slow start.
    take_turn(api)
    done = api.read("/v1/jobs/1")
    assert (done["started_at"], done["seconds_left"]) == (job["started_at"], None)
    assert done["rate"] == pytest.approx(2, rel=0.05)


def test_workers_are_listed_with_their_jobs(api):
    record_heartbeat(api.database, "north/01", 4, True, 60)
    record_heartbeat(api.database, "south/02", 2, False, 60)
    record_heartbeat(api.database, "gone/03", 2, True, -1)
    api.upload(THREE_CHUNKS)
    for pid in (7, 8):
        claim_chunk(api.database, owner_name("north/01", pid), 60)
    found = [list(worker.values()) for worker in api.read("/v1/workers")["items"]]
    assert found == [["north/01", "north", 4, 2, [1], True], ["south/02", "south", 2, 0, [], False]]


def test_metrics_show_old_work_and_late_schedules(api):
    api.upload(b"Cr")
    age(api, JobRow.queued_at, 5000)
    api.upload(b"Cr")
    assert metric(api, "oldest_waiting_seconds") == pytest.approx(5000, abs=200)
    take_turn(api)
    assert 0 < metric(api, "oldest_waiting_seconds") < 200

    api.post("/v1/schedules", json={"cron": "@yearly", "path": "."})
    assert metric(api, "late_schedules") == 0
    api.database.write_at_once(update(ScheduleRow).values(next_run_at=time.time() - 5000))
    assert metric(api, "late_schedules") == 1
    assert metric(api, "schedule_delay_seconds") == pytest.approx(5000, abs=200)


@pytest.mark.parametrize("by_cookie", [False, True])
def test_the_read_token_reads_everything_and_changes_nothing(tmp_path, by_cookie):
    with open_api(f"sqlite:///{tmp_path}/db", tmp_path, token="all", read_token="look") as api:
        api.headers["Authorization"] = "Bearer all"
        api.solve(SQUARE)
        api.headers["Authorization"] = "Bearer look"
        if by_cookie:
            api.post("/v1/session")
            del api.headers["Authorization"]
        for path, operations in api.app.openapi()["paths"].items():
            for method in operations if path != "/v1/session" else ():
                status = api.request(method, re.sub("{.*?}", "1", path)).status_code
                reads = method == "get" or path.endswith("/lookup")
                assert status not in (401, 403) if reads else status == 403, (method, path)
        assert len(api.post("/v1/results/lookup", json={"graph": SQUARE}).json()["items"]) == 1


def test_the_time_that_a_job_took_has_no_pause_and_no_wait_for_a_retry(api):
    def pass_an_hour():
        times = ("created_at", "queued_at", "finished_at")
        earlier = {name: getattr(JobRow, name) - 3600 for name in times}
        api.database.write_at_once(update(JobRow).values(earlier))

    def listed(paused):
        return len(api.read("/v1/jobs", paused=paused)["items"])

    api.upload(b"Cr")
    for step in "pause", "resume", "pause", "cancel", "retry":
        api.post(f"/v1/jobs/1/{step}")
        assert (listed(True), listed(False)) == ((1, 0) if step == "pause" else (0, 1))
        pass_an_hour()
    assert api.read("/v1/jobs/1")["seconds"] is None
    finish_jobs(api.database)
    assert round(api.read("/v1/jobs/1")["seconds"] / 3600) == 2
