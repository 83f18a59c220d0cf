"""The question that a result is checked against: from Python's arguments, or a command's options.

A result states its own question. That counts only where the caller has left a choice open.
"""

from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from numbers import Number
from typing import Any

from cyclecut.solver.checker.verdict import UNIT_WEIGHTS
from cyclecut.solver.model.constraints import by_text, changed
from cyclecut.solver.model.graph import Graph
from cyclecut.solver.model.options import Options

from .graphs import GraphLike, given_graph, given_with_arcs
from .objects.given import GivenGraph
from .vertices import named_constraints
from .weights import attribute_values, mapped_values

IGNORES_LOOPS = "the result ignores loops, which were to count"
_KINDS = ((False, False), (True, False), (True, True))  # These are `directed` and `arcs`.
# NetworkX marks the two sides with the first, and igraph keeps NetworkX's labels in the second.
_NOT_WEIGHTS = {"bipartite", "_nx_name"}


@dataclass(slots=True)
class Question:
    graph: Graph
    arcs: bool
    weights: Sequence[Any] | None  # There is one for each vertex, or for each arc.
    name_of_weights: str
    fixed_weights: bool  # The result may state no others.
    # These are the members to keep and to delete. With None, the result may state any.
    demand: tuple[Sequence[int], Sequence[int]] | None
    ignore_loops: bool
    strict: bool
    notes: tuple[str, ...] = ()  # These name the labels that the graph lacks.
    hints: tuple[str, ...] = ()  # These go with a refusal.


class CannotAsk(Exception):
    """The result states a question that cannot be asked of this graph, or with these weights."""


def question_in(options: Options, graph: Graph, arcs: bool, strict: bool) -> Question:
    """For a graph from a file, whose own weights count unless the options have others."""
    weights = graph.edge_weights if arcs else graph.weights
    name = UNIT_WEIGHTS if weights is None else "the weights in the file"
    demand = ((), ()) if strict else None
    question = Question(graph, arcs, weights, name, strict, demand, options.ignore_loops, strict)
    has_lists = options.keep or options.delete or options.choose_from
    if not (has_lists or options.vertex_weights):
        return question
    if arcs and options.vertex_weights:
        raise CannotAsk("the result is for a set of arcs, and not for vertex weights")
    wanted = by_text(graph, replace(options, arcs=True) if arcs else options)
    question.notes = wanted.notes
    if has_lists:
        question.demand = wanted[:2]
    if options.vertex_weights:
        question.weights = changed(graph, (), wanted.weights).weights
        question.name_of_weights, question.fixed_weights = "the weights of --vertex-weights", True
    return question


