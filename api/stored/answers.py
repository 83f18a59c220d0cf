"""The answers that grow with a graph. Each is written to a file, perhaps by a helper process."""

from typing import IO

from cyclecut.formats import InvalidGraph, account_of, parse
from cyclecut.output.drawing import check_size, to_svg
from cyclecut.output.writers.graphml import to_graphml
from cyclecut.output.writers.marks import marks_of
from cyclecut.output.writers.node_link import node_link_blocks
from cyclecut.solver import allowance
from cyclecut.solver.json_codec import encode
from cyclecut.solver.model.diagnostics import Diagnostic
from cyclecut.storage.cursors import Sort
from cyclecut.storage.database import Database
from cyclecut.storage.errors import NotFound
from cyclecut.storage.results.filters import ResultFilter
from cyclecut.storage.results.queries import get_result, page_of_results

from .certificates import Proofs
from .graphs import certificates_of, graph_of, records_of, result_dicts


def write_page(
    database: Database,
    where: ResultFilter,
    sort: Sort,
    proofs: Proofs | None,
    file: IO[bytes],
    *,
    cursor: str | None,
    limit: int,
    brief: bool,
) -> None:
    page = page_of_results(database, where, sort, cursor=cursor, limit=limit, brief=brief)
    file.write(b'{"items":[')
    for place, item in enumerate(result_dicts(database, page.items, proofs)):
        file.write(b"," * bool(place) + encode(item))
    file.write(b'],"next":%b}' % encode(page.next))


def write_result(
    database: Database, result_id: int, brief: bool, proofs: Proofs | None, file: IO[bytes]
) -> None:
    (content,) = result_dicts(database, [get_result(database, result_id, brief=brief)], proofs)
    file.write(encode(content))


def write_certificate(
    database: Database, result_id: int, proofs: Proofs | None, file: IO[bytes]
) -> None:
    stored = get_result(database, result_id, brief=True)
    (content,) = certificates_of(database, [stored], proofs)
    if content is None:
        raise NotFound(f"result {result_id} is {stored.result.status}, so it has no certificate")
    file.write(encode(content))


def write_node_link(database: Database, result_id: int, file: IO[bytes]) -> None:
    stored = get_result(database, result_id)
    file.writelines(node_link_blocks(graph_of(database, stored), marks_of(stored.result)))


def write_graphml(database: Database, result_id: int, file: IO[bytes]) -> None:
    stored = get_result(database, result_id)
    graph, result = graph_of(database, stored), stored.result
    file.writelines(to_graphml(graph, result.fvs or (), marks_of(result)))


def write_drawing(database: Database, result_id: int, file: IO[bytes], **options: bool) -> None:
    result = get_result(database, result_id, brief=True).result
    if result.vertices is not None:
        check_size(result.vertices, result.edges or 0)  # A refusal then reads nothing large.
    stored = get_result(database, result_id)
    file.write(to_svg(graph_of(database, stored), stored.result, **options))


def write_reading(database: Database, result_id: int, edges: int, file: IO[bytes]) -> None:
    stored = get_result(database, result_id, brief=True)
    (record,) = records_of(database, [stored])
    allowance.spend(len(record.data))
    content: dict[str, object] = {**account_of(record), "first_edges": []}
    if edges and stored.result.vertices is not None:
        allowance.spend(stored.result.vertices + (stored.result.edges or 0))
        content["first_edges"] = parse(record).first_edges(edges)
    if stored.result.status == "invalid":
        try:
            parse(record)
        except InvalidGraph as error:
            if isinstance(refusal := error.args[0], Diagnostic):
                content["refusal"] = refusal.to_json()
    file.write(encode(content))
