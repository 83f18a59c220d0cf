"""What is to be done with each record, in whichever process it lands."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from typing import Generic, TypeVar

from cyclecut.solver.model.batch import Batch
from cyclecut.solver.model.graph import Graph
from cyclecut.solver.model.options import Options
from cyclecut.solver.model.record import Record, Run
from cyclecut.solver.progress import Progress
from cyclecut.worker.solving.records import Solved, in_batches, solve_records

Digest = TypeVar("Digest")
# This gets a slow graph's position in the input with each report on it, and with None at its end.
Watch = Callable[[int, Progress | None], object]


@dataclass(frozen=True, slots=True)
class Task(Generic[Digest]):
    """`digest` turns a batch of results into what the caller wants of them, such as their text.

    It runs where they were solved, so that the caller's process has little to do for each graph. It
    and its value must be picklable.
    """

    options: Options
    certificates: bool
    digest: Callable[[Batch], Digest]

    def solve(
        self,
        records: Iterable[Record | Run],
        stop: Callable[[Record, Graph], bool] | None,
        progress: Callable[[Progress], object] | None,
    ) -> Iterator[Solved]:
        return solve_records(
            records, self.options, stop, certificates=self.certificates, progress=progress
        )

    def digests(self, solved: Iterable[Solved]) -> list[Digest]:
        return list(map(self.digest, in_batches(solved)))


def without_records(batch: Batch) -> Batch:
    del batch.columns["record"]
    return batch
