"""No range on any page has ends that read alike, or that stand in the wrong order."""

import re

import pytest
from hypothesis import given
from hypothesis import strategies as st

from components.amounts import Amounts
from components.measure_wording import cut_range
from components.page import PAGES
from components.wording import count, number, range_text, with_range
from service.runs.run import Run
from service.scenarios.disease import DISEASE
from service.views import VIEWS

pytestmark = pytest.mark.usefixtures("no_second_start")
NUMBER = r"−?\d(?:[\d,]*\d)?(?:\.\d+)?"
UNIT = r"%| million| billion| days?| months?"
RANGE = re.compile(
    rf"(?<![\w.,/-])(?P<low>{NUMBER})(?P<low_unit>{UNIT})? to (?P<high>{NUMBER})(?P<high_unit>{UNIT})?(?![\d/-]|[.,]\d)"
)
REPEATED = re.compile(rf"(?<![\d.,])({NUMBER}%?) \(\1\)")
# "From 30 to 10" tells of a change, and a day's number before a month is no amount.
OF_A_CHANGE = re.compile(r"(from|[A-Z][a-z]{2}) $")
TIMES = {" million": 1e6, " billion": 1e9}


def size_of(digits, unit):
    return float(digits.replace(",", "").replace("−", "-")) * TIMES.get(unit, 1)


def faults_in(text):
    faults = [found[0] for found in REPEATED.finditer(text)]
    for found in RANGE.finditer(text):
        low = size_of(found["low"], found["low_unit"])
        high = size_of(found["high"], found["high_unit"])
        is_backwards = low > high and not OF_A_CHANGE.search(text[: found.start()])
        if low == high or is_backwards:
            faults.append(found[0])
    return faults


def faults_anywhere(part):
    """In every text of a reply, however deep."""
    if isinstance(part, str):
        return [(fault, part) for fault in faults_in(part)]
    if isinstance(part, dict):
        return faults_anywhere(list(part.values()))
    return [fault for each in part for fault in faults_anywhere(each)] if isinstance(part, list) else []


def scenarios_of(view):
    """Each preset, and each disease where the page has them, with few futures."""
    keys = VIEWS[view].scenario.declared()
    cheap = {name: few for name, few in (("paths", 200), ("sets", 16)) if name in keys}
    yield from (preset.values | cheap for preset in VIEWS[view].presets)
    if view == "outbreak":
        yield from ({"disease": name} | cheap for name, _ in DISEASE.options)
        yield {"mean": 0.26, "doubt": 0.005} | cheap


@pytest.mark.parametrize("view", VIEWS)
def test_every_range_on_a_page_has_two_ends_in_order(client, view):
    for values in scenarios_of(view):
        reply = client.post(f"/_epifan/show/{view}", json={"values": values, "before": {}, "draft": True})
        assert faults_anywhere(reply.json["display"]) == [], values


@pytest.mark.parametrize("view", ["forecast", "outbreak", "plan"])
def test_so_has_every_range_among_a_briefs_inputs(client, view):
    for values in scenarios_of(view):
        grounds = PAGES[view].brief.rests_on(Run.parse(VIEWS[view], values))
        assert faults_anywhere([each.inputs for each in grounds]) == [], values


@pytest.mark.parametrize(
    "text", ["infects 1.3 to 1.3 others", "(20% to 20%)", "9 to 4 beds", "2 million to 900", "5 (5)"]
)
def test_the_sweep_catches_what_it_is_for(text):
    assert faults_in(text)


@given(st.floats(0, 1e10), st.floats(0.9, 1.1), st.sampled_from([count, lambda value: number(value, 2)]))
def test_two_near_numbers_make_a_sound_range_in_either_order(value, factor, write):
    ends = (value + 0.01, factor * value + 0.01)
    spread = range_text(*ends, write)
    assert spread == range_text(*reversed(ends), write)
    assert faults_in(with_range(write(sum(ends) / 2), spread)) == []


def test_ends_that_round_alike_are_one_number():
    assert cut_range(0.201, 0.204) == "20%"
    assert Amounts("cases").around(0, 0, 0.2) == "0"
    assert Amounts("cases", "per_100000").around(1.31, 1.32, 1.33) == "1.3 per 100,000"
    assert Amounts("cases").around(220, 370, 600) == "370 (220 to 600)"
