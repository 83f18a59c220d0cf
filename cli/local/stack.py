"""The embedded stack: a worker, a broker for it unless one is named, and the sender of notices."""

import logging
import os
import time
from contextlib import ExitStack
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Self

from pydantic import SecretStr

from cyclecut.cli.display.terminal import remark
from cyclecut.worker.broker import BrokerError, check_broker_access
from cyclecut.worker.processes.child_process import ChildProcess, python_command
from cyclecut.worker.processes.cores import usable_cores
from cyclecut.worker.processes.embedded_broker import EmbeddedBroker
from cyclecut.worker.processes.job_filter import EVERY_JOB, JobFilter
from cyclecut.worker.settings import Settings

REVIVE_SECONDS = 0.5  # A command that runs for long calls `Stack.revive` this often.
_RESTART_SECONDS = 2.0
_SIGN_OFF_SECONDS = 10.0

log = logging.getLogger(__name__)


class Stack:
    """With `processes` None the worker uses every core; with 0 there is no worker."""

    def __init__(
        self, settings: Settings, processes: int | None, *, filters_jobs: bool = False
    ) -> None:
        self.settings = settings
        self.job_filter = EVERY_JOB
        self._filters_jobs = filters_jobs
        self._processes = usable_cores() if processes is None else processes
        self._broker: EmbeddedBroker | None = None
        self._worker: ChildProcess | None = None

    @classmethod
    def for_one_job(cls, settings: Settings, processes: int | None = None) -> Self:
        """Leaves the terminal to the progress bar, and does not linger at the end.

        Its worker takes only the jobs that `job_filter.set` names, so no other can delay them.
        """
        quiet = {} if "log_level" in settings.model_fields_set else {"log_level": "ERROR"}
        return cls(
            settings.model_copy(update={"drain_seconds": 0, **quiet}), processes, filters_jobs=True
        )

    def __enter__(self) -> Self:
        with ExitStack() as started:
            if self.settings.broker_url is None:
                self._broker = started.enter_context(EmbeddedBroker())
                url = SecretStr(self._broker.url)
                self.settings = self.settings.model_copy(update={"broker_url": url})
            else:
                self._check_named_broker()
            if self.settings.webhook_url is not None:
                from cyclecut.worker.webhook import doubts_about_notices, sending_notices

                for doubt in doubts_about_notices(self.settings):
                    if self._filters_jobs:  # Such a command shows no warning of the log.
                        remark(f"cyclecut: warning: {doubt}")
                    else:
                        log.warning("%s", doubt)
                started.enter_context(sending_notices(self.settings))
            if self._filters_jobs:
                folder = started.enter_context(TemporaryDirectory(prefix="cyclecut-"))
                self.job_filter = JobFilter(Path(folder, "jobs"))
            started.callback(self._stop_worker)
            if self._processes:
                self._start_worker()
            self._started = started.pop_all()
        return self

    def __exit__(self, *exception: object) -> None:
        self._started.close()

    def revive(self) -> None:
        """Starts again whatever has died. Call it every so often."""
        try:
            if self._broker is not None and self._broker.revive():
                log.warning("the embedded broker had stopped and was started again")
            status = None if self._worker is None else self._worker.exit_status
            if status is not None and time.monotonic() > self._worker_started + _RESTART_SECONDS:
                log.warning("the worker ended with status %d and is started again", status)
                self._stop_worker()
                self._start_worker()
        except (BrokerError, OSError) as error:
            log.error("the stack could not be started again: %s", error)

    def _check_named_broker(self) -> None:
        from cyclecut.storage.database import Database

        try:
            with Database(self.settings.database) as database:
                check_broker_access(self.settings, database.id)
        except BrokerError as error:
            if self._processes:
                raise
            log.error("%s", error)  # An API can take jobs without the broker.

    def _start_worker(self) -> None:
        self._worker_started = time.monotonic()
        environment = {**os.environ, **self.settings.environment()}
        command, scratch = python_command("cyclecut.worker", self._processes), None
        if path := self.job_filter.path:
            command, scratch = [*command, str(path)], path.parent
        self._worker = ChildProcess(command, environment, scratch)

    def _stop_worker(self) -> None:
        if self._worker is not None:
            self._worker.stop(self.settings.drain_seconds + _SIGN_OFF_SECONDS)
