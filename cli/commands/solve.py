"""`cyclecut solve`: the solver alone."""

import sys
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from contextlib import closing
from dataclasses import asdict, dataclass, field, replace
from functools import partial
from itertools import islice
from typing import Any

import typer

from cyclecut.cli import parameters
from cyclecut.cli.display.summary import show_statistics
from cyclecut.cli.display.terminal import remark, say
from cyclecut.cli.errors import SOME_INPUT_FAILED, CommandError, WrongUse
from cyclecut.cli.gate import FAILURES_SHOWN, Gate
from cyclecut.cli.inputs import NO_GRAPH, check_paths
from cyclecut.cli.output.outputs import Outputs
from cyclecut.cli.output.sinks import LineSink
from cyclecut.cli.output.tables import check_for_counts, put_table
from cyclecut.cli.output.targets import Target, hint_at_output, targets_of
from cyclecut.cli.selection import Held, Selection, Selector
from cyclecut.cli.solving import Solving
from cyclecut.formats import ReadOptions
from cyclecut.output.descriptions import text_line
from cyclecut.output.text import counted
from cyclecut.output.totals import Totals, largest_lines
from cyclecut.output.writers.entries import part_of
from cyclecut.solver.model.options import Options
from cyclecut.solver.model.query.tables import Tabulation, largest_sizes
from cyclecut.solver.model.result import INVARIANTS
from cyclecut.solver.model.statistics import Mark, statistics_of
from cyclecut.storage.results.filters import ResultFilter
from cyclecut.storage.results.predicate import tested_fields

_SHOWN_BESIDE_A_FILE = 10

# This counts results by their mark, and by their values in the selector's fields.
_Counts = Counter[tuple[Mark, tuple[Any, ...]]]


@parameters.with_declared_options
def solve(
    paths: parameters.Paths,
    output: parameters.Output = None,
    output_format: parameters.OutputFormat = None,
    witness: parameters.Witness = False,
    full_size: parameters.FullSize = False,
    json: parameters.Json = False,
    certificates: parameters.Certificates = False,
    *,
    reading: ReadOptions,
    options: Options,
    where: parameters.FilterOfUnstored,
    sort: parameters.Sort = "input",
    limit: parameters.Limit = None,
    workers: parameters.Workers = None,
    stats: parameters.Stats = False,
    by_vertex: parameters.ByVertex = False,
    gate: parameters.FailAbove = None,
) -> None:
    """Solve graphs on every core, with no queue or database.

    The filters choose which results are shown or written; the summary counts them all. Example:

    \b
      nauty-geng -c 8 | cyclecut solve - --largest --output top.g6
    """
    from cyclecut.worker.processes.many.task import Task

    drawing = {"witness": witness, "full_size": full_size}
    targets = targets_of(
        output, output_format, json=json, certificates=certificates, drawing=drawing
    )
    check_paths(paths)
    hint_at_output(reading.format, targets)
    if "job" in where.group_by:
        raise WrongUse("`solve` makes no job to group by")
    if gate is not None and limit is not None:
        raise WrongUse("--fail-above needs every result, so it does not go with --limit")
    if not {*tested_fields(where), *where.group_by}.isdisjoint(INVARIANTS):
        options = replace(options, invariants=True)
    given = {"sort": sort != "input", "limit": limit, "certificates": certificates}
    tabulation = parameters.tabulation_of(where, stats, by_vertex, given)
    solving = Solving(paths, reading, workers)
    if stats or tabulation:
        check_for_counts(targets, paths, is_table=bool(tabulation))
        fields = tabulation.fields if tabulation else where.group_by
        task = Task(options, False, Selector(where, [], fields, gate=gate))
        with solving, closing(solving.digests(task)) as solved:
            _count(solved, where, tabulation, targets, limit, gate)
        return
    is_filtered = where != ResultFilter() or options.store_where is not None
    is_held = where.largest or sort != "input"
    # An error goes to standard error, unless its result is sure to be printed as text.
    seen = _Seen(remarks_errors=bool(targets) or is_filtered or (is_held and limit is not None))
    outputs = Outputs(targets, paths, drawing=drawing, certificates=certificates)
    with solving, outputs:
        if not outputs.is_piped:
            most = _SHOWN_BESIDE_A_FILE if targets else None
            outputs.also_print(partial(text_line, sys.stdout.encoding), most)
        by_line = outputs.line_sinks
        takes_lines = by_line == outputs.sinks and not is_held
        lines = [(sink.line, sink.most) for sink in by_line] if takes_lines else None
        selector = Selector(where, lines, where.group_by, options.store_where, gate)
        task = Task(options, outputs.needs_certificates, selector)
        with closing(solving.digests(task)) as solved:
            selections = seen.through(solved, None if is_held else limit)
            if is_held:
                held = Held(where, sort)
                _write_at_the_end(selections, held, limit, outputs)
            elif takes_lines:
                _write_lines(selections, by_line)
            else:
                outputs.add_parts(part_of(each.chosen) for each in selections if each.chosen)
        if targets and not outputs.is_piped and outputs.sinks[0].written > _SHOWN_BESIDE_A_FILE:
            say("...")
        totals = _totals(seen.marks)
        if totals.graphs == 0:
            raise CommandError(NO_GRAPH)
        if not outputs.is_piped and not outputs.is_spent and (totals.graphs > 1 or is_filtered):
            say(*_summary(totals, seen, is_filtered and not where.largest))
        if where.largest:
            largest = _totals(_marks(seen.matching(where)))
            outputs.tell(*largest_lines(largest, bool(where.group_by)))
        all_written = outputs.finish()
        outputs.tell(*totals.closing_warnings())
    if totals.problems or not all_written:
        raise typer.Exit(SOME_INPUT_FAILED)
    if gate is not None:
        gate.enforce(seen.failures)


