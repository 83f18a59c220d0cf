"""Where the table of --group-by or --by-vertex goes: to files, or else to the terminal."""

from collections.abc import Sequence
from contextlib import ExitStack
from functools import partial
from pathlib import Path

from cyclecut.cli.display.terminal import remark, say
from cyclecut.cli.errors import WrongUse
from cyclecut.output import text
from cyclecut.output.writers.files import TABLE_FORMATS, write_table
from cyclecut.solver.model.query.tables import Table

from .files import Inputs, check_writable
from .sinks import write_spooled, writer_to
from .targets import STANDARD_OUTPUT, Target

_VERTICES_SHOWN = 50
_HEADINGS = {
    "count": "graphs",
    "least_fvs_size": "least FVS size",
    "largest_fvs_size": "largest",
    "least_fas_size": "least FAS size",
    "largest_fas_size": "largest",
    "with_largest": "graphs with the largest",
}


def check_for_counts(targets: Sequence[Target], inputs: Sequence[str], is_table: bool) -> None:
    """Refuses a bad target for a table or for --stats, before any work is done."""
    if not is_table and targets not in ([], [Target(STANDARD_OUTPUT, "jsonl")]):
        raise WrongUse("--stats prints text or --json; it writes no file, except with --group-by")
    for path, format in targets:
        if format not in TABLE_FORMATS:
            raise WrongUse(f"a table is written as {', '.join(TABLE_FORMATS)}, and not as {format}")
        if path != STANDARD_OUTPUT:
            check_writable(Path(path), Inputs(inputs))


def put_table(table: Table, targets: Sequence[Target], limit: int | None) -> None:
    is_piped = any(target.path == STANDARD_OUTPUT for target in targets)
    for path, format in targets:
        with ExitStack() as opened:
            save = partial(write_table, table, format, for_excel=path != STANDARD_OUTPUT)
            write_spooled(save, writer_to(path, opened))
        if path != STANDARD_OUTPUT:
            (remark if is_piped else say)(
                f"Wrote {text.counted(len(table.rows), 'row')} to {path}."
            )
    if not targets:
        _show(table, limit or (_VERTICES_SHOWN if "vertex" in table.columns else None))


def _show(table: Table, most: int | None) -> None:
    if not table.rows:
        remark(
            "No result matches." if "count" in table.columns else "No matching set has a member."
        )
        return
    rows = table._replace(rows=table.rows[:most]).as_dicts()
    bounded = sum(row.get("bounded", 0) for row in rows)
    columns = [name for name in table.columns if bounded or name != "bounded"]
    if "least_fas_size" in columns:
        has_vertex_sets = any(row["least_fvs_size"] is not None for row in rows)
        place = columns.index("with_largest")
        columns[place - (0 if has_vertex_sets else 2) : place] = columns[-2:]
        del columns[-2:]
    cells = [[_cell(name, row[name]) for name in columns] for row in rows]
    say(*text.table([_HEADINGS.get(name, name) for name in columns], cells))
    if bounded:
        say("", "WARNING: for a bounded graph a limit was reached, so its minimum may be smaller.")
    if len(rows) < len(table.rows):
        remark(f"These are the first {most}; --limit shows more, and --output FILE has all.")


def _cell(name: str, value: object) -> object:
    if name == "share" and isinstance(value, float):
        return "100%" if value == 1 else text.percent(value)
    return text.in_words(value)
