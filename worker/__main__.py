"""What `launch.worker_command` runs."""

import logging
import sys

from ..storage.errors import StorageError
from .main import run_worker
from .settings import Settings

if __name__ == "__main__":
    try:
        run_worker(Settings(), int(sys.argv[1]))
    except StorageError as error:
        logging.getLogger(__package__).error("the worker cannot start: %s", error)
        sys.exit(1)
