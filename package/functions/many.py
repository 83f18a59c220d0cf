"""The public `solve_many`, which turns a program's graphs and paths into records."""

from bisect import bisect
from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from contextlib import closing
from dataclasses import dataclass, replace
from itertools import accumulate, chain, groupby, islice
from typing import Any, NamedTuple, Unpack, cast

from cyclecut.arguments.files import FileGraphs, networkx_of
from cyclecut.arguments.graphs import given_graph, given_with_arcs, warn_of_directions
from cyclecut.arguments.objects.given import GivenGraph
from cyclecut.arguments.objects.kinds import is_path
from cyclecut.arguments.objects.reading import ColumnPair
from cyclecut.arguments.options import options_of
from cyclecut.arguments.several import Named, each_graph
from cyclecut.arguments.vertices import named_constraints
from cyclecut.arguments.weights import Weights, name_in, plain_weights, weighted
from cyclecut.formats import ReadOptions, Record, Run
from cyclecut.formats.options import NO_WEIGHTS
from cyclecut.formats.record import DIRECTED_KIND
from cyclecut.output.remedies import for_python
from cyclecut.solver.model.batch import Batch
from cyclecut.solver.model.constraints import by_text
from cyclecut.solver.model.keywords import takes_options
from cyclecut.solver.model.members import arc_text
from cyclecut.solver.model.options import KeywordOnlyOptions, Options
from cyclecut.solver.model.parameters import join_pair
from cyclecut.solver.model.result import Result, lost_its_directions
from cyclecut.solver.progress import Progress
from cyclecut.worker.processes.many import solving
from cyclecut.worker.processes.many.task import Task, Watch, without_records
from cyclecut.worker.solving import packed


@takes_options
def solve_many(
    graphs: Any,
    weight: Weights | None = None,
    time_limit: float | None = None,
    *,
    certificates: bool = False,
    format: str | None = None,
    columns: ColumnPair | None = None,
    two_mode: bool = False,
    label: str | None = None,
    union: bool = False,
    strict: bool = False,
    workers: int | None = None,
    progress: Callable[[Progress], object] | None = None,
    **given: Unpack[KeywordOnlyOptions],
) -> list[Result]:
    """A minimum feedback vertex set of each graph, or with `arcs` an arc set, found on all cores.

    It works in a notebook, and in a script without a ``__main__`` guard. An interrupt ends the
    processes that it started. All the graphs are read before the first is solved.

    Parameters
    ----------
    graphs : iterable, mapping or path
        Graphs of any kind that `minimum_fvs` takes, and paths as for `read_graphs`. A mapping or a
        ``groupby`` gives each result its `name`.
    weight : str or mapping, optional
        As for `minimum_fvs`. One mapping serves all the graphs, so a key that a graph lacks only
        adds to its `warnings`. A graph that has none of the keys is invalid. With `arcs`, it is as
        for `minimum_fas`, and ``"none"`` gives each arc the weight 1.
    {keywords}
    certificates : bool, default False
        Fill in each result's `certificate`, which `verify` needs.
    format, columns, two_mode, strict
        How files and tables are read, as for `read_graphs` and `as_graph`.
    label, union
        How files are read, as for `read_graphs`.
    workers : int, optional
        How many processes may solve at once. By default there is one for each core.
    progress : callable, optional
        As for `minimum_fvs`. It is called in the caller's thread, for each of the slow graphs.

    Returns
    -------
    list of Result
        One for each graph, in their order. A graph that cannot be read has the status
        ``"invalid"`` and an `error`. `index` is the graph's place in its file, or else in `graphs`.

    Raises
    ------
    FileNotFoundError
        If `graphs` is one path, and that does not exist.
    TypeError, ValueError
        If an argument other than `graphs` is wrong.

    Warns
    -----
    UserWarning
        If a graph is directed and `directed` is not given.

    See Also
    --------
    to_dataframe : The results as a table.

    Examples
    --------
    >>> import cyclecut
    >>> import networkx as nx
    >>> graphs = {"petersen": nx.petersen_graph(), "path": [("a", "b"), ("b", "c")], "bad": None}
    >>> [(each.name, each.status, each.fvs_size) for each in cyclecut.solve_many(graphs)]
    [('petersen', 'optimal', 3), ('path', 'optimal', 0), ('bad', 'invalid', None)]
    """
    if workers is not None and workers < 1:
        raise ValueError(f"workers must be at least 1, not {workers}")
    if unknown := given.keys() - KeywordOnlyOptions.__annotations__.keys():
        raise TypeError(f"solve_many() got an unexpected keyword argument {min(unknown)!r}")
    arcs, chosen = bool(given.get("arcs")), plain_weights(weight)
    directed = True if arcs else given.get("directed")
    lists = {name: _reusable(given.get(name)) for name in ("keep", "delete", "choose_from")}
    texts = {name: _as_texts(members, arcs) for name, members in lists.items()}
    if texts["choose_from"] == []:
        raise ValueError("choose_from is empty")
    options = options_of(time_limit=time_limit, **{**given, **texts})
    edge_weight = chosen if arcs and isinstance(chosen, str) and chosen != "weight" else None
    reading = ReadOptions(
        format,
        join_pair(columns),
        two_mode,
        bool(directed),
        label,
        union,
        strict,
        arcs,
        edge_weight,
    )
    intake = _Intake(options, reading, chosen, directed, lists)
    # The graphs are read here and now, as a program's iterator may be tied to its thread.
    entries = list(intake.entries(graphs))
    records = [entry.work for entry in entries if not isinstance(entry.work, Result)]
    task = Task(options, certificates, without_records)
    watch = None if progress is None else _watch(entries, progress)
    with closing(solving.solve_many(records, task, workers, watch)) as batches:
        solved = chain.from_iterable(map(_results_for_python, batches))
        results = [result for entry in entries for result in entry.results(solved, weight)]
    if edge_weight == NO_WEIGHTS:
        for result in results:
            (result.certificate or {}).pop("weight", None)
    if directed is None and any(map(lost_its_directions, results)):
        warn_of_directions()
    return results


