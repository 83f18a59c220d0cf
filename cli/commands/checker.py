"""`cyclecut checker`: the checker as one plain Python file."""

from pathlib import Path
from typing import Annotated

import typer

from cyclecut.cli.display.terminal import write
from cyclecut.cli.errors import CommandError, WrongUse


def checker(
    proof: Annotated[
        Path | None,
        typer.Argument(
            metavar="[NAME.proof]", help="Leave out all that this proof does not need, for reading."
        ),
    ] = None,
) -> None:
    """Print the checker of proof files as one Python file, which needs no package.

    Save it as check.py. Anyone can then run `python check.py NAME.proof`.
    """
    from cyclecut.solver.checker import check_proof
    from cyclecut.solver.checker.single_file import checker_source, checker_source_for

    if proof is None:
        write(checker_source().encode())
        return
    if not proof.exists() or proof.is_dir():
        raise WrongUse(f"{proof}: no such file")
    data = proof.read_bytes()
    if (reason := check_proof(data).verdict.reason) is not None:
        raise CommandError(f"{proof}: refused: {reason}")
    write(checker_source_for(data).encode())
