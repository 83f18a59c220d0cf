"""What a user can say about how files are to be read."""

import csv
from dataclasses import dataclass
from typing import Annotated

from cyclecut.solver.model.diagnostics import advice
from cyclecut.solver.model.options import ARCS_OPTION, DIRECTED_OPTION
from cyclecut.solver.model.parameters import InvalidOption, Parameter

# Each format, and the other extensions that its files have. Those serve as its name too.
_EXTENSIONS = {
    "adjacency": "",
    "adjacency-labelled": "",
    "adjacency-unlabelled": "",
    "adjlist": "",
    "adjlist-unlabelled": "",
    "aeon": "",
    "biadjacency": "",
    "biadjacency-labelled": "",
    "biadjacency-unlabelled": "",
    "bnet": "",
    "booleannet": "",
    "csv": "",
    "dimacs": "gr col clq",
    "dl": "ucinet",
    "dot": "gv",
    "edge-index": "",
    "edgelist": "edges el ncol arcs",
    "edgelist-counted": "",
    "edgelist-header": "",
    "edgelist-no-header": "",
    "gdf": "",
    "gexf": "",
    "gml": "",
    "graph6": "g6 d6 digraph6",
    "graphml": "xml",
    "gspan": "",
    "hg": "",
    "json": "cyjs",
    "jsonl": "ndjson",
    "konect": "",
    "leda": "gw lgr",
    "lgl": "",
    "long": "",
    "metis": "",
    "mtx": "mm",
    "multiline-adjlist": "",
    "npy": "npz",
    "pajek": "net paj",
    "parquet": "pq",
    "sbml": "",
    "sif": "",
    "sparse6": "s6",
    "table": "txt",
    "tgf": "",
    "tsv": "tab",
    "tu": "",
    "xgmml": "",
    "xlsx": "",
}
FORMATS = tuple(_EXTENSIONS)
FORMAT_BY_NAME = {
    name: format for format, others in _EXTENSIONS.items() for name in (format, *others.split())
}
MAX_COLUMNS_LENGTH = 1000
NO_WEIGHTS = "none"  # As the value of `edge_weight`, this gives each listed arc the weight 1.

# These name a kind of file and leave the reading of its table open.
_OPEN_FORMATS = ("table", "csv", "tsv", "xlsx", "json", "jsonl", "npy", "parquet")


@dataclass(frozen=True, slots=True)
class ReadOptions:
    format: Annotated[
        str | None,
        Parameter(
            "choice",
            "Format",
            "The input's format, or its usual extension. By default it is found from the content.",
            FORMATS,
            synonyms=tuple(sorted(FORMAT_BY_NAME.keys() - FORMATS)),
        ),
    ] = None
    columns: Annotated[
        str | None,
        Parameter(
            "pair",
            "Columns",
            "A table's two columns that hold an edge's ends, by heading or by number from 1.",
        ),
    ] = None
    two_mode: Annotated[
        bool,
        Parameter("flag", "Two-mode", "A table's two columns number their vertices separately."),
    ] = False
    directed: Annotated[bool, DIRECTED_OPTION] = False
    label: Annotated[
        str | None,
        Parameter("text", "Label", "Report vertices by this attribute, and not by their ids."),
    ] = None
    union: Annotated[
        bool,
        Parameter("flag", "Union", "All the files of a folder or archive are parts of one graph."),
    ] = False
    strict: Annotated[
        bool, Parameter("flag", "Strict", "Refuse a graph whose reading would be assumed.")
    ] = False
    arcs: Annotated[bool, ARCS_OPTION] = False
    edge_weight: Annotated[
        str | None,
        Parameter(
            "text",
            "Edge weight",
            "For an arc set: the column or attribute with the arcs' weights, by default 'weight'. "
            f"With '{NO_WEIGHTS}', each listed arc weighs 1.",
        ),
    ] = None

    def __post_init__(self) -> None:
        if self.arcs:
            object.__setattr__(self, "directed", True)
        if self.edge_weight is not None:
            if not self.arcs:
                raise InvalidOption(advice("{edge_weight=} needs {arcs=true}"), "edge_weight")
            if not (self.edge_weight and self.edge_weight.isprintable()):
                message = "edge_weight must name a column or an attribute, in printable characters"
                raise InvalidOption(message, "edge_weight")
        if self.format is not None:
            if self.format not in FORMAT_BY_NAME:
                known = ", ".join(FORMATS)
                raise ValueError(f"unknown format {self.format!r}; choose from {known}")
            object.__setattr__(self, "format", FORMAT_BY_NAME[self.format])
        if self.columns is not None:
            _split(self.columns)
            if self.reading and not self.reading.startswith(("edgelist", "long")):
                raise InvalidOption(
                    f"columns belong to an edge list, and not to {self.format}", "columns"
                )
        if self.label is not None and not (self.label and self.label.isprintable()):
            raise InvalidOption("label must name an attribute, in printable characters", "label")
        if self.two_mode and (self.format or "").startswith("adjacency"):
            raise InvalidOption(
                "a two-mode matrix has the format biadjacency, and not adjacency", "format"
            )

    @property
    def reading(self) -> str:
        """The format if it settles how a table is read, and otherwise empty."""
        return "" if self.format is None or self.format in _OPEN_FORMATS else self.format

    @property
    def column_names(self) -> list[str]:
        return [] if self.columns is None else _split(self.columns)


NO_OPTIONS = ReadOptions()


def _split(columns: str) -> list[str]:
    names = []
    if len(columns) <= MAX_COLUMNS_LENGTH and columns.isprintable():
        names = [name.strip() for name in next(csv.reader([columns], skipinitialspace=True))]
    if len(names) != 2 or not all(names) or names[0] == names[1]:
        raise InvalidOption(
            "columns must name two different columns, as in source,target or 2,3", "columns"
        )
    return names
