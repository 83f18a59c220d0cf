"""Which format a text is in: by its content first, with the extension as a hint."""

from __future__ import annotations

import re

from .containers.encoding import decode
from .readers import graph6
from .record import NO_LINE, Unreadable
from .tables import text as tables

SAMPLE_BYTES = 1 << 16
_SAMPLE_LINES = 50

_EXTENSION = re.compile(r"\.(\w+)(?:\.(?:gz|bz2|xz))*$")
_HINTS = {
    "g6": "graph6",
    "s6": "graph6",
    "d6": "graph6",
    "graph6": "graph6",
    "sparse6": "graph6",
    "json": "json",
    "jsonl": "jsonl",
    "ndjson": "jsonl",
    "graphml": "graphml",
    "xml": "graphml",
    "gexf": "gexf",
    "gml": "gml",
    "gr": "dimacs",
    "col": "dimacs",
    "clq": "dimacs",
    "dimacs": "dimacs",
    "mtx": "mtx",
    "hg": "hg",
    "xlsx": "xlsx",
}
_COMMENTS = r"(?:\s*+[#%].*+)*+\s*+"
_SIGNATURES = {
    name: re.compile(pattern)
    for name, pattern in {
        "mtx": r"(?i)\s*%%?\s*MatrixMarket\s",
        "konect": r"\s*%[ \t]*(?:bip|sym|asym)(?:[ \t]+[\w-]+)*[ \t]*(?:\n|$)",
        "gexf": r"(?s)\s*<[?!\w].*?(?<=[<:])gexf[\s>]",
        "graphml": r"\s*<(?:\?xml|!--|!DOCTYPE|(?:\w+:)?graph(?:ml)?[\s>]|html)",
        "json": r'\s*(?://.*+\s*+)*(?:\{\s*(?:"|\}\s*(?:\{|$)|$)|\[\s*(?:[\[{"]|\]\s*$|$))'
        r"|\s*\[[^\[\]\n]+,[^\[\]\n]+\]\s*(?:\[.*,.*\]\s*(?:\n|$)|$)",
        "gml": rf'{_COMMENTS}(?:\w+[ \t]+(?:"[^"]*"|[\d.]+){_COMMENTS}){{0,9}}graph\s*\[',
        "dimacs": r"(?:\s*+(?:[#%].*+|c(?![^\s]).*+))*+\s*+p[ \t]+[A-Za-z]\S+(?:[ \t]+\S+){2}",
        "pajek": rf"(?i){_COMMENTS}\*(?:vertices[ \t]+\d|network\b)",
    }.items()
}
_ATOM = r"[^\s(),]++\s*+\([^()]*+\)"
_HYPERGRAPH = re.compile(
    rf"{_COMMENTS}{_ATOM}(?:[ \t]*(?:,|(?=\n)){_COMMENTS}[^\s(),]++\s*\(|\s*[.,]?{_COMMENTS}$)"
)
_HEADLESS_DIMACS = re.compile(r"(?:c\b.*+\s*+)*+(?:e \d+ \d+\s*+){2,}+(?:[ce]\b.*+\s*+)*+")
_NETWORKX_STAMP = re.compile(r"#.*\n# GMT .*\n#.*\n")
_FOREIGN = {
    "Graphviz DOT": re.compile(
        rf'{_COMMENTS}(?:/[/*].*\s*)*(?:strict )?(?:di)?graph[\w" ]*\s*\{{\s'
    ),
    "LEDA": re.compile(rf"{_COMMENTS}LEDA\.GRAPH"),
    "UCINET DL": re.compile(r"(?i)\s*dl[\s,]+n[rc]?\s*="),
}
_FOREIGN_EXTENSIONS = {"sif": "SIF", "lgl": "LGL", "metis": "METIS", "tgf": "TGF"}
_BINARY_KINDS = {
    b"\xd0\xcf\x11\xe0": "an old or encrypted Excel file; save it as .xlsx or CSV",
    b"\x28\xb5\x2f\xfd": "compressed with zstd; unpack it, or use gzip, bzip2 or xz",
    b"7z\xbc\xaf": "a 7z archive; unpack it, or use zip or tar",
    b"Rar!\x1a": "a RAR archive; unpack it, or use zip or tar",
    b"%PDF-": "a PDF document, not a graph",
}
_CONTROL = re.compile(rb"[\x00-\x08\x0e-\x19\x1b-\x1f]")
_SEPARATOR = re.compile(rb"[\s,;]")
# A graph6 line may be longer than the sample, so only its characters are tested. A line of nothing
# but brackets is left to JSON.
_SIX_BIT_LINE = re.compile(rb"(?!\[\[\[|[\[\]{}]{2,4}$)[:&]?[?-~]+")
_NUMERIC_ROW = re.compile(r"(?m)^[ \t]*\d+(?:[ \t,;]+[\d.]+)+[ \t]*$")


