"""Exact, checkable minimum feedback vertex sets and arc sets.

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

__version__ = "0.3.0"

# This has the module of each public name.
_HOMES = {
    "MinimumSets": "functions.minimum_sets",
    "Progress": "solver.progress",
    "Recognition": "solver.model.result",
    "Result": "solver.model.result",
    "Verification": "solver.checker",
    "as_graph": "functions.reading",
    "draw": "functions.drawing",
    "edge_elimination_ordering": "functions.analyses",
    "is_chordal_bipartite": "functions.solving",
    "is_feedback_vertex_set": "functions.cycles",
    "maximal_embedding": "functions.analyses",
    "minimal_separators": "functions.analyses",
    "minimum_fas": "functions.solving",
    "minimum_fvs": "functions.solving",
    "missed_cycle": "functions.cycles",
    "read_graphs": "functions.reading",
    "recognize": "functions.solving",
    "simple_elimination_ordering": "functions.analyses",
    "solve_many": "functions.many",
    "to_dataframe": "functions.dataframes",
    "verify": "functions.verification",
    "verify_proof": "functions.proof_files",
    "write_proof": "functions.proof_files",
}
_PUBLIC_MODULES = ("client", "solver")

if TYPE_CHECKING:
    # Type checkers cannot read the table above. A test holds these imports to it.
    from . import client as client
    from . import solver as solver
    from .functions.analyses import edge_elimination_ordering as edge_elimination_ordering
    from .functions.analyses import maximal_embedding as maximal_embedding
    from .functions.analyses import minimal_separators as minimal_separators
    from .functions.analyses import simple_elimination_ordering as simple_elimination_ordering
    from .functions.cycles import is_feedback_vertex_set as is_feedback_vertex_set
    from .functions.cycles import missed_cycle as missed_cycle
    from .functions.dataframes import to_dataframe as to_dataframe
    from .functions.drawing import draw as draw
    from .functions.many import solve_many as solve_many
    from .functions.minimum_sets import MinimumSets as MinimumSets
    from .functions.proof_files import verify_proof as verify_proof
    from .functions.proof_files import write_proof as write_proof
    from .functions.reading import as_graph as as_graph
    from .functions.reading import read_graphs as read_graphs
    from .functions.solving import is_chordal_bipartite as is_chordal_bipartite
    from .functions.solving import minimum_fas as minimum_fas
    from .functions.solving import minimum_fvs as minimum_fvs
    from .functions.solving import recognize as recognize
    from .functions.verification import verify as verify
    from .solver.checker import Verification as Verification
    from .solver.model.result import Recognition as Recognition
    from .solver.model.result import Result as Result
    from .solver.progress import Progress as Progress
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
