"""`cyclecut scheduler`: the scheduler alone."""

import threading
from contextlib import suppress
from datetime import UTC, datetime
from typing import Annotated

import typer

from cyclecut.cli.environment import check_data_folder, load_settings
from cyclecut.cli.errors import CommandError, Interrupted, WrongUse


def scheduler(
    check: Annotated[
        bool, typer.Option("--check", help="Only test that no schedule is overdue.")
    ] = False,
) -> None:
    """Run the scheduler alone. Several may run at once."""
    from cyclecut.storage.database import Database
    from cyclecut.storage.schedules.definitions import LATE_AFTER, due_schedules
    from cyclecut.worker.logs import configure_logging
    from cyclecut.worker.schedules.scheduler import Scheduler

    settings = load_settings()
    if settings.data_dir is None:
        raise WrongUse("set CYCLECUT_DATA_DIR to the folder that schedules may read")
    check_data_folder(settings)
    with Database(settings.database) as database:
        if not check:
            configure_logging(settings)
            with suppress(Interrupted):
                Scheduler(settings, database).run_until(threading.Event())
        elif overdue := due_schedules(database, datetime.now(UTC) - LATE_AFTER):
            raise CommandError(f"schedule {overdue[0].id} is overdue: no scheduler is running")
