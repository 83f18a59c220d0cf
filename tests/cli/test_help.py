import re

import pytest
import typer.main

from cyclecut.cli.main import app


def commands(command, path=()):
    yield path, command
    for name, inner in getattr(command, "commands", {}).items():
        yield from commands(inner, (*path, name))


COMMANDS = dict(commands(typer.main.get_command(app)))


@pytest.mark.parametrize("path", COMMANDS, ids=" ".join)
def test_help_explains_each_option_and_prints_no_huge_number(command, path):
    done = command(*path, "--help")
    assert done.status == 0
    assert not re.search(r"\d{7}", done.out)
    for parameter in COMMANDS[path].params:
        assert len((parameter.help or "").split()) >= 3, parameter.name
