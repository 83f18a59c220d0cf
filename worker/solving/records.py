"""From records to results, for the queue's workers, `cyclecut solve` and `solve_many` alike."""

from array import array
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from functools import partial
from itertools import groupby
from typing import Any

from cyclecut.formats import InvalidGraph, parse
from cyclecut.solver.certificate import lacks_its_proof, unpack
from cyclecut.solver.json_codec import encode
from cyclecut.solver.limits import Stopped
from cyclecut.solver.model.batch import Batch
from cyclecut.solver.model.graph import Graph
from cyclecut.solver.model.options import Options
from cyclecut.solver.model.parameters import InvalidOption
from cyclecut.solver.model.record import Record, Run
from cyclecut.solver.model.result import Result
from cyclecut.solver.progress import Progress
from cyclecut.solver.solving import Solver, with_its_proof

from . import packed, small_graphs

# This has a record, its result, and unless that is invalid or failed, its graph and its packed
# certificate. Or it has a run, and the batch of its results.
Solved = tuple[Record, Result, Graph | None, bytes | None] | tuple[Run, Batch, None, None]

# A smaller batch would cost more to store and to write than its results do one by one.
_SMALLEST_BATCH = 64


def solve_records(
    records: Iterable[Record | Run],
    options: Options,
    stop: Callable[[Record, Graph], bool] | None = None,
    *,
    certificates: bool = False,
    to_store: bool = False,
    failed: Callable[[Record, str], Result] | None = None,
    progress: Callable[[Progress], object] | None = None,
    earlier: Callable[[], Result | None] = lambda: None,
) -> Iterator[Solved]:
    """Gives each record a result, in order, and takes the next item only when it is asked to.

    Kernels poll `stop` with the running graph. Once it returns true, this raises `Stopped`. With
    `certificates`, each result holds its whole certificate. With `to_store`, each has its packed
    certificate, and its graph or its fingerprint. `failed` makes the result of a graph from the
    cause of its failure, while that exception is handled. `progress` is as for `Solver`, and
    `earlier` gives the result from whose set the next graph starts.
    """
    one_by_one = _OneByOne(options, stop, certificates, failed, progress, earlier)
    small = small_graphs.small_graph_solver(
        options, packs=certificates or to_store, hashes=to_store
    )
    for item in records:
        if small is None or not small_graphs.is_graph6(item):
            yield from map(one_by_one.solve, item.records())
            continue
        for part, batch in small.solve(item):
            if batch is None:
                yield from map(one_by_one.solve, part.records())
            elif len(batch) < _SMALLEST_BATCH or (certificates and _lacks_proofs(batch)):
                packs = batch.column("packed") if "packed" in batch.columns else [None] * len(batch)
                yield from map(one_by_one.solve, part.records(), batch.results(), packs)
            else:
                if certificates:
                    sizes = batch.spread([group.vertices for group in batch.groups])
                    batch.columns["certificate"] = partial(_as_json, batch.column("packed"), sizes)
                assert isinstance(part, Run)
                yield part, batch, None, None


def in_batches(solved: Iterable[Solved]) -> Iterator[Batch]:
    """Results that came one by one are gathered. Each batch has the column ``record``."""
    for is_batch, items in groupby(solved, lambda each: isinstance(each[1], Batch)):
        records, results, _, _ = zip(*items, strict=True)
        yield from results if is_batch else [Batch.of(list(results), record=records)]


class _OneByOne:
    def __init__(
        self,
        options: Options,
        stop: Callable[[Record, Graph], bool] | None,
        certificates: bool,
        failed: Callable[[Record, str], Result] | None,
        progress: Callable[[Progress], object] | None,
        earlier: Callable[[], Result | None],
    ) -> None:
        self._options, self._certificates, self._failed = options, certificates, failed
        # This has the running record and its graph. A poll that named `self` would make a reference
        # cycle, and so keep a large graph in memory after the work has ended.
        self._running = running = list[Any]()
        self._poll = None if stop is None else lambda: stop(*running)
        self._new_solver = partial(Solver, options, self._poll, progress=progress)
        self._solver, self._earlier = self._new_solver(), earlier

    def solve(
        self, record: Record, result: Result | None = None, certificate: bytes | None = None
    ) -> Solved:
        """If the batch path has found the `result`, it is only completed."""
        try:
            source, index, is_packed = record.source, record.index, record.kind == packed.KIND
            graph, constraints = packed.unpack(record.data) if is_packed else (parse(record), None)
            self._running[:] = record, graph
            if result is None and self._certificates:
                result = self._solver.certify(graph, source, index, constraints)
            elif result is None:
                earlier = self._earlier()
                result, certificate = self._solver.solve(graph, source, index, constraints, earlier)
            elif certificate and self._certificates:
                result = self._with_certificate(result, certificate, graph)
            return record, result, graph, certificate
        except InvalidGraph as error:
            result = record.unsolved("invalid", error.args[0], self._options)
            return record, result, None, None
        except InvalidOption as error:  # The options contradict each other for this graph.
            cause = f"{record.source}: {error}"
            return record, record.unsolved("invalid", cause, self._options), None, None
        except Stopped:
            raise
        except Exception as error:
            is_memory = isinstance(error, MemoryError)
            cause = "out of memory" if is_memory else f"internal error: {error!r}"
            result = record.unsolved("failed", cause, self._options)
            # The old solver's work arrays may be in any state.
            self._solver = self._new_solver()
            return record, self._failed(record, cause) if self._failed else result, None, None

    def _with_certificate(self, result: Result, certificate: bytes, graph: Graph) -> Result:
        limits = self._options.time_limit, self._options.memory_limit
        certificate = with_its_proof(certificate, graph, self._poll, *limits)
        certified = result.certified and not lacks_its_proof(certificate)
        return replace(result, certificate=unpack(certificate, graph), certified=certified)


def _lacks_proofs(batch: Batch) -> bool:
    return any(map(lacks_its_proof, batch.column("packed")))


def _as_json(certificates: Iterable[bytes], vertices: Sequence[int]) -> list[str]:
    """The vertices have no labels, so a graph without edges serves to name them."""
    graphs = {count: Graph(count, array("i")) for count in set(vertices)}
    unpacked = map(unpack, certificates, map(graphs.__getitem__, vertices))
    return list(map(bytes.decode, map(encode, unpacked)))
