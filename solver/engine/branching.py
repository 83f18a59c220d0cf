"""Branch and reduce on one reduced part, in turns with simulated annealing."""

import math
from array import array
from collections.abc import Iterator, Sequence
from contextlib import suppress

from cyclecut.solver.limits import Deadline

from .incumbent import Incumbent
from .kernels import Kernels
from .part import KEPT, Part, total_weight, vertex_weights
from .proof import lowered_weights
from .scheduler import SLICE, Subsolver, schedule
from .tree import Search
from .weighing import Weighing

# Annealing starts alone, for the square of the part's size in steps, but never more than this.
LONGEST_HEAD_START = 20 * SLICE
# While the root's bound rises, annealing takes at most this number of steps for each of its steps.
SHARE_AT_ROOT = 1
# After that it takes at least this number, if the gap is too wide for the search to close.
SHARE_IF_FAR = 4
# No branching rule suits every graph. So after RIVAL_AFTER steps a rival search with another rule
# joins in, with a share of the steps and of the memory. Neither would finish a larger part.
RIVAL_AFTER = 50 * SLICE
RIVAL_SHARE = 1 / 10
MOST_EDGES_FOR_RIVAL = 5000


def branch_and_reduce(
    part: Part,
    weights: Sequence[int],
    incumbent: Incumbent,
    kind: type[Kernels],
    deadline: Deadline,
) -> Iterator[int]:
    """Works until the incumbent is proved minimum. Other methods may improve it meanwhile."""
    if incumbent.has_short_proof:
        return
    own = vertex_weights(part, weights)
    # Weights are divided by their common divisor, so that rounding a bound up gains a whole unit.
    # A vertex that outweighs the known set is in no better set, so its weight can be capped.
    # Without the cap, rounding to coarse weights could turn all the light vertices into zeros.
    unit = math.gcd(*{weight for weight in own if weight <= incumbent.weight})
    cap = incumbent.weight + unit
    weighing = Weighing([min(weight, cap) // unit for weight in own])
    first_step = lowered_weights(unit, cap)
    deadline.enforce()
    # The search has a `local` incumbent, in those units and in the part's own numbers.
    proved = 0 if incumbent.by_sat else incumbent.proved // unit
    local = Incumbent(cap // unit, None, proved, proved)
    place_of = {v: place for place, v in enumerate(part.original_ids)}
    root = part._replace(
        original_ids=array("i", [KEPT if v == KEPT else place_of[v] for v in part.original_ids]),
        original_edge_ids=array("i", range(len(part.original_edge_ids))),
    )
    kernels = kind(root, weighing, deadline)
    tree = Search(root, weighing, kernels, deadline)
    search = tree.run(local)
    if (rival_kind := kernels.rival()) and len(part.original_edge_ids) <= MOST_EDGES_FOR_RIVAL:
        work = _rival_search(root, weighing, rival_kind, local, deadline)
        rival = Subsolver(work, stride=1 / RIVAL_SHARE, first_score=RIVAL_AFTER)
        # Whichever of the two ends first has written the whole proof.
        search = schedule(Subsolver(search), rival, until=lambda: local.is_optimal)
    with_annealing = _with_annealing(root, weighing, kernels, local, tree, search)
    while not local.is_optimal:
        if incumbent.weight < local.weight * unit:
            local.offer([place_of[v] for v in incumbent.vertices or ()], incumbent.weight // unit)
        # Annealing is of no use once only the proof is missing.
        steps = next(search if incumbent.is_optimal else with_annealing, 0)
        if local.vertices is not None and local.weight * unit < incumbent.weight:
            incumbent.offer(part.ids_of(local.vertices), local.weight * unit)
        if local.lower_bound * unit > incumbent.proved:
            incumbent.raise_bound(local.proved * unit, [first_step, local.proof])
            incumbent.raise_bound(local.lower_bound * unit, None)
        if incumbent.by_sat and local.is_proved:
            incumbent.proof, incumbent.by_sat = [first_step, local.proof], False
        yield steps


def _rival_search(
    part: Part, weighing: Weighing, kind: type[Kernels], incumbent: Incumbent, deadline: Deadline
) -> Iterator[int]:
    share = Deadline(deadline, int(RIVAL_SHARE * deadline.memory))
    with suppress(MemoryError):
        yield from Search(part, weighing, kind(part, weighing, share), share).run(incumbent)


def _with_annealing(
    part: Part,
    weighing: Weighing,
    kernels: Kernels,
    incumbent: Incumbent,
    tree: Search,
    search: Iterator[int],
) -> Iterator[int]:
    """Annealing goes first, and has most of the time for as long as it is finding better sets."""
    head_start = min(len(part.ends) ** 2, LONGEST_HEAD_START)
    burst = min(head_start, SLICE)
    searching = Subsolver(search, first_score=head_start - burst)

    def anneal() -> Iterator[int]:
        assert incumbent.vertices is not None
        weights = [-1 if v == KEPT else weighing.coarse[v] for v in part.original_ids]
        annealer = kernels.annealer(part, weights, incumbent.vertices)
        yield 0
        steps = last_success = 0
        while True:
            steps += burst
            if annealer.run(burst):
                last_success, vertices = steps, annealer.best_set()
                incumbent.offer(vertices, total_weight(vertices, weighing.exact))
            searching.stride = next(
                share
                for recency, share in kernels.annealing_shares
                if last_success > recency * steps
            )
            if tree.is_at_root:
                searching.stride = min(searching.stride, SHARE_AT_ROOT)
            elif incumbent.is_far_from_optimal:
                searching.stride = max(searching.stride, SHARE_IF_FAR)
            yield burst

    return schedule(Subsolver(anneal()), searching, until=lambda: incumbent.is_optimal)
