"""Type checkers need the client's keywords written out, so they are held to their declaration."""

from dataclasses import fields

from cyclecut.client.records import JobOptions
from cyclecut.solver.model.options import JobOptionKeywords, Options
from cyclecut.solver.model.parameters import parameters_of
from cyclecut.storage.results.filters import FilterKeywords, ResultFilter


def test_the_client_takes_and_reports_every_solver_option():
    declared = list(parameters_of(Options))
    assert set(JobOptionKeywords.__annotations__) == set(declared)
    assert [field.name for field in fields(JobOptions)] == declared


def test_the_client_takes_every_filter():
    assert list(FilterKeywords.__annotations__) == list(parameters_of(ResultFilter))
