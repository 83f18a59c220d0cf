"""Everything public is documented in NumPy's style, with an example that runs."""

import dataclasses
import doctest
import inspect
import re

import networkx as nx
import pytest

import cyclecut
from cyclecut.client import Client
from cyclecut.client.records import JobOptions, RunningGraph, SizeCount
from cyclecut.functions.drawing import Drawing
from tests.compatibility.surface import keywords, public_objects
from tests.support.service import Service

# An object that has several names is tested once. Four classes are public as the types of values.
PUBLIC = {value: name for name, value in public_objects() if not name.endswith("__")}
PUBLIC |= {
    each: f"cyclecut.client.{each.__name__}" for each in (JobOptions, RunningGraph, SizeCount)
}
PUBLIC |= {Drawing: "Drawing", Drawing.save: "Drawing.save"}
CLIENT = {value: name for value, name in PUBLIC.items() if name.startswith("cyclecut.client")}
SOLVER = {cyclecut: "cyclecut"} | {
    value: name for value, name in PUBLIC.items() if value not in CLIENT
}


def documented(value):
    """The names that head the entries of a docstring's sections on parameters and attributes."""
    parts = re.split(r"^(.+)\n-+$", inspect.getdoc(value), flags=re.MULTILINE)
    sections = dict(zip(parts[1::2], parts[2::2], strict=True))
    text = "".join(
        sections.get(title, "") for title in ("Parameters", "Other Parameters", "Attributes")
    )
    entries = re.findall(r"^\**(\w[\w, ]*?)(?: : .*)?\n +\S", text, flags=re.MULTILINE)
    return {name for entry in entries for name in entry.split(", ")}


def run_example(value, name, **given):
    example = doctest.DocTestParser().get_doctest(inspect.getdoc(value), given, name, None, 0)
    outcome = doctest.DocTestRunner().run(example)
    assert outcome.attempted and not outcome.failed


@pytest.mark.parametrize("value", PUBLIC, ids=PUBLIC.get)
def test_every_parameter_and_field_is_explained(value):
    if dataclasses.is_dataclass(value):
        names = set(value.__annotations__)
    else:
        names = set(inspect.signature(getattr(value, "fget", value)).parameters) - {"self"}
    if value in (Client.submit, Client.results):  # The other methods refer to these two.
        *_, last = inspect.signature(value).parameters.values()
        names.update(keywords(value, last))
    assert documented(value) == names


@pytest.mark.parametrize("value", SOLVER, ids=SOLVER.get)
def test_the_solvers_examples(value):
    run_example(value, SOLVER[value])


@pytest.mark.queue
def test_the_clients_examples(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    with Service(tmp_path) as service, Client(service.url) as client:
        monkeypatch.setenv("CYCLECUT_URL", service.url)
        for value, name in CLIENT.items():
            run_example(value, name, client=client, nx=nx)
