"""Which vertices are in all minimum sets of a part, and which in none, by asking the solver."""

from __future__ import annotations

from collections.abc import Iterator

from cyclecut.solver.diagram.sets import ALWAYS, NEVER, SOMETIMES
from cyclecut.solver.general.part import Part, free_names

from .kinds import Kind


def find_roles(kind: Kind, part: Part) -> Iterator[tuple[int, int]]:
    """Each name with its role, as soon as that is certain.

    A vertex is a *suspect* while all the sets that were found agree on it. The weights are tilted
    against what those sets did with each suspect, by too little to outweigh any real difference.
    So the next set is a minimum one that clears as many suspects as any can.
    """
    names = free_names([part])
    # With the weightless vertices in the first set, no weight is tilted below 0.
    first = kind.lightest(part, kind.weights) | {name for name in names if not kind.weights[name]}
    suspects = set(names)
    while suspects:
        scale = len(suspects) + 1
        tilted = {name: scale * kind.weights[name] for name in names}
        for name in suspects:
            tilted[name] += 1 if name in first else -1
        cleared = suspects & (first ^ kind.lightest(part, tilted))
        if not cleared:
            break
        suspects -= cleared
        yield from ((name, SOMETIMES) for name in cleared)
    for name in suspects:
        yield name, ALWAYS if name in first else NEVER
