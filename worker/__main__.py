"""What `launch.worker_command` runs."""

import gc
import logging
import sys

if __name__ == "__main__":
    gc.set_threshold(50_000)  # Imports and chunks make many objects, but hardly any garbage cycles.

    from cyclecut.storage.errors import StorageError

    from .main import run_worker
    from .settings import Settings

    try:
        run_worker(Settings(), int(sys.argv[1]))
    except StorageError as error:
        logging.getLogger(__package__).error("the worker cannot start: %s", error)
        sys.exit(1)
