from array import array

class Answers:
    """Those of consecutive lines. Graphs of one group differ in nothing but their edges' ends."""

    end: int  # The next line starts at this offset.
    has_declined: bool  # That line is no small graph, or its search took too many steps.
    # Each has a key that holds in all calls, its first line, its class (None if directed), and the
    # size of its sets (None if skipped).
    groups: list[tuple[tuple[int, int], bytes, bool | None, int | None]]
    counts: list[int]  # This has the number of graphs in each group.
    # These have an item for each graph. The last two are empty unless they were asked for.
    group_of: array[int]
    sets: array[int]
    certificates: list[bytes]
    fingerprints: array[int]

class BitSetSolver:
    def __init__(
        self,
        only_chordal_bipartite: bool,
        max_steps: int,
        with_certificates: bool,
        with_invariants: bool,
    ) -> None:
        """With the last, the graphs of a group agree in their invariants too."""

    def solve(
        self, data: bytes, start: int, directed: bool, terms: array[int] | None = None
    ) -> Answers:
        """Answers lines from the offset `start` on: at least one, unless it declines that.

        A fingerprint is the sum of `terms[64 * u + v]` for each edge or arc, and of
        `terms[64 * 64 + n]` for its n vertices.
        """

class IsomorphismSieve:
    def __init__(self, vertices: int, ends: array[int], directed: bool) -> None: ...
    def places(self, data: bytes) -> list[int]:
        """Of the lines that may hold an isomorphic graph, and of those that it cannot read."""

def sets_as_json(sets: array[int]) -> list[str]: ...
