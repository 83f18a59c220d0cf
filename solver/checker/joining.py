"""Joins the checker's files into one module. setup.py runs this before anything is installed."""

import ast
from collections import defaultdict
from pathlib import Path

FOLDER = Path(__file__).parent
PACKAGE = "cyclecut.solver.checker."
APART = "verdict"  # Pickles name this module, so it is imported and never joined.


def joined(root: str, comment: str = "") -> str:
    """The module `root`, after all of the checker that it imports, each with its own comments."""
    sections: dict[Path, str] = {}
    imported: defaultdict[str, set[str]] = defaultdict(set)  # `import x` has no names for x.

    def add(path: Path) -> None:
        lines = path.read_text("utf-8").splitlines(keepends=True)
        for statement in ast.parse("".join(lines)).body:
            if isinstance(statement, ast.Import):
                imported.update({alias.name: set() for alias in statement.names})
            elif not isinstance(statement, ast.ImportFrom):
                continue
            elif (other := _file_of(statement, path)) is None:
                module = "." * statement.level + str(statement.module)
                imported[module] |= {alias.name for alias in statement.names}
            elif other not in sections:
                add(other)
            for line in range(statement.lineno - 1, statement.end_lineno or 0):
                lines[line] = ""
        title = f" {path.relative_to(FOLDER).as_posix()} ".center(98, "=")
        sections[path] = f"# {title}\n{''.join(lines).strip()}\n"

    add(FOLDER / f"{root}.py")
    imported.pop("__future__", None)
    head = [
        f"from {module} import {', '.join(sorted(names))}" if names else f"import {module}"
        for module, names in sorted(imported.items(), key=lambda item: (bool(item[1]), item[0]))
    ]
    head.insert(0, f"{comment}from __future__ import annotations\n")
    return "\n\n".join(["\n".join(head) + "\n", *sections.values()])


def _file_of(statement: ast.ImportFrom, importer: Path) -> Path | None:
    """None unless it imports a file that is to be joined."""
    module = str(statement.module)
    if module == APART or not (statement.level or module.startswith(PACKAGE)):
        return None
    folder = importer.parent if statement.level else FOLDER
    return folder.joinpath(*module.removeprefix(PACKAGE).split(".")).with_suffix(".py")
