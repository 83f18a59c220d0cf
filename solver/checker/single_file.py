"""The checker as one file that needs only the standard library: whole, or cut down to one proof."""

import ast
import re
import sys
from collections.abc import Iterator
from types import FrameType
from typing import Any

from .joining import joined

COMMENT = '''"""Checks a proof about a feedback vertex or arc set:  python check.py NAME.proof

It needs Python 3.9 or later, and no package. It prints what was proved, of which graph. The exit
status is 0 only if all that the file states is proved. Start to read at `main`, at the end.
{scope}
`cyclecut checker` joined this file from cyclecut's source, which is under the MIT licence.
"""

'''
CUT_DOWN = """
This copy has only the functions that one proof needs. Another proof may need one that is left out,
and then ends with a NameError or an AttributeError, and the exit status 1.
"""


def checker_source() -> str:
    return joined("script", COMMENT.format(scope=""))


def checker_source_for(proof: bytes) -> str:
    """Without the functions that this proof, which must be valid, never calls.

    Leaving one out cannot make the rest accept more: no class here inherits a method, and nothing
    catches the error of a missing name. A class goes whole unless its `__init__` stays.
    """
    source = joined("script", COMMENT.format(scope=CUT_DOWN))
    module, called = ast.parse(source), _first_lines_of_called_functions(source, proof)
    functions = {function.lineno: function for function in _functions(module)}
    # The functions that word a refusal stay too, so that an altered file gets its reason.
    kept = [function for line, function in functions.items() if line in called]
    raised = [node for each in kept for node in ast.walk(each) if isinstance(node, ast.Raise)]
    wanted = _names(*raised) | {"main", "reason_for"}
    called |= {line for line, function in functions.items() if function.name in wanted}
    unused: list[ast.stmt] = [each for line, each in functions.items() if line not in called]
    for node in module.body:
        if isinstance(node, ast.ClassDef):
            starts = [each.lineno for each in _functions(node) if each.name == "__init__"]
            unused += [node] if not called.issuperset(starts) else []
    source = _without(source, unused)
    while unused := _unused_names(ast.parse(source)):
        source = _without(source, unused)
    empty_section = r'(?m)^# =+ .* =+\n"""(?:(?!""")[\s\S])*"""\s*(?=^# =+ )'
    return re.sub(r"\n{4,}", "\n\n\n", re.sub(empty_section, "", source))


def _first_lines_of_called_functions(source: str, proof: bytes) -> set[int]:
    called: set[int] = set()
    names: dict[str, Any] = {"__name__": "check"}

    def note(frame: FrameType, event: str, argument: object) -> None:
        if frame.f_globals is names:
            called.add(frame.f_code.co_firstlineno)

    earlier = sys.gettrace()
    sys.settrace(note)
    try:
        exec(source, names)
        names["ProofFile"](proof, lambda share: None)
    finally:
        sys.settrace(earlier)
    return called


def _functions(scope: ast.Module | ast.ClassDef) -> Iterator[ast.FunctionDef]:
    """Those at the top level, and the methods."""
    for node in scope.body:
        if isinstance(node, ast.FunctionDef):
            yield node
        elif isinstance(node, ast.ClassDef):
            yield from _functions(node)


def _names(*nodes: ast.AST) -> set[str]:
    """The names and attributes that they read."""
    return {
        each.id if isinstance(each, ast.Name) else each.attr
        for node in nodes
        for each in ast.walk(node)
        if isinstance(each, ast.Name | ast.Attribute) and isinstance(each.ctx, ast.Load)
    }


def _unused_names(module: ast.Module) -> list[ast.stmt]:
    """The assignments and the imports of which no name is read."""
    read = _names(module) | {"annotations"}
    unused: list[ast.stmt] = []
    for node in module.body:
        if isinstance(node, ast.Assign):
            names = [each.id for each in ast.walk(node.targets[0]) if isinstance(each, ast.Name)]
        else:
            names = [alias.name for alias in getattr(node, "names", ())]
        if names and read.isdisjoint(names):
            unused.append(node)
    return unused


def _without(source: str, statements: list[ast.stmt]) -> str:
    """Each goes with the comments right above it, and a method with its blank line."""
    lines = source.splitlines(keepends=True)
    gone: set[int] = set()
    for statement in statements:
        first = statement.lineno - 1
        while lines[first - 1].lstrip().startswith("#"):
            first -= 1
        is_method = statement.col_offset > 0
        gone.update(range(first - is_method, statement.end_lineno or 0))
    return "".join([line for number, line in enumerate(lines) if number not in gone])
