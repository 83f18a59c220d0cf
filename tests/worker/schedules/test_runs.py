"""When runs happen, on both databases."""

from concurrent.futures import ThreadPoolExecutor
from datetime import timedelta
from threading import Barrier

from cyclecut.solver.model.options import Options
from cyclecut.storage.queue.job_control import delete_job
from cyclecut.storage.queue.jobs import JobRequest, get_job, list_jobs
from cyclecut.storage.schedules import definitions as schedules
from cyclecut.storage.schedules import runs as schedule_runs
from cyclecut.worker.schedules import scheduler
from tests.support.work import finish_jobs


def lapse(world, claim):
    schedule_runs.renew_lease(world.database, claim, -1)


def test_a_due_schedule_makes_one_job_with_its_options(world):
    request = JobRequest(Options(2.5, True, ("separators",)), "nightly", ("a", "b"), 7)
    schedule = world.hourly(job=request)
    world.write("a.g6")
    world.pass_hours(0.4)
    assert world.runs(schedule) == []
    world.pass_hours(0.1)
    world.pass_hours(0.1)
    [run] = world.runs(schedule)
    assert (run.trigger, run.state, run.files, run.due_at.hour) == ("cron", "submitted", 1, 1)
    job = get_job(world.database, run.job)
    assert JobRequest(job.options, job.name, job.tags, job.priority) == request


def test_missed_runs_collapse_into_one(world):
    schedule = world.hourly()
    world.pass_hours(100)
    world.pass_hours(0)
    assert len(world.runs(schedule)) == 1
    following = schedules.get_schedule(world.database, schedule).next_run_at
    assert following == world.now + timedelta(minutes=30)


def test_a_pause_is_not_made_up_for_and_allows_a_run_by_hand(world):
    schedule = world.hourly()
    schedules.pause_schedule(world.database, schedule)
    world.pass_hours(5)
    world.scheduler().run_now(schedule)
    assert schedules.get_schedule(world.database, schedule).paused
    schedules.resume_schedule(world.database, schedule, world.now + timedelta(minutes=30))
    world.pass_hours(0.1)
    assert [run.trigger for run in world.runs(schedule)] == ["manual"]
    world.pass_hours(0.5)
    assert [run.trigger for run in world.runs(schedule)] == ["manual", "cron"]


def test_schedulers_that_look_at_once_fire_once(world):
    schedule = world.hourly()
    together = Barrier(4)

    def look(_):
        together.wait()
        return list(world.scheduler(lease_seconds=600).claim_due_runs())

    with ThreadPoolExecutor(4) as pool:
        for hour in range(1, 6):
            world.now += timedelta(hours=1)
            claims = [claim for found in pool.map(look, range(4)) for claim in found]
            assert len(claims) == 1
            world.scheduler().carry_out(claims[0])
            assert len(world.runs(schedule)) == hour


def test_a_run_does_not_overlap_an_unfinished_job_and_loses_no_file(world):
    schedule = world.hourly()
    world.write("a.g6")
    world.pass_hours(1)
    world.write("b.g6")
    world.pass_hours(1)
    finish_jobs(world.database)
    world.pass_hours(1)
    first, second, third = world.runs(schedule)
    assert (second.state, second.job) == ("skipped", None)
    assert f"job {first.job}" in second.reason
    assert world.solved_sources(third) == ["b.g6"]


def test_a_run_does_not_overlap_one_that_is_reading(world):
    schedule = world.hourly()
    world.write("a.g6")
    meanwhile = []
    world.while_waiting = lambda _: meanwhile.append(world.scheduler().run_now(schedule))
    assert world.take(schedule) == ["a.g6"]
    assert "still reading" in meanwhile[0].reason


def test_a_dead_schedulers_run_is_taken_over_and_it_cannot_add_a_job_later(world):
    schedule = world.hourly(all_files=True)
    world.write("a.g6")
    world.now += timedelta(hours=1)
    [claim] = world.scheduler().claim_due_runs()
    lapse(world, claim)
    [successor] = world.scheduler().claim_due_runs()
    world.scheduler().carry_out(claim)
    assert list_jobs(world.database) == []
    world.scheduler().carry_out(successor)
    [run] = world.runs(schedule)
    assert [job.id for job in list_jobs(world.database)] == [run.job]


def test_a_run_that_keeps_killing_its_scheduler_fails(world):
    schedule = world.hourly()
    world.now += timedelta(hours=1)
    for _ in range(schedule_runs.MAX_ATTEMPTS):
        [claim] = world.scheduler().claim_due_runs()
        lapse(world, claim)
    assert not list(world.scheduler().claim_due_runs())
    assert world.runs(schedule)[0].state == "failed"


def test_a_fault_while_reading_fails_the_run_and_leaves_the_files(world, monkeypatch):
    schedule = world.hourly()
    world.write("a.g6")

    def broken(*_):
        raise OSError("the share is gone")

    with monkeypatch.context() as patch:
        patch.setattr(scheduler, "runs_in_paths", broken)
        run = world.scheduler().run_now(schedule)
    assert (run.state, run.reason) == ("failed", "the share is gone")
    assert world.take(schedule) == ["a.g6"]


def test_a_schedule_that_is_deleted_during_a_run_makes_no_job(world):
    schedule = world.hourly()
    world.write("a.g6")
    world.while_waiting = lambda _: schedules.delete_schedule(world.database, schedule)
    world.pass_hours(1)
    assert list_jobs(world.database) == []


def test_a_run_says_that_its_job_was_deleted_and_the_next_takes_its_files(world):
    schedule = world.hourly()
    world.write("a.g6")
    delete_job(world.database, world.scheduler().run_now(schedule).job)
    [run] = world.runs(schedule)
    assert run.job is None
    assert "deleted" in run.reason
    assert world.take(schedule) == ["a.g6"]


def test_old_runs_are_forgotten_unless_their_job_exists(world, monkeypatch):
    monkeypatch.setattr(schedule_runs, "RUNS_KEPT", 2)
    schedule = world.hourly()
    world.write("a.g6")
    for _ in range(6):
        world.pass_hours(1)
    assert [run.due_at.hour for run in world.runs(schedule)] == [1, 5, 6]
