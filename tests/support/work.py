"""Do a worker's job in the test's own process, with no broker."""

from cyclecut.storage.queue.chunks import count_free_chunks
from cyclecut.worker.settings import Settings
from cyclecut.worker.turns import take_turns


def finish_jobs(database):
    while count_free_chunks(database, at_most=1):
        take_turns(database, Settings(), "test")
