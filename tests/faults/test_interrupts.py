"""Ctrl-C at any moment ends a command with its status, no traceback, and nothing left behind."""

import signal
import subprocess
from contextlib import suppress

import networkx as nx
import psutil
import pytest

from cyclecut.storage.database import Database
from tests.support.servers import wait_until
from tests.support.service import COMMAND, environment

# Each line arranges for Ctrl-C at one place of `cyclecut backup`.
PLACES = {
    "an import": "sys.addaudithook(lambda e, a: e == 'import' and a[0] == 'typer' and ctrl_c())",
    "the connection pool": "sqlalchemy.event.listen(sqlalchemy.Pool, 'reset', ctrl_c)",
    "a finalizer": "gzip.GzipFile = in_a_finalizer",
    "a callback of SQLite's": "gzip.GzipFile = in_a_callback",
}
PROGRAM = """
import gzip, runpy, signal, sqlite3, sys, time, sqlalchemy

def ctrl_c(*_):
    signal.raise_signal(signal.SIGINT)

def in_a_finalizer(*_):
    type("Doomed", (), {"__del__": ctrl_c})()
    time.sleep(60)

def in_a_callback(*_):
    connection = sqlite3.connect(":memory:")
    connection.set_progress_handler(ctrl_c, 1)
    connection.execute("SELECT 1")

%s
runpy.run_module("cyclecut.cli", run_name="__main__")
"""


@pytest.mark.parametrize("place", PLACES)
def test_a_backup_ends_quietly_wherever_it_is_interrupted(tmp_path, place):
    Database(f"sqlite:///{tmp_path}/home/cyclecut.db").close()
    command = [COMMAND[0], "-c", PROGRAM % PLACES[place], "backup", tmp_path / "backup"]
    done = subprocess.run(command, env=environment(tmp_path / "home"), capture_output=True)
    assert (done.returncode, done.stderr.decode()) == (130, "")
    assert [path.name for path in tmp_path.iterdir()] == ["home"]


def test_a_long_layout_is_given_up_and_not_waited_for(tmp_path):
    """The layout is frozen, so a command that waited for it would never end."""
    nx.write_edgelist(nx.gnm_random_graph(2000, 8000, seed=1), tmp_path / "g.edges", data=False)
    arguments = ["solve", "g.edges", "--only-chordal-bipartite", "--output", "g.svg"]
    with psutil.Popen(
        [*COMMAND, *arguments], cwd=tmp_path, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE
    ) as command:

        def layouts():
            assert command.poll() is None
            with suppress(psutil.Error):
                return [it for it in command.children() if "graphviz" in " ".join(it.cmdline())]
            return []

        (layout,) = wait_until(layouts, "the layout")
        # Until it has been given its graph, it is not yet being waited for, and ends by itself.
        wait_until(lambda: layout.cpu_times().user > 0.3, "the layout to be under way")
        layout.suspend()
        command.send_signal(signal.SIGINT)
        assert (command.communicate(timeout=60)[1], command.returncode) == (b"", 130)
    assert not layout.is_running()
    assert [path.name for path in tmp_path.iterdir()] == ["g.edges"]
