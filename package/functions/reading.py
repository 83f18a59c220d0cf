"""The public functions that make NetworkX graphs, of files and of other objects."""

from __future__ import annotations

import os
from collections.abc import Iterable, Iterator
from typing import TYPE_CHECKING, Any

from cyclecut.arguments.files import FileGraphs, FilePath
from cyclecut.arguments.graphs import GraphLike, given_graph
from cyclecut.arguments.objects.networkx_graphs import is_networkx, to_networkx
from cyclecut.arguments.objects.reading import ColumnPair
from cyclecut.formats.options import ReadOptions
from cyclecut.solver.model.parameters import join_pair

if TYPE_CHECKING:
    import networkx as nx


def read_graphs(
    path: FilePath | Iterable[FilePath],
    *,
    format: str | None = None,
    columns: ColumnPair | None = None,
    two_mode: bool = False,
    directed: bool = False,
    label: str | None = None,
    union: bool = False,
    strict: bool = False,
    arcs: bool = False,
    edge_weight: str | None = None,
) -> Iterator[nx.Graph[Any]]:
    """The graphs of files, folders and archives, read one at a time as the commands read them.

    Each graph remembers how it was read. So `minimum_fvs` and the other functions take the file's
    weights and `directed` without being told, and repeat the warnings.

    Parameters
    ----------
    path : path or iterable of paths
        A folder is read with all its subfolders.
    format : str, optional
        One of the names in docs/formats.md. By default it is found from each file's content.
    columns : str or pair, optional
        A table's two columns that hold an edge's ends, by name or by number from 1.
    two_mode : bool, default False
        A table's two columns number their vertices separately.
    directed : bool, default False
        Keep the directions, and yield ``DiGraph`` objects.
    label : str, optional
        Name the vertices by this attribute, and not by their ids.
    union : bool, default False
        All the files of a folder or archive are parts of one graph.
    strict : bool, default False
        A graph whose reading would be assumed is invalid.
    arcs : bool, default False
        Read for an arc set: keep the directions, and give each arc the attribute ``weight``.
        Repeated arcs add up.
    edge_weight : str, optional
        With `arcs`, the column or attribute that has the weights, if it is not ``weight``. With
        ``"none"``, each listed arc weighs 1.

    Returns
    -------
    iterator of networkx.Graph
        ``G.graph`` has the ``source``, the ``index`` in it, any ``name``, and the ``warnings`` as
        lines of text. A file's vertex weights are in the node attribute ``weight``.

    Raises
    ------
    FileNotFoundError
        At once, if a path does not exist.
    ValueError
        When an invalid graph is reached, with its file and line. The iterator can go on after it.

    See Also
    --------
    solve_many : Solves the graphs on all cores, and gives an invalid one a result of its own.

    Examples
    --------
    >>> import cyclecut
    >>> import pathlib, tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     _ = pathlib.Path(folder, "two.g6").write_text("Bw\\nC~\\n")
    ...     graphs = list(cyclecut.read_graphs(folder))
    >>> [(G.graph["index"], len(G), cyclecut.minimum_fvs(G).fvs_size) for G in graphs]
    [(0, 3, 1), (1, 4, 2)]
    """
    paths = [path] if isinstance(path, str | os.PathLike) else path
    options = ReadOptions(
        format,
        join_pair(columns),
        two_mode,
        bool(directed),
        label,
        union,
        strict,
        arcs,
        edge_weight,
    )
    return FileGraphs(paths, options)


def as_graph(
    data: GraphLike,
    *,
    format: str | None = None,
    columns: ColumnPair | None = None,
    two_mode: bool = False,
    directed: bool = False,
    strict: bool = False,
    arcs: bool = False,
    edge_weight: str | None = None,
) -> nx.Graph[Any]:
    """The NetworkX graph that cyclecut takes an object for.

    Every function takes these objects as they are. Call this to see how one is read, or to settle
    that where it can be read in several ways. The graph remembers its reading, as in `read_graphs`.

    Parameters
    ----------
    data : graph
        An edge list, a dictionary of neighbours, a NumPy or SciPy matrix, a pandas DataFrame, or a
        graph of igraph or rustworkx. A NetworkX graph is returned as it is, except with `arcs`.
    format : str, optional
        Such as ``"edgelist"``, ``"adjacency"`` or ``"biadjacency"``; docs/tables.md has them all.
    columns : str or pair, optional
        The two columns that hold an edge's ends, by label or else by number from 1.
    two_mode : bool, default False
        The two columns, or the rows and the columns, number their vertices separately.
    directed : bool, default False
        Keep the directions, and return a ``DiGraph``.
    strict : bool, default False
        Raise ValueError if the reading would be assumed.
    arcs : bool, default False
        Read for an arc set: keep the directions, and give each arc the attribute ``weight``.
        Repeated arcs add up.
    edge_weight : str, optional
        With `arcs`, the column or attribute that has the weights, if it is not ``weight``. With
        ``"none"``, each listed arc weighs 1.

    Returns
    -------
    networkx.Graph
        ``G.graph["warnings"]`` says what was assumed. Vertex attributes are kept, but not those of
        edges, except for the weights with `arcs`.

    Raises
    ------
    TypeError
        If `data` is of none of these kinds.
    ValueError
        If it cannot be read, or can be read in several ways. The message says how to settle that.

    Examples
    --------
    >>> import cyclecut
    >>> G = cyclecut.as_graph([[1, 1], [1, 1]], format="biadjacency")
    >>> list(G)
    ['row:0', 'row:1', 'column:0', 'column:1']
    >>> cyclecut.minimum_fvs(G).fvs_size
    1
    """
    ReadOptions(arcs=arcs, edge_weight=edge_weight)  # This refuses one without the other.
    if is_networkx(data) and not arcs:
        if strict:  # It may remember how its file was read.
            given_graph(data, None, strict)
        same: nx.Graph[Any] = data
        return same
    reading = {"format": format, "columns": columns, "two_mode": two_mode}
    weighing = {"arcs": arcs, "edge_weight": edge_weight}
    return to_networkx(given_graph(data, directed or arcs or None, strict, **reading, **weighing))