def detect(head: bytes, source: str, format: str | None) -> str:
    """The name of the format of a text that starts with `head`, given the user's choice if any."""
    if len(head) < SAMPLE_BYTES and not head.strip():
        raise Unreadable("the file is empty")
    text = decode(head[: head.rfind(b"\n") + 1 or None] if len(head) >= SAMPLE_BYTES else head)[0]
    name = _detect(head, text, source) if format is None else _refine(format, text)
    if name == "xlsx":
        raise Unreadable("this is not an xlsx workbook", NO_LINE)
    return name


def _refine(format: str, text: str) -> str:
    """A choice between the kinds of matrix holds for Matrix Market too."""
    if "adjacency" in format and _SIGNATURES["mtx"].match(text):
        return "mtx-" + format.partition("-")[0]
    return format


def _detect(head: bytes, text: str, source: str) -> str:
    match = _EXTENSION.search(source.lower())
    extension = match[1] if match else ""
    hint = _HINTS.get(extension)
    if _is_graph6(head, hint == "graph6"):
        return "graph6"
    for name, signature in _SIGNATURES.items():
        if signature.match(text):
            return "jsonl" if name == "json" and hint == "jsonl" and _is_one_a_line(text) else name
    for magic, description in _BINARY_KINDS.items():
        if head.startswith(magic):
            raise Unreadable(f"this is {description}", NO_LINE)
    if hint != "jsonl" and (control := _CONTROL.search(head)):
        line = 1 + head.count(b"\n", 0, control.start())
        raise Unreadable(f"binary data (byte {control[0][0]}), in no known graph format", line)
    if _HEADLESS_DIMACS.fullmatch(text):
        return "dimacs"
    if extension not in ("csv", "tsv") and _HYPERGRAPH.match(text):
        return "hg"
    if "adjlist" in extension or _NETWORKX_STAMP.match(text):
        return "multiline-adjlist" if _is_multiline(text) else "adjlist"
    foreign = next((name for name, form in _FOREIGN.items() if form.match(text)), None)
    if foreign := "LGL" if _is_lgl(text) else foreign or _FOREIGN_EXTENSIONS.get(extension):
        raise Unreadable(f"{foreign} is not read; save the graph as GraphML or an edge list")
    if hint is not None and not _is_plain_table(text):
        return hint  # Its reader will say what is wrong.
    if re.search(r'(?m)^\{.*"(?:edges|links)"\s*:.*\}$', text):
        return "jsonl"  # The first line must be damaged.
    return tables.ANY


def _is_graph6(head: bytes, hinted: bool) -> bool:
    if re.match(rb"\s*>>(?:graph6|sparse6|digraph6)<<", head):
        return True
    lines = [line.strip() for line in head.lstrip().split(b"\n", _SAMPLE_LINES)[:_SAMPLE_LINES]]
    lines = [line for line in lines if line and not line.startswith((b"#", b">"))]
    good = sum(map(graph6.is_well_formed, lines))
    unbroken = sum(not _SEPARATOR.search(line) for line in lines)
    if hinted:
        return good > 0 or unbroken == len(lines)
    if good:
        return 2 * good >= len(lines) or (2 * unbroken > len(lines) and lines[0][0] not in b"{[")
    return bool(lines) and all(_SIX_BIT_LINE.fullmatch(line) for line in lines)


def _is_one_a_line(text: str) -> bool:
    """False for an indented document or a list that is merely named .jsonl."""
    return not re.match(r"\s*(?:[\[{][ \t]*\n|\[\{)", text)


def _is_multiline(text: str) -> bool:
    """NetworkX stamps both kinds alike; this has `vertex degree`, then `neighbour {…}`."""
    lines = [line for line in text.split("\n") if line.strip() and not line.startswith("#")]
    if any(line.endswith("}") and " {" in line for line in lines):
        return True
    return len(lines) > 1 and all(line.endswith(" 0") for line in lines) and "0 0" in lines


def _is_lgl(text: str) -> bool:
    """LGL looks like an edge list whose comments are its vertices, and would be misread as one."""
    headings = re.findall(r"(?m)^# (\S+)$", text)
    if len(headings) < 3 or len(headings) < text.count("#") or not text.startswith("#"):
        return False
    return not set(headings).isdisjoint(re.findall(r"(?m)^[^#\s]\S*", text))


def _is_plain_table(text: str) -> bool:
    """Whether the content is clear enough to overrule an extension."""
    lines = [line for line in text.split("\n") if line.strip() and line[0] not in "#%"]
    if re.match(r"\s*(?:[\[{<`]|[cpe] \D*\d+ \d)", text) or not lines:
        return False
    shapes = {len(re.split(r"[\s,;]+", line.strip())) for line in lines}
    return len(_NUMERIC_ROW.findall(text)) == len(lines) or (shapes == {2} and len(lines) > 1)
