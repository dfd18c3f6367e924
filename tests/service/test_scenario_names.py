"""Scenarios that would have the same name are told apart by what differs."""

import pytest

from pages.outbreak.names import names
from service.runs.run import Outcome, Run
from service.views.outbreak import VIEW


@pytest.mark.parametrize(
    ("pin", "expected"),
    [
        ({"pin.mean": 0.3, "pin.start": 0.3}, ["Doing nothing (R₀ 1.5)", "Doing nothing (R₀ 2)"]),
        ({"pin.stay": 4, "pin.volatility": 0.2}, ["Doing nothing (1)", "Doing nothing (2)"]),
    ],
)
def test_alike_scenarios_are_named_by_their_one_difference_or_else_numbered(pin, expected):
    run = Run.parse(VIEW, {"phi": "none"} | pin)
    assert names(Outcome(run, result=None)) == expected
