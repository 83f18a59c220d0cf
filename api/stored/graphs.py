"""What is kept beside a result: its graph and its certificate."""

from collections.abc import Iterator, Sequence
from functools import cache, partial
from itertools import accumulate, groupby
from typing import Any

from cyclecut.formats import Record, parse
from cyclecut.output.writers.entries import Entry
from cyclecut.solver import allowance
from cyclecut.solver.certificate import PROOF_FIELDS, unpack, without_proof
from cyclecut.solver.model.graph import Graph
from cyclecut.storage.database import Database
from cyclecut.storage.errors import NotFound
from cyclecut.storage.graphs import certificate_sizes, load_certificates, load_records
from cyclecut.storage.results.queries import StoredResult

from .certificates import Proofs

_LOADED_BYTES = 16 << 20


def records_of(database: Database, results: Sequence[StoredResult]) -> list[Record]:
    keys = sorted(stored.id for stored in results)
    with database.read() as connection:
        records = dict(zip(keys, load_records(connection, keys), strict=True))
    return [records[stored.id] for stored in results]


def graph_in(record: Record) -> Graph:
    allowance.spend(len(record.data))
    graph = parse(record)
    allowance.spend(graph.vertices + graph.edges)
    return graph


def graph_of(database: Database, stored: StoredResult) -> Graph:
    # A graph that was never parsed may have killed a worker, and might kill the server too.
    if stored.result.vertices is None:
        raise NotFound(f"result {stored.id} is {stored.result.status}, so it has no graph")
    allowance.spend((stored.result.vertices or 0) + (stored.result.edges or 0))
    return graph_in(records_of(database, [stored])[0])


def certificates_of(
    database: Database, results: Sequence[StoredResult], proofs: Proofs | None
) -> Iterator[dict[str, Any] | None]:
    """One for each result, made when it is asked for; None for a result that has none.

    Without `proofs`, each has only its order or its cycle.
    """
    allowance.spend(sum((each.result.vertices or 0) + (each.result.edges or 0) for each in results))
    found = zip(results, _packed(database, results), records_of(database, results), strict=True)
    for stored, packed, record in found:
        if packed is None:
            yield None
        elif proofs is not None:
            yield proofs.certificate(packed, record, graph_in(record), stored.result)
        else:
            yield without_proof(unpack(packed, graph_in(record)))


def _packed(database: Database, results: Sequence[StoredResult]) -> Iterator[bytes | None]:
    """The stored certificates, of which only a few megabytes are loaded at a time."""
    keys = [stored.id for stored in results]
    with database.read() as connection:
        sizes = certificate_sizes(connection, keys)
    totals = accumulate(sizes.get(key, 0) for key in keys)
    for _, group in groupby(zip(totals, keys, strict=True), lambda pair: pair[0] // _LOADED_BYTES):
        wanted = [key for _, key in group]
        with database.read() as connection:
            loaded = load_certificates(connection, wanted)
        yield from map(loaded.get, wanted)


def result_dicts(
    database: Database, results: Sequence[StoredResult], proofs: Proofs | None
) -> Iterator[dict[str, Any]]:
    """With `proofs`, each has its certificate, and is `certified` only if that has its proof."""
    if proofs is None:
        yield from (stored.to_dict() for stored in results)
        return
    for stored, content in zip(results, certificates_of(database, results, proofs), strict=True):
        certified = stored.result.certified and any(key in (content or ()) for key in PROOF_FIELDS)
        yield stored.to_dict() | {"certificate": content, "certified": certified}


def entries_of(
    database: Database, results: Sequence[StoredResult], proofs: Proofs | None
) -> Iterator[Entry]:
    """For the writers. The graphs are loaded together, when the first one is wanted."""

    @cache
    def records() -> dict[int, Record]:
        parsed = [stored for stored in results if stored.result.vertices is not None]
        return dict(zip((each.id for each in parsed), records_of(database, parsed), strict=True))

    def graph(key: int) -> Graph:
        return graph_in(records()[key])

    for stored, fields in zip(results, result_dicts(database, results, proofs), strict=True):
        yield Entry(stored.result, partial(graph, stored.id), fields)
