"""The command of the single-file checker."""

import sys

from .proof_file import ProofFile
from .refusal import REFUSALS, reason_for


def main(paths: list[str]) -> int:
    """The exit status: 0 if all that the files state is proved, 1 if not, and 2 for wrong use."""
    status = 0
    for path in paths:
        try:
            with open(path, "rb") as file:
                lines = [*ProofFile(file.read(), lambda share: None).statement, f"{path}: accepted"]
        except OSError as error:
            lines, status = [f"{path}: {error.strerror}"], 2
        except REFUSALS as error:
            lines, status = [f"{path}: REFUSED: {reason_for(error)}"], 1
        sys.stdout.buffer.write("\n".join([*lines, ""]).encode(errors="backslashreplace"))
    if not paths:
        print("usage: python check.py NAME.proof ...", file=sys.stderr)
    return status if paths else 2


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
