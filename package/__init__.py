"""Exact, checkable minimum feedback vertex sets.

The functions here take graphs of NetworkX, igraph and rustworkx, edge lists, matrices and
DataFrames. To talk to a running service, use `cyclecut.client`.

Examples
--------
>>> import cyclecut
>>> import networkx as nx
>>> cyclecut.minimum_fvs(nx.petersen_graph()).fvs_size
3
"""

from importlib import import_module as _import_module
from typing import TYPE_CHECKING

__version__ = "0.2.0"

# This has the module of each public name.
_HOMES = {
    "MinimumSets": "solver",
    "Recognition": "solver",
    "Result": "solver",
    "Verification": "solver",
    "as_graph": "formats.objects.functions",
    "draw": "formats.drawing",
    "edge_elimination_ordering": "solver",
    "is_chordal_bipartite": "solver",
    "is_feedback_vertex_set": "solver",
    "maximal_embedding": "solver",
    "minimal_separators": "solver",
    "minimum_fvs": "solver",
    "missed_cycle": "solver",
    "read_graphs": "formats.objects.functions",
    "recognize": "solver",
    "simple_elimination_ordering": "solver",
    "solve_many": "worker.processes.many.function",
    "to_dataframe": "solver.functions.dataframes",
    "verify": "solver",
}
_PUBLIC_MODULES = ("client", "solver")

if TYPE_CHECKING:
    # Type checkers cannot read the table above. A test holds these imports to it.
    from . import client as client
    from . import solver as solver
    from .formats.drawing import draw as draw
    from .formats.objects.functions import as_graph as as_graph
    from .formats.objects.functions import read_graphs as read_graphs
    from .solver import MinimumSets as MinimumSets
    from .solver import Recognition as Recognition
    from .solver import Result as Result
    from .solver import Verification as Verification
    from .solver import edge_elimination_ordering as edge_elimination_ordering
    from .solver import is_chordal_bipartite as is_chordal_bipartite
    from .solver import is_feedback_vertex_set as is_feedback_vertex_set
    from .solver import maximal_embedding as maximal_embedding
    from .solver import minimal_separators as minimal_separators
    from .solver import minimum_fvs as minimum_fvs
    from .solver import missed_cycle as missed_cycle
    from .solver import recognize as recognize
    from .solver import simple_elimination_ordering as simple_elimination_ordering
    from .solver import verify as verify
    from .solver.functions.dataframes import to_dataframe as to_dataframe
    from .worker.processes.many.function import solve_many as solve_many
else:
    __all__ = list(_HOMES)

    # Every command and worker imports this module, so a name is loaded only when it is used.
    def __getattr__(name: str) -> object:
        if name in _PUBLIC_MODULES:
            return _import_module(f"{__name__}.{name}")
        if name in _HOMES:
            return getattr(_import_module(f"{__name__}.{_HOMES[name]}"), name)
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")

    def __dir__() -> list[str]:
        return [*__all__, *_PUBLIC_MODULES, "__version__"]