def _watch(entries: list["_Entry"], callback: Callable[[Progress], object]) -> Watch:
    """Gives each report its graph's name and labels."""
    sent = [(each.work.graphs, each) for each in entries if not isinstance(each.work, Result)]
    ends = list(accumulate(graphs for graphs, _ in sent))
    last: dict[int, tuple[object, Any]] = {}  # A large set is slow to label, and often repeated.

    def watch(position: int, progress: Progress | None) -> None:
        raw, members = last.pop(position, (None, None))
        if progress is not None:
            _, name, labels = sent[bisect(ends, position)][1]
            if progress.members is not raw:
                members = packed.labelled(progress.members, labels) if labels else progress.members
            last[position] = progress.members, members
            callback(replace(progress, name=name or progress.name, members=members))

    return watch


def _results_for_python(batch: Batch) -> list[Result]:
    return replace(batch, groups=list(map(for_python, batch.groups))).results()


def _reusable(nodes: Any) -> Any:
    return list(nodes) if isinstance(nodes, Iterator) else nodes


def _as_texts(nodes: Any, arcs: bool) -> list[str] | None:
    """A file's vertices are matched by their text, as the commands match them."""
    if nodes is None:
        return None
    is_one = isinstance(nodes, str) or not isinstance(nodes, Iterable)
    listed = [nodes] if is_one else list(nodes)
    return [arc_text(it[:2]) if arcs and isinstance(it, tuple | list) else str(it) for it in listed]


def _with_paths(
    named: Iterable[Named], union: bool
) -> Iterator[tuple[int, str | None, Any, list[Any]]]:
    """Each item's place, its name, the item, and the paths to read for it, if it is a path.

    Under `union`, the first of consecutive paths without names stands for them all.
    """
    placed = ((index, name, item) for index, (name, item) in enumerate(named))
    for are_parts, group in groupby(placed, lambda it: union and it[1] is None and is_path(it[2])):
        if are_parts:
            parts = list(group)
            yield *parts[0], [path for _, _, path in parts]
        else:
            yield from ((*it, [it[2]] if is_path(it[2]) else []) for it in group)