@dataclass(slots=True)
class _Seen:
    remarks_errors: bool
    marks: Counter[Mark] = field(default_factory=Counter)
    chosen: _Counts = field(default_factory=Counter)
    failures: list[str] = field(default_factory=list)
    has_stopped: bool = False

    def matching(self, where: ResultFilter) -> _Counts:
        """A batch may have been chosen for a set that a later one has surpassed."""
        if not where.largest:
            return self.chosen
        own = {each: (each[1][: len(where.group_by)], each[0][-1]) for each in self.chosen}
        sizes = largest_sizes(own.values())
        return Counter(
            {it: self.chosen[it] for it, (key, size) in own.items() if sizes[key] == size}
        )

    def through(self, selections: Iterable[Selection], limit: int | None) -> Iterator[Selection]:
        """Counts the results as it yields them, and stops once `limit` of them were chosen."""
        for selection in selections:
            if limit is not None:
                chosen = sum(count for group, count in selection.counted() if group.is_chosen)
                if chosen >= limit:
                    selection, self.has_stopped = selection.up_to(limit), True
                limit -= chosen
            self.failures[FAILURES_SHOWN + 1 :] = []
            self.failures += selection.failures
            errors = []
            for (mark, error, is_chosen, values), count in selection.counted():
                self.marks[mark] += count
                if is_chosen:
                    self.chosen[mark, values] += count
                if error is not None:
                    errors.append(error)
            yield selection
            if self.remarks_errors and errors:
                remark(*errors)
            if self.has_stopped:
                return


def _count(
    selections: Iterable[Selection],
    where: ResultFilter,
    tabulation: Tabulation | None,
    targets: Sequence[Target],
    limit: int | None,
    gate: Gate | None,
) -> None:
    """Only the results that pass the filters are counted, as in `results`."""
    seen = _Seen(remarks_errors=True)
    for _ in seen.through(selections, None):
        pass
    if not seen.marks:
        raise CommandError(NO_GRAPH)
    matching, totals = seen.matching(where), _totals(seen.marks)
    if tabulation is None:
        show_statistics(asdict(statistics_of(_marks(matching).items())), bool(targets))
    else:
        counts: Counter[tuple[Any, ...]] = Counter()
        for (_, values), count in matching.items():
            counts[values] += count
        put_table(tabulation.table(counts, limit), targets, limit)
        remark(*totals.closing_warnings())
    if totals.problems:
        raise typer.Exit(SOME_INPUT_FAILED)
    if gate is not None:
        gate.enforce(seen.failures)


def _marks(counts: _Counts) -> Counter[Mark]:
    marks: Counter[Mark] = Counter()
    for (mark, _), count in counts.items():
        marks[mark] += count
    return marks


def _totals(marks: Counter[Mark]) -> Totals:
    return Totals.of_statistics(asdict(statistics_of(marks.items())))


def _write_lines(selections: Iterable[Selection], sinks: list[LineSink]) -> None:
    for selection in selections:
        for sink, lines in zip(sinks, selection.lines, strict=True):
            sink.print_lines(lines)


def _write_at_the_end(
    selections: Iterable[Selection], held: Held, limit: int | None, outputs: Outputs
) -> None:
    with closing(held):
        for selection in selections:
            if selection.chosen:
                held.add(selection.chosen)
        outputs.add(islice(held, limit))


def _summary(totals: Totals, seen: _Seen, is_filtered: bool) -> list[str]:
    amount = counted(totals.graphs, "graph")
    if seen.has_stopped:
        amount += ", up to where --limit was reached"
    lines = ["", f"{amount}:", *totals.status_lines()]
    if is_filtered:
        chosen = seen.chosen.total()
        verb = "passes" if chosen == 1 else "pass"
        lines.append(f"{counted(chosen, 'graph')} {verb} the filters.")
    return lines
