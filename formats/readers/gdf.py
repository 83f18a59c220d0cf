"""GDF, from GUESS and Gephi: a table under `nodedef>`, and one under `edgedef>`.

A column is defined as in SQL: `directed BOOLEAN DEFAULT true`. An edge is undirected unless it says
otherwise.
"""

import re

from cyclecut.formats import limits
from cyclecut.formats.building import IS_ARC, GraphBuilder
from cyclecut.formats.options import ReadOptions
from cyclecut.formats.parsed import Reading
from cyclecut.formats.record import Unreadable
from cyclecut.formats.weights import EdgeWeights

_DEFINITION = re.compile(r"(?i)\s*(node|edge)def\s*>(.*)")
# A type such as DECIMAL(4,2) has a comma too, and so may a default.
_COLUMN = re.compile(r"""(?:"[^"]*+"|'[^']*+'|\([^()]*+\)|[^,])++""")
_DEFAULT = re.compile(r"""(?i)\sdefault\s++(?:"([^"]*+)"|'([^']*+)'|(\S++))""")
# Either kind of quote may enclose a cell. An apostrophe ends a cell only before a comma.
_END = r"\s*+(?:,|$)"
_CELL = re.compile(
    rf"""\s*+(?:"((?:[^"]|"")*+)"\s*+|'((?:[^',]|'(?!{_END})|,(?!\s*+'(?!{_END})))*+)'\s*+"""
    r"|([^,]*+))(?:,|$)"
)


class _Reader:
    def __init__(self, options: ReadOptions, file_bytes: int) -> None:
        label = (options.label or "").lower()
        self.builder = GraphBuilder(
            options.directed, None if label == "name" else options.label, EdgeWeights.of(options)
        )
        self.section = ""
        self._expansion = limits.Expansion(file_bytes)
        self._wanted = {"weight", "directed", label, (options.edge_weight or "").lower()}
        self._names: list[str] = []
        self._ends: list[int] = []  # These are the places of `node1` and `node2`.
        self._defaults: dict[str, str] = {}

    def define(self, section: str, definition: str, line: int) -> None:
        if (self.section, section) == ("edge", "node"):
            template = (
                "the second `nodedef>`, on {@line} {line}, was read as more of the same graph"
            )
            self.builder.warn_once("assumed-meaning", template, line=line)
        self.section, self._names, self._defaults = section, [], {}
        for column in _COLUMN.findall(definition):
            name = "".join(_cells(column)[0].lower().split()[:1]).strip("\"'")
            self._names.append(name)
            if name in self._wanted and (default := _DEFAULT.search(column)):
                self._defaults[name] = "".join(default.groups(""))
        ends = [self._names.index(name) for name in ("node1", "node2") if name in self._names]
        self._ends = ends if len(ends) == 2 else [0, 1]
        if section == "edge" and "directed" not in self._names:
            for name in filter(lambda name: "direct" in name, self._names):
                template = "the column {column!q} was left out; only `directed` gives directions"
                self.builder.warn_once("left-out", template, column=name)

    def add(self, cells: list[str], line: int) -> None:
        if any(cells[len(self._names) :]):
            template = "{@line} {line} has more cells than columns: does a value lack its quotes?"
            self.builder.warn_once("suspect-row", template, line=line)
        given = zip(self._names, cells, strict=False)
        row = self._defaults | {name: cell for name, cell in given if cell not in ("", "null")}
        if self._defaults:
            self._expansion.spend(characters=sum(map(len, self._defaults.values())), line=line)
        if self.section == "node":
            vertex = self.builder.declare(row.pop("name", cells[0]), row.get("weight"), line)
            self.builder.relabelling.describe(vertex, row)
            return
        ends = [cells[at] for at in self._ends if at < len(cells) and cells[at]]
        if len(ends) < 2:
            raise Unreadable("an edge needs two vertices", line)
        word = row.get("directed", "false")
        if (is_arc := IS_ARC.get(word.lower())) is None:
            template = "`directed` is {value!q} on {@line} {line}, which was read as false"
            self.builder.warn_once("assumed-meaning", template, value=word, line=line)
        self.builder.add_edge(ends[0], ends[1], bool(is_arc))
        if self.builder.edge_weights:
            taken = [self._names[at] for at in self._ends if at < len(self._names)]
            self.builder.weigh_edge({k: it for k, it in row.items() if k not in taken}, line)


def read(text: str, options: ReadOptions) -> Reading:
    reader = _Reader(options, len(text))
    for number, line in enumerate(text.split("\n"), 1):
        is_comment = line.startswith("#") and (not reader.section or "," not in line)
        if definition := _DEFINITION.match(line):
            reader.define(definition[1].lower(), definition[2], number)
        elif line.strip(", \t") and not is_comment:
            if not reader.section:
                raise Unreadable("expected `nodedef>` or `edgedef>`", number)
            reader.add(_cells(line), number)
    builder = reader.builder
    if reader.section != "edge":
        builder.warn_once("missing-entry", "the file ends without `edgedef>`: is it cut short?")
    builder.warn_of_undeclared()
    return Reading(builder.build(), "gdf", left_out=builder.relabelling.left_out())


def _cells(line: str) -> list[str]:
    return [
        double.replace('""', '"') or single or bare.strip()
        for double, single, bare in _CELL.findall(line)
    ]