@dataclass(frozen=True, slots=True)
class Demands:
    """The arguments of `verify`. None leaves the choice to the result, unless they are strict."""

    weight: str | Mapping[Hashable, Any] | None
    directed: bool | None = None
    keep: Iterable[Hashable] | None = None
    delete: Iterable[Hashable] | None = None
    choose_from: Iterable[Hashable] | None = None
    arcs: bool | None = None
    ignore_loops: bool = False
    strict: bool = False

    def question(self, G: GraphLike, result: Mapping[str, Any]) -> tuple[Question, GivenGraph]:
        """Raises TypeError or ValueError only if the arguments suit no result at all."""
        G, keep, delete, choose_from = (  # They may be read more than once.
            (list(each) or each) if isinstance(each, Iterator) else each
            for each in (G, self.keep, self.delete, self.choose_from)
        )
        lists = keep, delete, choose_from
        stated = self.kind(result.get("directed") is True, result.get("arcs") is True)
        try:
            return self._asked(G, lists, *stated, result.get("certificate"))
        except (TypeError, ValueError) as error:
            for kind in {self.kind(*each) for each in _KINDS} - {stated}:
                with suppress(TypeError, ValueError, CannotAsk):
                    self._asked(G, lists, *kind, None)
                    break
            else:
                raise
            raise CannotAsk(f"the result is for {kind_in_words(*stated)}, but {error}") from None

    def kind(self, directed: bool, arcs: bool) -> tuple[bool | None, bool]:
        """The same two flags for the question, given a result's. None leaves it to the graph."""
        arcs = arcs and not self.strict if self.arcs is None else bool(self.arcs)
        if self.directed is not None:
            return bool(self.directed), arcs and bool(self.directed)
        return arcs or (None if self.strict else directed), arcs

    def _asked(
        self,
        G: GraphLike,
        lists: tuple[Any, Any, Any],
        directed: bool | None,
        arcs: bool,
        certificate: object,
    ) -> tuple[Question, GivenGraph]:
        named = self._weights_named_in(certificate)
        if arcs:
            given, name, hints = self._with_arc_weights(G, named)
            weights = given.graph.edge_weights
        else:
            given = given_graph(G, directed)
            weights, name, hints = self._vertex_weights(given, named)
        wanted = named_constraints(given.graph, *lists, arcs, self.ignore_loops)
        is_demanded = self.strict or any(each is not None for each in lists)
        question = Question(
            given.graph,
            arcs,
            weights,
            name,
            self.strict or self.weight is not None,
            wanted[:2] if is_demanded else None,
            self.ignore_loops,
            self.strict,
            wanted.notes,
            hints,
        )
        return question, given

    def _weights_named_in(self, certificate: object) -> str | None:
        """The attribute that a certificate names. A mapping must be given again."""
        stated = certificate if isinstance(certificate, Mapping) else {}
        if self.weight is None and stated.get("weight_mapping") is True:
            raise CannotAsk("the result was solved with a mapping of weights; pass it as weight")
        named = stated.get("weight")
        if not isinstance(named, str | None):
            raise CannotAsk("the certificate's weight is not the name of an attribute")
        return named

    def _with_arc_weights(
        self, G: GraphLike, named: str | None
    ) -> tuple[GivenGraph, str, tuple[str, ...]]:
        """Also the verdict's words for those weights, and a hint to go with a refusal."""
        if self.weight is not None:
            return given_with_arcs(G, self.weight), "the given weights", ()
        # If this fails, the graph is at fault, and not the result.
        plain, hints = given_with_arcs(G, None), tuple[str, ...]()
        if self.strict or plain.has_own_arc_weights:
            _refuse_other_weights(named, "weight")
            hints = ("if it was solved with unit weights, pass weight='none'",) * (named is None)
            named = "weight"
        try:
            given = given_with_arcs(G, "weight" if named is None else named)
        except ValueError as error:
            if named is None:
                return plain, UNIT_WEIGHTS, ()
            raise CannotAsk(f"the result names weights that cannot be used: {error}") from None
        if given.graph.edge_weights == plain.graph.edge_weights:
            return given, UNIT_WEIGHTS, ()
        if named is None:
            return plain, f"{UNIT_WEIGHTS}, and not the graph's own", ()
        return given, f"the arcs' weights in {named!r}", hints

    def _vertex_weights(
        self, given: GivenGraph, named: str | None
    ) -> tuple[Sequence[Any] | None, str, tuple[str, ...]]:
        """The weights, the verdict's words for them, and a hint to go with a refusal."""
        weight = self.weight
        if isinstance(weight, Mapping):
            values, notes = mapped_values(given.graph, weight, is_shared=True)
            return values, "; ".join(["the given weights", *notes]), ()
        if self.strict or given.own_weight is not None:
            if weight is None:
                _refuse_other_weights(named, given.own_weight)
            named = None
        used = next((each for each in (weight, named, given.own_weight) if each is not None), None)
        if used is None:
            items = (item for data in given.attributes for item in data.items())
            numeric = {key for key, value in items if isinstance(value, Number)}
            unused = " or ".join(sorted(map(repr, numeric - _NOT_WEIGHTS)))
            return None, UNIT_WEIGHTS + f", and not the node attribute {unused}" * bool(unused), ()
        if (found := attribute_values(given, used)) is not None:
            origin = ", which the result names" if weight is None and named is not None else ""
            return found, f"the weights in the node attribute {used!r}{origin}", ()
        if weight is not None and weight != named:
            raise CannotAsk(f"no node has the attribute {used!r}")
        hint = "if it was solved with a mapping of weights, pass that as weight"
        return None, f"{UNIT_WEIGHTS}, as no node has the attribute {used!r}", (hint,)


def kind_in_words(directed: bool | None, arcs: bool) -> str:
    if arcs:
        return "a set of arcs"
    return f"a set of vertices of {'a directed' if directed else 'an undirected'} graph"


def _refuse_other_weights(named: str | None, wanted: str | None) -> None:
    if named is not None and named != wanted:
        own = UNIT_WEIGHTS if wanted is None else "the graph's own"
        raise CannotAsk(
            f"the result is for the weights in {named!r}, and not for {own}; "
            "if those are meant, pass them as weight"
        )
