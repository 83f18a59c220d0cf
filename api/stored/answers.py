"""The answers that grow with a graph. Each is written to a file, perhaps by a helper process."""

from dataclasses import replace
from typing import IO, Any

from cyclecut.formats import InvalidGraph, account_of, parse
from cyclecut.output.drawing import to_svg
from cyclecut.output.titles import figure_title
from cyclecut.output.writers import files
from cyclecut.output.writers.files import WHOLE_FORMATS
from cyclecut.output.writers.graphml import to_graphml
from cyclecut.output.writers.node_link import node_link_blocks
from cyclecut.output.writers.proof import ONLY_FEASIBILITY, lacks_a_bound, to_proof
from cyclecut.solver import allowance
from cyclecut.solver.json_codec import encode
from cyclecut.solver.model.diagnostics import Diagnostic
from cyclecut.storage.cursors import Sort
from cyclecut.storage.database import Database
from cyclecut.storage.errors import NotFound
from cyclecut.storage.results.filters import ResultFilter
from cyclecut.storage.results.omissions import list_notice
from cyclecut.storage.results.queries import get_result, page_of_results
from cyclecut.storage.results.statistics import result_statistics, result_table
from cyclecut.storage.schedules.definitions import get_schedule

from .certificates import Proofs
from .graphs import certificates_of, graph_of, records_of, result_dicts


class Notice(str):
    """A writer of a file returns this if the file lacks something. It goes into a header."""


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
    file.write(b"]," + encode(with_notice({"next": page.next}, list_notice(database, where)))[1:])


def with_notice(content: dict[str, Any], notice: str | None) -> dict[str, Any]:
    return content | {"notice": notice} if notice else content


def write_statistics(database: Database, where: ResultFilter, file: IO[bytes]) -> None:
    # This notice is read first, so that a job which ends meanwhile cannot leave short counts bare.
    of_view = where.schedule and get_schedule(database, where.schedule).notice
    counts = result_statistics(database, where)
    notice = " ".join(each for each in (of_view, counts.notice) if each)
    file.write(encode(replace(counts, notice=notice or None)))


def write_table(
    database: Database,
    where: ResultFilter,
    by_vertex: bool,
    limit: int | None,
    format: str,
    for_excel: bool,
    file: IO[bytes],
) -> Notice | None:
    if format in WHOLE_FORMATS:
        allowance.exceed()
    table = result_table(database, where, by_vertex, limit)
    if format == "json":
        file.write(encode(with_notice({"items": table.as_dicts()}, table.notice)))
        return None
    files.write_table(table, format, file, for_excel)
    return Notice(table.notice) if table.notice else None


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


def write_proof(
    database: Database, result_id: int, proofs: Proofs, file: IO[bytes]
) -> Notice | None:
    stored = get_result(database, result_id)
    (fields,) = result_dicts(database, [stored], proofs)
    if fields["certificate"] is None:
        raise NotFound(f"result {result_id} is {stored.result.status}, so it has no proof")
    title = figure_title(stored.result, None)
    file.writelines(to_proof(graph_of(database, stored), fields, title))
    return Notice(ONLY_FEASIBILITY) if lacks_a_bound(fields) else None


def write_node_link(database: Database, result_id: int, file: IO[bytes]) -> None:
    stored = get_result(database, result_id)
    file.writelines(node_link_blocks(graph_of(database, stored), stored.result))


def write_graphml(database: Database, result_id: int, file: IO[bytes]) -> None:
    stored = get_result(database, result_id)
    file.writelines(to_graphml(graph_of(database, stored), stored.result))


def write_drawing(database: Database, result_id: int, file: IO[bytes], **options: bool) -> None:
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
