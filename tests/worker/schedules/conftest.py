from datetime import UTC, datetime, timedelta

import pytest

from cyclecut.storage.database import Database
from cyclecut.storage.queue.jobs import JobRequest
from cyclecut.storage.results.filters import ResultFilter
from cyclecut.storage.results.queries import page_of_results
from cyclecut.storage.schedules.definitions import ScheduleRequest, create_schedule
from cyclecut.storage.schedules.runs import list_runs
from cyclecut.worker.schedules.scheduler import Scheduler
from cyclecut.worker.settings import Settings
from tests.support.work import finish_jobs

START = datetime(2020, 1, 1, 0, 30, tzinfo=UTC)


class World:
    """A data folder, a database and a clock that moves only when it is told to."""

    def __init__(self, database, folder):
        self.database = database
        self.data = folder / "data"
        self.data.mkdir()
        self.now = START
        self.while_waiting = lambda seconds: None

    def scheduler(self, **settings):
        settings = Settings(**{"data_dir": self.data, **settings})
        return Scheduler(settings, self.database, lambda: self.now, lambda s: self.while_waiting(s))

    def hourly(self, path=".", job=None, **fields):
        job = job or JobRequest()
        request = ScheduleRequest(cron="0 * * * *", timezone="UTC", path=path, job=job, **fields)
        return create_schedule(self.database, request, START, START + timedelta(minutes=30)).id

    def write(self, name, text="Cr\n"):
        (self.data / name).parent.mkdir(parents=True, exist_ok=True)
        (self.data / name).write_text(text)

    def pass_hours(self, hours):
        self.now += timedelta(hours=hours)
        scheduler = self.scheduler()
        for claim in scheduler.claim_due_runs():
            scheduler.carry_out(claim)

    def runs(self, schedule):
        """Oldest first."""
        return list_runs(self.database, schedule, None, 1000)[::-1]

    def solved_sources(self, run):
        if run.job is None:
            return []
        finish_jobs(self.database)
        page = page_of_results(self.database, ResultFilter(job=run.job))
        return [stored.result.source for stored in page.items]

    def take(self, schedule):
        """Runs the schedule now; the source of each graph that it took."""
        return self.solved_sources(self.scheduler().run_now(schedule))


@pytest.fixture
def world(database_url, tmp_path):
    with Database(database_url) as database:
        yield World(database, tmp_path)
