"""Runs a kernel's source in the interpreter, where integers have no size limit."""

from __future__ import annotations

import importlib.util
from collections.abc import Sequence
from functools import cache
from pathlib import Path
from types import ModuleType

# Leaves room for the sum of a few totals in a signed 64-bit integer.
MACHINE_TOTAL = 1 << 60


def fits_machine_integers(weights: Sequence[int] | None) -> bool:
    return weights is None or sum(weights) < MACHINE_TOTAL


def is_compiled(kernel: ModuleType) -> bool:
    return not str(kernel.__file__).endswith(".py")


@cache
def interpreted(kernel: ModuleType) -> ModuleType:
    """A second copy of a compiled module, loaded from the source that ships beside it."""
    source = Path(str(kernel.__file__)).with_name(kernel.__name__.rpartition(".")[2] + ".py")
    spec = importlib.util.spec_from_file_location(kernel.__name__, source)
    assert spec is not None and spec.loader is not None
    module = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(module)
    return module
