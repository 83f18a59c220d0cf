"""Random questions about results, and their answers by plain computation over exported JSON."""

import json
import math
import operator
import random
from collections import Counter, defaultdict
from decimal import Decimal
from fractions import Fraction

import networkx as nx

NUMBERS = ["vertices", "edges", "fvs_size"] * 3 + ["fvs_weight", "lower_bound", "index"]
NUMBERS += ["min_degree", "max_degree", "girth", "components", "fas_size", "fas_weight"]
BOOLEANS = ["chordal_bipartite", "bipartite", "certified", "directed", "assumed", "arcs"]
GROUPED = [*NUMBERS, *BOOLEANS, "status", "method", "name", "source"]
LABELS = [0, 1, 10, "1", "a", "A", 'q"\\', "é, ü", "nul\0", "\\u0000", 1.5, 2**70, [1, "a"]]

_ARITHMETIC = {
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "/": operator.truediv,
    "//": operator.floordiv,
    "%": operator.mod,
}
_COMPARISONS = {
    "<": operator.lt,
    "<=": operator.le,
    "==": operator.eq,
    "!=": operator.ne,
    ">=": operator.ge,
    ">": operator.gt,
}
_FUNCTIONS = {"floor": math.floor, "ceil": math.ceil, "abs": abs, "-": operator.neg}


def _strict(function, *parts):
    def value(result):
        values = [part(result) for part in parts]
        try:
            found = None if None in values else function(*values)
        except ZeroDivisionError:
            return None
        return found if found is None or isinstance(found, bool) else Fraction(found)

    return value


def random_number(rng, depth):
    """Its text, and a function that gives its value for a result."""
    if depth == 0 or rng.random() < 0.2:
        if rng.random() < 0.6:
            name = rng.choice(NUMBERS)
            return name, _strict(Fraction, operator.itemgetter(name))
        text = rng.choice(["0", "1", "2", "3", "4", "7", "0.1", "2.5", "9" * 25])
        return text, lambda _: Fraction(text)
    (a, one), (b, other) = random_number(rng, depth - 1), random_number(rng, depth - 1)
    word = rng.choice([*_ARITHMETIC, *_ARITHMETIC, "floor", "ceil", "abs", "min", "max", "neg"])
    if word in _ARITHMETIC:
        return f"({a} {word} {b})", _strict(_ARITHMETIC[word], one, other)
    if word in ("min", "max"):
        return f"{word}({a}, {b})", _strict({"min": min, "max": max}[word], one, other)
    word = word.replace("neg", "-")
    return f"{word}({a})", _strict(_FUNCTIONS[word], one)


def random_condition(rng, depth=2):
    """As `random_number`. With false < null < true, `and` is the least and `or` the largest."""
    word = rng.choice(["field", "is null", *_COMPARISONS] + ["and", "or", "not"] * 2 * bool(depth))
    if word == "field":
        name = rng.choice(BOOLEANS)
        return name, operator.itemgetter(name)
    if word in ("and", "or", "not"):
        (a, one), (b, other) = random_condition(rng, depth - 1), random_condition(rng, depth - 1)
        if word == "not":
            return f"not ({a})", _strict(operator.not_, one)
        choose, order = min if word == "and" else max, [False, None, True].index
        return f"({a}) {word} ({b})", lambda it: choose(one(it), other(it), key=order)
    (a, one), (b, other) = random_number(rng, 2), random_number(rng, 1)
    if word == "is null":
        return f"{a} is null", lambda result: one(result) is None
    return f"{a} {word} {b}", _strict(_COMPARISONS[word], one, other)


def random_question(rng):
    """The filters, and the function of their condition."""
    text, holds = random_condition(rng) if rng.random() < 0.7 else (None, lambda _: True)
    filters = {
        "where": text,
        "group_by": ",".join(dict.fromkeys(rng.sample(GROUPED, rng.randint(1, 2)))),
        "largest": rng.random() < 0.3 or None,
        "contains": text_of(rng.choice(LABELS)) if rng.random() < 0.25 else None,
        "min_edges": rng.choice([None, None, 6]),
    }
    return {name: value for name, value in filters.items() if value is not None}, holds


def mixed_files():
    """By name: enough graph6 for the batch path, and graphs with odd labels and weights."""
    rng = random.Random(1)
    lines = [nx.to_graph6_bytes(graph, header=False) for graph in nx.graph_atlas_g()[:1253:9]]
    documents = []
    for number in range(40):
        labels = rng.sample([label for label in LABELS if label != rng.choice((1, "1"))], 6)
        labels = list({text_of(label): label for label in labels}.values())
        weights = rng.choice([[1], [1, 2, 0.1, 0.2, 3]])
        documents.append(
            {
                "graph": {"name": f"g{number % 3}"},
                "nodes": [{"id": label, "weight": rng.choice(weights)} for label in labels],
                "edges": [rng.choices(labels, k=2) for _ in range(rng.randrange(14))],
            }
        )
    return {
        "atlas.g6": b"".join(lines) + b"not a graph\n",
        "labelled.jsonl": "\n".join(map(json.dumps, documents)).encode(),
    }


def exact(text):
    return json.loads(text, parse_float=Decimal)


def text_of(label):
    return str(tuple(label) if isinstance(label, list) else label)


def _grouped(results, filters):
    names, groups = filters["group_by"].split(","), defaultdict(list)
    for result in results:
        groups[tuple(result[name] for name in names)].append(result)
    for key in sorted(groups, key=lambda key: [(value is None, value) for value in key]):
        yield dict(zip(names, key, strict=True)), groups[key]


def _sizes(results, name):
    return [result[name] for result in results if result[name] is not None]


def _members(result):
    arcs = ["->".join(map(text_of, arc)) for arc in result["fas"] or ()]
    return arcs or list(map(text_of, result["fvs"] or ()))


def matching(results, filters, holds):
    found = [result for result in results if holds(result)]
    if "min_edges" in filters:
        found = [result for result in found if (result["edges"] or 0) >= filters["min_edges"]]
    if "contains" in filters:
        found = [it for it in found if filters["contains"] in _members(it)]
    if "largest" not in filters:
        return found
    largest = set()
    for _, members in _grouped(found, filters):
        for name in "fvs_size", "fas_size":
            size = max(_sizes(members, name), default=-1)
            largest |= {id(result) for result in members if result[name] == size}
    return [result for result in found if id(result) in largest]


def group_rows(results, filters):
    kinds = ["fvs_size"] + ["fas_size"] * any(result["arcs"] for result in results)
    rows = []
    for key, members in _grouped(results, filters):
        row = {**key, "count": len(members), "with_largest": 0}
        for name in kinds:
            sizes = _sizes(members, name)
            row[f"least_{name}"] = min(sizes, default=None)
            row[f"largest_{name}"] = max(sizes, default=None)
            row["with_largest"] += sizes.count(max(sizes, default=None))
        rows.append(row | {"bounded": sum(result["status"] == "bounded" for result in members)})
    return rows


def assert_vertex_rows(rows, results, filters):
    for key, members in _grouped(results, filters):
        counts = Counter(text for result in members for text in _members(result))
        own, rows = rows[: len(counts)], rows[len(counts) :]
        assert {row["vertex"]: row["sets"] for row in own} == counts
        assert [row["sets"] for row in own] == sorted(counts.values(), reverse=True)
        for row in own:
            assert key.items() <= row.items()
            assert float(row["share"]) == row["sets"] / len(_sizes(members, "lower_bound"))
    assert rows == []
