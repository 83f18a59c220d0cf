import pytest
from sqlalchemy import update

from cyclecut.storage.database import Database
from cyclecut.storage.schedule_models import ScheduleRow
from tests.support.servers import wait_until
from tests.support.service import Service

pytestmark = pytest.mark.queue

LEAP_DAY = "0 0 29 2 *"


@pytest.fixture(scope="module")
def service(tmp_path_factory):
    with Service(tmp_path_factory.mktemp("service"), CYCLECUT_SETTLE_SECONDS=0) as running:
        (running.data_dir / "out").symlink_to(running.home)
        yield running


def create(service, **fields):
    return service.http.post("/v1/schedules", json={"cron": LEAP_DAY, "path": "in", **fields})


def test_the_running_service_fires_a_new_schedule(service):
    (service.data_dir / "a.g6").write_text("Cr\nBw\n")
    schedule = create(service, path="*.g6", analyses=["separators"]).json()
    with Database(f"sqlite:///{service.home}/cyclecut.db") as database, database.write() as sql:
        sql.execute(update(ScheduleRow).filter_by(id=schedule["id"]).values(next_run_at=0))

    def job():
        run = service.http.get(f"/v1/schedules/{schedule['id']}").json()["last_run"]
        return run and run["job"]

    finished = service.wait(wait_until(job, "the schedule to fire"))
    assert (finished["counts"]["optimal"], finished["options"]["analyses"]) == (2, ["separators"])


def test_a_schedules_life(service):
    answer = create(service, paused=True, timezone="Asia/Tokyo")
    route, http = answer.headers["Location"], service.http
    assert (answer.status_code, answer.json()["next_run_at"]) == (201, None)
    assert http.post(f"{route}/resume").json()["next_run_at"].endswith("-02-28T15:00:00Z")
    assert http.post(f"{route}/pause").json()["paused"]
    runs = [http.post(f"{route}/run").json() for _ in range(2)]
    page = http.get(f"{route}/runs?limit=1").json()
    assert (
        page["items"] + http.get(f"{route}/runs?cursor={page['next']}").json()["items"]
        == runs[::-1]
    )
    assert http.get("/v1/schedules?limit=1").json()["items"][0]["last_run"] == runs[1]
    assert http.delete(route).status_code == 204
    gone = [http.get(route), http.delete(route), http.get(f"{route}/runs")]
    gone += [http.post(f"{route}/{action}") for action in ("pause", "resume", "run")]
    assert {answer.status_code for answer in gone} == {404}


@pytest.mark.parametrize(
    ("fields", "status"),
    [
        ({"cron": "often"}, 422),
        ({"timezone": "Nowhere"}, 422),
        ({"path": "in/**.g6"}, 422),
        ({"path": "*/../in"}, 422),
        ({"path": "a\0b"}, 422),
        ({"time_limit": 0}, 422),
        ({"path": ".."}, 403),
        ({"path": "/"}, 403),
        ({"path": "out/*"}, 403),
        ({"path": "http://127.0.0.1/graphs.g6"}, 403),
    ],
)
def test_refusals(service, fields, status):
    answer = create(service, **fields)
    assert answer.status_code == status
    assert answer.json()["error"]["message"]
