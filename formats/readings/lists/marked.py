"""Lines in which a mark parts a vertex from its neighbours: `a: b c`, `a -> b`, `a -- b, c`."""

import re
from collections.abc import Iterable, Iterator
from functools import partial
from itertools import islice, pairwise

from cyclecut.formats.building import DIRECTED
from cyclecut.formats.options import ReadOptions
from cyclecut.formats.parsed import Answer, Doubt, Reading
from cyclecut.formats.readings import plain
from cyclecut.formats.readings.choice import Claim
from cyclecut.formats.readings.evidence import (
    LIKELY,
    Evidence,
)
from cyclecut.formats.record import Unreadable, shown
from cyclecut.formats.tables.cells import is_number
from cyclecut.formats.tables.rows import words_of
from cyclecut.formats.tables.table import SAMPLE_ROWS, Table, Text
from cyclecut.formats.weights import EdgeWeights, attributes_in
from cyclecut.solver.model.diagnostics import Diagnostic
from cyclecut.solver.model.directions import BOTH_WAYS
from cyclecut.solver.model.graph import Graph

from .neighbours import ADJACENCY_LIST, Habit, graph_of_lists, weights_apart

_MOST_TITLES = 3
_ARROWS = r"<?[-=]{1,2}>|<-{1,2}|[→←↔⇄]"
_SPACED_ARROW = re.compile(rf"(?<=\s)({_ARROWS}|--?\||-{{1,3}}|[–—])(?=\s|$)")
_TIGHT_ARROW = re.compile(rf"({_ARROWS}|--)")
_LINE = re.compile("-+|[–—]")
_DOUBLE_ARROW = re.compile("<[-=]+>|[↔⇄]")
_SPACED_COLON = re.compile(r"(:)(?=[\s\[{]|$)")
_TIGHT_COLON = re.compile(r"(?<=[^:])(:)(?=[^:]*$)")
_PART_OF_A_MARK = re.compile("[-=:→←↔⇄–—]")  # Each of the four patterns above needs one of these.
# A mark with no space beside it may be part of a label, as in GO:1. It counts only in these lines.
_UNBROKEN = re.compile(r"[^\s,;|:]+(?::[^\s,;|:]*)?;?|\d+(?::|->|--)[\d\s,;]*")
_PLAIN_EDGE = re.compile(r"(?m)^[ \t]*+(\w++)[ \t]++(->|--)[ \t]++(\w++);?[ \t]*+$")
_ATTRIBUTES = re.compile(r"\[\s*+\w++\s*+=.*+|\s#\s.*+|;$")
_LIST = re.compile(r"\[(.*)\]|\{(.*)\}")
_ITEM = re.compile(r""""[^"]*+"|'[^']*+'|\([^()]*+\)|[^,;\t]++""")
_VALUE_AFTER = re.compile(r"(\S+?):?\s++[:(]?\s*+([-+]?[\d.]++(?:[eE][-+]?\d+)?)\)?")
_LAST_NUMBER = re.compile(r"(?<=[\s:(])([-+]?[\d.]++(?:[eE][-+]?\d+)?)\)?$")
_ONE_ARROW = re.compile(rf"(?m)^[ \t]*+[^\s,;]++[ \t]++(?:{_ARROWS}|--?)[ \t]++[^\s,;]++;?[ \t]*+$")
_MARKS = Evidence(LIKELY, "a mark follows the first vertex of each line")
_FIRST_ONLY = Answer("an edge on each line, with further words that describe it", "{columns=1,3}")
_TITLE = "line {line} was read as a title"

Line = tuple[int, list[str]]  # The line's number, and its labels and marks in turn.


def claims(table: Table, text: Text) -> Iterator[Claim]:
    lines = (line for _, line in text.lines())
    top = list(islice(lines, _MOST_TITLES + 1))
    if not _PART_OF_A_MARK.search("".join(top)):
        return
    sample = [*top, *islice(lines, SAMPLE_ROWS - len(top))]
    for mark in (_SPACED_ARROW, _SPACED_COLON, _TIGHT_ARROW, _TIGHT_COLON):
        if (titles := _count_titles(sample, mark)) is not None:
            read = partial(_read, table, text, mark, titles)
            yield Claim(ADJACENCY_LIST, _evidence(table, text, sample[0]), read)
            return


def _evidence(table: Table, text: Text, first: str) -> Evidence:
    if table.options.reading:
        return plain.TOLD
    if "adjlist" in text.extension:
        return plain.NAMED
    arrows = len(_ONE_ARROW.findall(text.content)) if _ONE_ARROW.match(first) else 0
    return plain.ARROWS if arrows and arrows == sum(1 for _ in text.lines()) else _MARKS


