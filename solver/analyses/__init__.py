"""The structures of a chordal bipartite graph that follow from its Γ-free order. Internal."""

from .by_name import analyse
from .functions import (
    edge_elimination_ordering,
    maximal_embedding,
    minimal_separators,
    simple_elimination_ordering,
)
from .refusal import AnalysisRefused

__all__ = [
    "AnalysisRefused",
    "analyse",
    "edge_elimination_ordering",
    "maximal_embedding",
    "minimal_separators",
    "simple_elimination_ordering",
]
