import subprocess
import sys
from collections import Counter
from importlib.metadata import version
from pathlib import Path

import pytest

import cyclecut
import cyclecut.solver

ROOT = Path(__file__).parents[2]
FOLDERS = ("api", "benchmarks", "cli", "client", "formats", "solver", "storage", "tests", "worker")


def printed_by(program):
    return subprocess.check_output([sys.executable, "-c", program], text=True).split()


def test_the_package_has_its_version_and_the_solvers_names():
    assert cyclecut.__version__ == version("cyclecut")
    assert cyclecut.__all__ == cyclecut.solver.__all__
    for name in cyclecut.__all__:
        assert getattr(cyclecut, name) is getattr(cyclecut.solver, name)
        assert name in dir(cyclecut)
    with pytest.raises(AttributeError, match="no attribute 'minimum_fsv'"):
        _ = cyclecut.minimum_fsv


def test_importing_the_package_loads_nothing_until_it_is_used():
    loaded = "print(*(name for name in sys.modules if name.startswith(('cyclecut', 'networkx'))))"
    assert printed_by(f"import sys, cyclecut; {loaded}") == ["cyclecut"]
    assert printed_by("import cyclecut; print(cyclecut.client.Client.__name__)") == ["Client"]


def test_no_folder_has_more_than_16_python_files():
    counts = Counter(path.parent for name in FOLDERS for path in (ROOT / name).rglob("*.py"))
    assert [folder for folder, count in counts.items() if count > 16] == []