def _count_titles(sample: list[str], mark: re.Pattern[str]) -> int | None:
    """The lines above the first mark; None unless nearly all the others have it or are one word."""
    top = sample[: _MOST_TITLES + 1]
    titles = next((at for at, line in enumerate(top) if mark.search(line)), None)
    if titles is None:
        return None
    if mark is _TIGHT_COLON and _neighbours_are_heads(sample[titles:]):
        return titles
    marked = [_is_marked(line, mark) for line in sample]
    lone = [not re.search(r"[\s,;|]", line) for line in sample]
    fitting = sum(map(bool.__or__, marked[titles:], lone[titles:]))
    if fitting < 0.9 * (len(sample) - titles) or 2 * sum(marked) < len(sample):
        return None
    return 0 if all(lone[:titles]) and not marked[-1] else titles


def _neighbours_are_heads(lines: list[str]) -> bool:
    """This tells `a:b,c` from an edge between `a:b` and `c`."""
    parts = [line.partition(":") for line in lines]
    heads = {head for head, _, _ in parts}
    neighbours = [word for _, _, tail in parts for word in re.findall(r"[^\s,;]+", tail)]
    known = sum(map(heads.__contains__, neighbours))
    return len(heads) == len(lines) and 2 * known > len(neighbours)


def _is_marked(line: str, mark: re.Pattern[str]) -> bool:
    found = mark.search(line)
    if found is None or (mark in (_TIGHT_ARROW, _TIGHT_COLON) and not _UNBROKEN.fullmatch(line)):
        return False
    head = re.sub(r'"[^"]*"|\([^()]*\)', "q", line[: found.start()].strip())
    # In `a b -`, the dash is the sign of an edge, and in `a b {'w': 1}` the colon is NetworkX's.
    is_cell = found[0] in "-–—" and not line[found.end() :].strip()
    return bool(head) and not is_cell and not re.search(r"[,;\t|{\"]", head)


def _read(table: Table, text: Text, mark: re.Pattern[str], titles: int) -> Reading:
    if mark is _SPACED_ARROW and (graph := _one_edge_a_line(text, table.options)):
        return Reading(graph, "adjlist")
    most = 1 if mark in (_SPACED_COLON, _TIGHT_COLON) else 0
    numbered = list(text.lines())
    lines = [
        (number, [part.strip() for part in mark.split(_ATTRIBUTES.sub("", line, 1), maxsplit=most)])
        for number, line in numbered[titles:]
    ]
    left_out = [Diagnostic("passed-over", _TITLE, line=number) for number, _ in numbered[:titles]]
    marks = {mark for _, parts in lines for mark in parts[1::2]}
    is_directed = any(re.fullmatch(r"[-=]+[>|]|<-+|[→←⇄]", mark) for mark in marks)
    directed = table.options.directed
    spaces_separate = _spaces_separate(lines)
    has_weights = spaces_separate and _end_in_weights(lines, bool(table.options.reading))
    is_mirrored = directed
    if weights := EdgeWeights.of(table.options):
        # Edges that are listed from both ends have their two arcs already.
        listed = _lists(lines, spaces_separate, has_weights, False)
        pairs = {(each[0], other) for _, each in listed for other in each[1:]}
        is_mirrored = not all(map(_LINE.fullmatch, marks)) or any(
            it[::-1] not in pairs for it in pairs
        )
    lists = _lists(lines, spaces_separate, has_weights, is_mirrored)
    if weights:
        lists = _weighed(weights, list(lists), dict(numbered), has_weights)
    warnings = left_out + [DIRECTED] * is_directed
    if directed and any(map(_LINE.fullmatch, marks)):
        warnings.append(BOTH_WAYS)
    habit: Habit = "first" if ":" in marks else "either"
    graph = graph_of_lists((each for _, each in lists), table.options, habit, warnings, weights)
    lost = ["the edges' weights"] * (has_weights and (not weights or weights.is_ignored))
    reading = Reading(graph, "adjlist", left_out=left_out + lost)
    is_table = mark is _SPACED_ARROW and table.is_spaced and not titles
    is_table &= all(len(parts) == 3 and len(parts[2].split()) > 1 for _, parts in lines)
    if table.options.reading or not spaces_separate:
        return reading
    if has_weights and not _end_in_weights(lines, is_told=True):
        reading.answer = _FIRST_ONLY._replace(remedy=_FIRST_ONLY.remedy * is_table)
        reading.doubts.append(Doubt("the last number may be a neighbour", [ADJACENCY_LIST]))
    elif is_table and not has_weights:
        reading.doubts.append(Doubt("each line has several words after its arrow", [_FIRST_ONLY]))
    return reading


