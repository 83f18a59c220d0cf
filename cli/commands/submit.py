"""`cyclecut submit`: files to a running service."""

from collections.abc import Iterable

from cyclecut.cli import parameters
from cyclecut.cli.errors import CommandError, WrongUse
from cyclecut.cli.gate import check_for_job
from cyclecut.cli.inputs import NO_GRAPH, check_paths, file_or_input
from cyclecut.cli.service import Service, connect
from cyclecut.cli.watching import show_job
from cyclecut.formats import ReadOptions
from cyclecut.solver.model.options import Options
from cyclecut.solver.model.parameters import given_values
from cyclecut.solver.model.result import Result
from cyclecut.storage.results.filters import ResultFilter


@parameters.with_declared_options
def submit(
    paths: parameters.Paths,
    wait: parameters.Wait = False,
    json: parameters.Json = False,
    *,
    reading: ReadOptions,
    options: Options,
    name: parameters.JobName = None,
    tags: parameters.Tags = None,
    priority: parameters.Priority = 0,
    idempotency_key: parameters.IdempotencyKey = None,
    gate: parameters.FailAbove = None,
) -> None:
    """Send graphs to a running service as one job."""
    from cyclecut.client.uploads import upload_job

    if gate is not None and not wait:
        raise WrongUse("--fail-above needs --wait")
    check_for_job(gate, options)
    check_paths(paths)
    files = [file for path in paths for file in file_or_input(path)]
    if not files:
        raise CommandError(NO_GRAPH)
    settings = {
        **given_values(reading),
        **given_values(options),
        "name": name,
        "tags": tags or (),
        "priority": priority,
        "idempotency_key": idempotency_key,
    }
    with connect(prefer_running=True) as service:
        if service.is_stand_in and not _has_workers(service):
            raise CommandError(
                "no service is running: start `cyclecut serve`, set CYCLECUT_URL to one, "
                "or use `cyclecut run`, which needs none"
            )
        job = upload_job(service.connection, files, settings)
        show_job(service, job, wait, json)
        if gate is not None:

            def fetch(where: ResultFilter, limit: int) -> Iterable[Result]:
                return service.client.results(limit=limit, **given_values(where))

            gate.enforce(gate.stored_reasons(fetch, ResultFilter(job=job.id)))


def _has_workers(service: Service) -> bool:
    from cyclecut.storage.database import Database
    from cyclecut.storage.queue.workers import live_workers

    with Database(service.settings.database) as database:
        return live_workers(database) > 0
