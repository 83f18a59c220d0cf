"""The JSON of pydeps and pipdeptree. An arc runs from a module or a package to what it needs."""

from collections.abc import Collection
from itertools import chain
from typing import Any

from cyclecut.formats.building import DIRECTED, GraphBuilder
from cyclecut.formats.options import ReadOptions
from cyclecut.formats.parsed import Reading
from cyclecut.formats.readings.labels import find_twins
from cyclecut.formats.record import Unreadable
from cyclecut.formats.weights import EdgeWeights
from cyclecut.solver.model.diagnostics import Diagnostic

from .graphs import describe

_IMPORTS = ("imports", "imported_by")
_CUT_CYCLES = Diagnostic(
    "left-out",
    "older versions of pipdeptree leave out of a tree the dependencies that close a cycle; "
    "`pipdeptree --json` lists them all",
)


def is_pydeps(value: Any) -> bool:
    """Whether it maps modules to records in which only the imports are lists."""
    records = value.values() if isinstance(value, dict) else ()
    return all(
        isinstance(record, dict)
        and all(
            isinstance(field, list) == (key in _IMPORTS) and not isinstance(field, dict)
            for key, field in record.items()
        )
        for record in records
    ) and any(
        not record.keys().isdisjoint(_IMPORTS) or record.keys() >= {"name", "bacon"}
        for record in records
    )


def read_pydeps(modules: dict[str, dict[str, Any]], options: ReadOptions) -> Reading:
    arcs: dict[tuple[str, str], None] = {}
    for module, record in modules.items():
        imported, importers = (record.get(key, []) for key in _IMPORTS)
        if not all(isinstance(name, str) for name in imported + importers):
            raise Unreadable("pydeps' `imports` and `imported_by` must be lists of names")
        arcs.update(((module, other), None) for other in imported)
        arcs.update(((other, module), None) for other in importers)
    return _reading(modules, modules, arcs, options, "it has the fields of pydeps")


def is_pipdeptree(value: Any) -> bool:
    first = value[0] if isinstance(value, list) and value else None
    if not isinstance(first, dict) or "dependencies" not in first:
        return False
    package = first.get("package", first)
    return isinstance(package, dict) and ("package_name" in package or "key" in package)


def read_pipdeptree(entries: list[Any], options: ReadOptions) -> Reading:
    """With `--json`, an entry has its `package`. With `--json-tree`, it is a package itself."""
    packages: dict[str, dict[str, Any]] = {}
    listed: dict[str, None] = {}
    arcs: dict[tuple[str, str], None] = {}
    may_cut_cycles = "package" not in entries[0]
    waiting: list[tuple[str | None, Any]] = [(None, entry) for entry in reversed(entries)]
    while waiting:
        parent, entry = waiting.pop()
        package = entry.get("package", entry) if isinstance(entry, dict) else None
        key = package.get("key", package.get("package_name")) if isinstance(package, dict) else None
        if not isinstance(key, str) or not isinstance(entry.get("dependencies", []), list):
            raise Unreadable("each of pipdeptree's packages needs a `key`, and a list of its needs")
        packages.setdefault(key, package or {})
        if parent is None:
            listed[key] = None
        else:
            arcs[parent, key] = None
        if entry.get("repeated") is True:  # A version that marks these keeps every dependency.
            may_cut_cycles = False
        waiting += ((key, each) for each in reversed(entry.get("dependencies", [])))
    reading = _reading(packages, listed, arcs, options, "it has the fields of pipdeptree")
    reading.warn([_CUT_CYCLES] if may_cut_cycles else [])
    return reading


def _reading(
    records: dict[str, dict[str, Any]],
    listed: Collection[str],
    arcs: dict[tuple[str, str], None],
    options: ReadOptions,
    evidence: str,
) -> Reading:
    """`listed` has the names with an entry of their own, at the top of the document."""
    builder = GraphBuilder(options.directed, options.label, EdgeWeights.of(options))
    builder.warn(DIRECTED)
    for name in records:
        builder.declare(name)
    describe(builder, list(records.items()))
    for tail, head in arcs:
        builder.add_edge(tail, head)
    twins = find_twins(list(dict.fromkeys(chain(listed, *arcs))))
    if twins and twins[1] not in listed:
        template = "{other!q} has no entry of its own, and was not taken for {one!q}"
        builder.warn(Diagnostic("assumed-meaning", template, one=twins[0], other=twins[1]))
    return Reading(builder.build(), "json", evidence)