def _weighed(
    weights: EdgeWeights, lists: list[Line], texts: dict[int, str], has_weights: bool
) -> list[Line]:
    """A line's last number, or its attributes as in `[weight=2]`, hold for each of its arcs."""
    rows, own = weights_apart([each for _, each in lists], arcs=True)
    for at, (line, each) in enumerate(lists):
        bare = _ATTRIBUTES.sub("", texts[line], 1).strip()
        given = _LAST_NUMBER.search(bare) if has_weights else None
        value = given[1] if given else attributes_in(texts[line][len(bare) :].partition("#")[0])
        weights.extend(own[at] if own else [value] * (len(each) - 1), line)
    return [(line, row) for (line, _), row in zip(lists, rows, strict=True)]


def _one_edge_a_line(text: Text, options: ReadOptions) -> Graph | None:
    """The commonest form is read at once, which is many times faster."""
    edges = _PLAIN_EDGE.findall(text.content)
    marks = {mark for _, mark, _ in edges}
    if len(edges) != sum(1 for _ in text.lines()) or (options.directed and "--" in marks):
        return None
    warnings = [DIRECTED] if "->" in marks else []
    return graph_of_lists((edge[::2] for edge in edges), options, "either", warnings)


def _spaces_separate(lines: list[Line]) -> bool:
    """They do unless a vertex has one in its name, or commas part the neighbours."""
    untupled = [[re.sub(r"\([^()]*\)", "t", part) for part in parts] for _, parts in lines]
    return not any(
        (len(parts) > 1 and " " in _unquoted(parts[0])) or re.search(r"[,;\t]", parts[-1])
        for parts in untupled
    )


def _end_in_weights(lines: list[Line], is_told: bool) -> bool:
    """Whether each has one neighbour and then a number, which is not a second neighbour."""
    heads = [parts[0] for _, parts in lines]
    tails = [_VALUE_AFTER.fullmatch(parts[-1]) for _, parts in lines if parts[1:] and parts[-1]]
    values = [tail[2] for tail in tails if tail]
    if not values or len(values) < len(tails):
        return False
    are_vertices = is_told or (len(set(heads)) == len(heads) and set(values) <= set(heads))
    return not (are_vertices and all(map(str.isdecimal, values)))


def _lists(
    lines: list[Line], spaces_separate: bool, has_weights: bool, directed: bool
) -> Iterable[Line]:
    for line, (first, *rest) in lines:
        if not rest and len(words_of(first)) > 1 and spaces_separate:
            raise Unreadable("this line lacks the mark that the others have", line)
        groups = [[_unquoted(label)] for label in [first, *rest[1:-1:2]]]
        if not all(label for (label,) in groups):
            raise Unreadable("a vertex is missing before a mark", line)
        if rest:
            weighted = _VALUE_AFTER.fullmatch(rest[-1]) if has_weights else None
            groups.append(_neighbours(weighted[1] if weighted else rest[-1], spaces_separate, line))
        yield line, groups[0]
        for (before, after), mark in zip(pairwise(groups), rest[::2], strict=True):
            runs_back = re.fullmatch("<-+|←", mark)
            if not runs_back:
                yield line, before + after
            if runs_back or (directed and (_LINE.fullmatch(mark) or _DOUBLE_ARROW.fullmatch(mark))):
                yield from ((line, [each, *before]) for each in after)


def _neighbours(tail: str, spaces_separate: bool, line: int) -> list[str]:
    if inner := _LIST.fullmatch(tail):
        tail = inner[1] or inner[2] or ""
    words = words_of(tail) if spaces_separate else [item.strip() for item in _ITEM.findall(tail)]
    for word in words:
        is_weight = is_number(word) and "." in word and not word.endswith(".0")
        if is_weight or re.search(r"^[\[{]|[\]}]$|^[^(]*\)$|^\([^)]*$|^[:=]$|\w\([\d.]+\)$", word):
            raise Unreadable(f"{shown(word)} is no plain vertex; save the graph as CSV", line)
    return [_unquoted(word) for word in words if word]


def _unquoted(word: str) -> str:
    return word[1:-1] if len(word) > 1 and word[0] == word[-1] and word[0] in "\"'" else word
