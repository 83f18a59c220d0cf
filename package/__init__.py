"""Exact, checkable minimum feedback vertex sets.

The functions here work on NetworkX graphs, and are those of `cyclecut.solver`. To talk to a
running service, use `cyclecut.client`.

Examples
--------
>>> import cyclecut
>>> import networkx as nx
>>> cyclecut.minimum_fvs(nx.petersen_graph()).fvs_size
3
"""

from importlib import import_module as _import_module
from typing import TYPE_CHECKING

__version__ = "0.1.0"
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

_PUBLIC_MODULES = ("client", "solver")

if TYPE_CHECKING:
    from . import client as client
    from . import solver as solver
    from .solver import (
        MinimumSets,
        Recognition,
        Result,
        Verification,
        edge_elimination_ordering,
        is_chordal_bipartite,
        is_feedback_vertex_set,
        maximal_embedding,
        minimal_separators,
        minimum_fvs,
        missed_cycle,
        recognize,
        simple_elimination_ordering,
        verify,
    )
else:
    # Every command and worker imports this module, so a name is loaded only when it is used.
    def __getattr__(name: str) -> object:
        if name in _PUBLIC_MODULES:
            return _import_module(f"{__name__}.{name}")
        if name in __all__:
            return getattr(_import_module(f"{__name__}.solver"), name)
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")

    def __dir__() -> list[str]:
        return [*__all__, *_PUBLIC_MODULES, "__version__"]
