"""Minimum feedback vertex sets of one graph. Only the names exported here are public."""

from .analyses import (
    edge_elimination_ordering,
    maximal_embedding,
    minimal_separators,
    simple_elimination_ordering,
)
from .checker import Verification
from .functions.cycles import is_feedback_vertex_set, missed_cycle
from .functions.minimum_sets import MinimumSets
from .functions.solving import is_chordal_bipartite, minimum_fvs, recognize
from .functions.verification import verify
from .result import Recognition, Result

__all__ = [
    "MinimumSets",
    "Recognition",
    "Result",
    "Verification",
    "edge_elimination_ordering",
    "is_chordal_bipartite",
    "is_feedback_vertex_set",
    "maximal_embedding",
    "minimal_separators",
    "minimum_fvs",
    "missed_cycle",
    "recognize",
    "simple_elimination_ordering",
    "verify",
]
