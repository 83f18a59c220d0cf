"""What the checker answers."""

from dataclasses import dataclass, fields
from typing import Any, NamedTuple

UNIT_WEIGHTS = "unit weights"


@dataclass(frozen=True, slots=True)
class Verification:
    """What the checker found. In a condition, it is true exactly when nothing was refused.

    Attributes
    ----------
    proved : tuple of str
        Which of ``"class"``, ``"feasibility"`` and ``"minimality"`` were proved. For a bounded
        result, ``"lower bound"`` takes the place of the last. A directed result has no class.
        ``"constraints"`` says that the set complies, and ``"infeasibility"`` that none can.
    reason : str or None
        Why the result was refused, if it was.
    notes : tuple of str
        What the result states that was not checked.
    weights : str
        Which weights were used. The printed verdict names them too, unless the graph has none.
    directed : bool
        Whether the cycles that were checked are the directed ones.
    warnings : tuple of str
        That the graph is directed, if the result was checked without its directions.
    constraints : tuple of str
        Which vertices or arcs were to be kept and deleted, and which loops ignored, in words.
        Minimality is then among the sets that comply.
    assumed : bool
        Whether the reading of the graph was assumed. The verdict is about the graph as it was read,
        which may not be the one that was meant.

    Examples
    --------
    >>> import cyclecut
    >>> import networkx as nx
    >>> G = nx.petersen_graph()
    >>> verdict = cyclecut.verify(G, cyclecut.minimum_fvs(G))
    >>> verdict.proved, verdict.reason
    (('class', 'feasibility', 'minimality'), None)
    >>> verdict.notes, verdict.weights
    ((), 'unit weights')
    """

    proved: tuple[str, ...] = ()
    reason: str | None = None
    notes: tuple[str, ...] = ()
    weights: str = UNIT_WEIGHTS
    directed: bool = False
    warnings: tuple[str, ...] = ()
    constraints: tuple[str, ...] = ()
    assumed: bool = False

    @property
    def ok(self) -> bool:
        """Whether nothing was refused. `proved` says how much was shown.

        Examples
        --------
        >>> import cyclecut
        >>> import networkx as nx
        >>> answer = cyclecut.recognize(nx.cycle_graph(4))
        >>> cyclecut.verify(nx.cycle_graph(4), answer).ok
        True
        >>> cyclecut.verify(nx.complete_graph(4), answer).ok
        False
        """
        return self.reason is None

    def __bool__(self) -> bool:
        return self.ok

    def __str__(self) -> str:
        outcome = f"proved {', '.join(self.proved)}" if self.ok else f"refused: {self.reason}"
        weights = () if self.weights == UNIT_WEIGHTS else (f"checked with {self.weights}",)
        cycles = ("directed cycles were checked",) if self.directed and self.ok else ()
        warnings = (f"warning: {warning}" for warning in self.warnings)
        under = (f"constrained by {' and '.join(self.constraints)}",) if self.constraints else ()
        reading = ("for the graph as read, whose reading was assumed",) if self.assumed else ()
        return "; ".join((outcome, *reading, *under, *cycles, *weights, *self.notes, *warnings))


class CheckedProof(NamedTuple):
    """The verdict on a proof file. If it is refused, there is no statement and no content."""

    verdict: Verification
    statement: list[str]  # These lines say in full what was proved, of which graph.
    content: dict[str, Any] | None


def _unpickle(self: Verification, state: list[Any]) -> None:
    """A pickle of an earlier release lacks the last fields."""
    for place, field in enumerate(fields(self)):
        object.__setattr__(self, field.name, state[place] if place < len(state) else field.default)


# Before Python 3.11.4, `dataclass` would replace a method of this name that a class defines.
Verification.__setstate__ = _unpickle  # type: ignore[attr-defined]
