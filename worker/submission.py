"""Store a collection of graphs as a job."""

import logging
from collections.abc import Iterable, Iterator
from contextlib import suppress

from cyclecut.formats import Record, Run, expected_work, same_input
from cyclecut.solver.model.record import joined_runs
from cyclecut.storage.database import Database
from cyclecut.storage.errors import DatabaseUnavailable
from cyclecut.storage.queue.incoming import CommitHook, IncomingJob
from cyclecut.storage.queue.jobs import JobRequest, StoredJob, get_job

from .processes.repeating import repeating

BLOCK_GRAPHS = 5000
BLOCK_WORK = 250_000  # This counts edges, and is about a second's work.
BLOCK_BYTES = 4 << 20
# A graph in a run counts for this many times less against the first two limits, as most such
# graphs take the batch path.
RUN_DISCOUNT = 4
_KEEP_ALIVE_SECONDS = 1.0

log = logging.getLogger(__name__)


def submit(
    database: Database,
    records: Iterable[Record | Run],
    request: JobRequest,
    on_commit: CommitHook | None = None,
) -> StoredJob:
    """Stream the records into a new job, all or nothing.

    The broker is not needed: the workers' sweepers find the job and publish its messages.
    `on_commit(connection, job_id)` runs in the transaction that makes the job visible. A repeat
    under the same idempotency key returns the first job and does not run it.
    """
    incoming = IncomingJob(database, request, same_input)
    try:
        with repeating(incoming.keep_alive, _KEEP_ALIVE_SECONDS):
            for block in _blocks(records):
                incoming.add_block(block)
        job_id = incoming.commit(on_commit)
    except BaseException:
        # If the database is down, a sweeper removes what is left.
        with suppress(DatabaseUnavailable):
            incoming.abort()
        raise
    job = get_job(database, job_id)
    if job_id == incoming.job_id:
        log.info("job submitted", extra={"job": job_id, "graphs": job.total})
    return job


def _blocks(records: Iterable[Record | Run]) -> Iterator[list[Record | Run]]:
    """Consecutive graphs that make one chunk. A large graph gets a block to itself."""
    block: list[Record | Run] = []
    graphs = work = size = 0.0
    for item in records:
        discount = RUN_DISCOUNT if isinstance(item, Run) else 1
        item_graphs, item_work = item.graphs / discount, expected_work(item) / discount
        graphs, work, size = graphs + item_graphs, work + item_work, size + len(item.data)
        if block and (work > BLOCK_WORK or size > BLOCK_BYTES or graphs > BLOCK_GRAPHS):
            yield joined_runs(block)
            block, graphs, work, size = [], item_graphs, item_work, len(item.data)
        block.append(item)
    if block:
        yield joined_runs(block)