class _Entry(NamedTuple):
    work: Record | Run | Result  # A graph that is invalid has its result already.
    name: str | None
    labels: Sequence[Hashable] | None = None  # A packed graph is sent without its labels.

    def results(self, solved: Iterator[Result], weight: Weights | None) -> list[Result]:
        own = [self.work] if isinstance(self.work, Result) else islice(solved, self.work.graphs)
        return [self._finished(result, weight) for result in own]

    def _finished(self, result: Result, weight: Weights | None) -> Result:
        name_in(result.certificate, weight)
        if self.labels is not None:
            result = packed.with_labels(result, self.labels)
        return result if self.name is None else replace(result, name=self.name)


@dataclass(frozen=True, slots=True)
class _Intake:
    options: Options
    reading: ReadOptions
    weight: Weights | None
    directed: bool | None
    lists: dict[str, Any]  # These are the arguments that name vertices or arcs.

    def entries(self, graphs: Any) -> Iterator[_Entry]:
        named: Iterable[Named] = [(None, graphs)]
        if is_path(graphs):
            named = [(None, FileGraphs([graphs], self.reading))]
        elif not isinstance(graphs, FileGraphs):
            named = each_graph(graphs)
        for index, name, item, paths in _with_paths(named, self.reading.union):
            try:
                files = FileGraphs(paths, self.reading) if paths else item
            except OSError as error:
                yield self._invalid(error, name, str(item), 0)
                continue
            if isinstance(files, FileGraphs):
                for run in files.rest():
                    yield from self._of_run(run, name, files.options)
            else:
                yield self._of_object(item, name, index)

    def _of_run(self, run: Record | Run, name: str | None, read: ReadOptions) -> list[_Entry]:
        """The process that solves a graph parses it too, unless it is to be changed or checked."""
        wanted = self.reading
        is_as_asked = self.directed in (None, run.kind.startswith(DIRECTED_KIND))
        has_weights = self.weight is None or (read == wanted and wanted.edge_weight is not None)
        if (
            has_weights
            and is_as_asked
            and read.strict >= wanted.strict
            and read.arcs >= wanted.arcs
        ):
            return [_Entry(run, name)]
        return [self._of_record(record, name, read) for record in run.records()]

    def _of_record(self, record: Record, name: str | None, read: ReadOptions) -> _Entry:
        try:
            graph = self._given(networkx_of(record, read.arcs)).graph
            data = packed.pack(graph, by_text(graph, self.options))
        except ValueError as error:
            return self._invalid(error, name, record.source, record.index)
        return _Entry(record._replace(kind=packed.KIND, data=data), name, graph.all_labels)

    def _given(self, item: Any, **told: Any) -> GivenGraph:
        strict = self.reading.strict
        if self.options.arcs:
            weight = None if self.reading.edge_weight == NO_WEIGHTS else self.weight or "weight"
            return given_with_arcs(item, weight, strict, is_shared=True, **told)
        given = given_graph(item, self.directed, strict, **told)
        given.graph = weighted(given, self.weight, is_shared=True)
        return given

    def _of_object(self, item: Any, name: str | None, index: int) -> _Entry:
        reading = self.reading
        told = {"format": reading.format, "columns": reading.columns, "two_mode": reading.two_mode}
        source: Any = None  # A record's source is only handed on to its result.
        try:
            given = self._given(item, **told)
            source, index = given.source, index if given.index is None else given.index
            graph = given.graph
            constraints = named_constraints(
                graph, **self.lists, arcs=reading.arcs, ignore_loops=self.options.ignore_loops
            )
            data = packed.pack(graph, constraints)
        except Exception as error:  # Whatever one object does, the others get their results.
            return self._invalid(error, name, source, index)
        return _Entry(Record(source, index, 0, packed.KIND, data), name, graph.all_labels)

    def _invalid(self, error: Exception, name: str | None, source: str | None, at: int) -> _Entry:
        cause = str(error) if isinstance(error, TypeError | ValueError | OSError) else repr(error)
        record = Record(cast(str, source), at, 0, packed.KIND, b"")
        return _Entry(for_python(record.unsolved("invalid", cause, self.options)), name)
