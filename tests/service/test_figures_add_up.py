"""A reader with a pencil checks the text of the Outbreak page and its brief."""

import random
import re
from decimal import Decimal

import pytest
from hypothesis import given
from hypothesis import strategies as st

from pages.outbreak.cells import in_full
from pages.outbreak.display import show
from pages.outbreak.names import as_shown
from service.runs.run import Run
from service.views.outbreak import VIEW

pytestmark = pytest.mark.usefixtures("no_second_start")
NUMBER = r"\d[\d,]*(?:\.\d+)?(?: [mb]illion)?"
SIZES = {"": 1, "million": 10**6, "billion": 10**9}
SIMULATED_WAVE = {"counts": "12,15,22,30,45,60,95,130,190,260", "period": "weekly", "horizon": 120}
SITUATIONS = (
    {},
    {"population": 3e8, "beds": 4e5},
    {"disease": "covid_2020", "horizon": 200},
    {"individuals": "yes", "population": 2000, "infected": 1 / 2000, "fatality": 0.02, "beds": 10},
    SIMULATED_WAVE | {"counts_are": "admissions", "beds": 500},
    SIMULATED_WAVE | {"counts_are": "deaths", "population": 2e7},
)


def read(text):
    digits, _, word = re.search(NUMBER, text).group().partition(" ")
    return Decimal(digits.replace(",", "")) * SIZES[word]


def averted_in(text):
    if text in ("Much the same", "No change"):
        return 0
    return -read(text) if "more" in text else read(text)


def display_of(keys):
    return show(as_shown(Run.parse(VIEW, {"paths": 100} | keys)).compute())


def drawn_display(seed):
    luck = random.Random(seed)
    unit = luck.choice([1e-6, 1, 1000])
    keys = {
        "seed": seed + 1,
        "measures": f"Cut:{luck.randint(0, 40)}:{luck.randint(50, 300)}:{luck.randint(5, 70)}",
        "pin.measures": "",
        "pin.campaigns": f"Doses:0:40:{luck.randint(1, 80)}",
        "pin2.measures": "",
        "pin2.triggers": f"Rule:cases:{luck.choice([5, 500])}:3:{luck.randint(20, 70)}",
        "dose_cost": unit * luck.uniform(1, 50),
        "day_costs": f"Cut:{unit * luck.uniform(1e3, 1e6)},Rule:{unit * luck.uniform(1e3, 1e6)}",
        "bed_day_cost": unit * luck.choice([0, 900]),
    }
    return display_of(SITUATIONS[seed % len(SITUATIONS)] | keys)


def rows_of(display):
    rows = display.tables["comparison"].rows
    return {label.splitlines()[0].removesuffix(", if it takes off"): cells for label, *cells in rows}


def columns_of(display):
    table = display.digest.table
    headings = [heading.removesuffix(", if it takes off") for heading in table.columns]
    return dict(zip(headings, zip(*table.rows, strict=True), strict=True))


def check_cost_per_death(shown, extra, averted):
    if averted <= 0:
        assert shown == "None averted"
    elif extra < 0:
        assert shown.startswith("Saves money")
    else:
        assert read(shown) == Decimal(f"{float(extra / averted):.2g}")


@pytest.mark.parametrize("seed", range(36))
def test_every_difference_is_that_of_the_figures_shown(seed):
    display = drawn_display(seed)
    rows = rows_of(display)
    brief = columns_of(display)
    places = [place for place, cell in enumerate(rows["Deaths"]) if cell != "–"]
    deaths = {place: read(rows["Deaths"][place]) for place in places}
    for place in places[1:]:
        for name in ("Infections", "Deaths", "Peak beds"):
            assert averted_in(rows[f"{name} averted"][place]) == read(rows[name][0]) - read(rows[name][place])
        extra = read(brief["Cost"][place]) - read(brief["Cost"][0])
        assert read(rows["Cost"][place]) == read(brief["Cost"][place])
        assert read(rows["Extra cost"][place]) == abs(extra)
        assert read(brief["Deaths"][place]) == deaths[place]
        for shown in (rows["Cost per death averted"], brief["Cost per death averted"]):
            check_cost_per_death(shown[place], extra, deaths[0] - deaths[place])

    if 3 in places:
        assert averted_in(display.comparison.value) == deaths[0] - deaths[3]
    toll = rf"({NUMBER}) (reported )?deaths?(?: \([^)]*\))?: ({NUMBER} \w+) than doing nothing"
    if " than doing nothing" in display.answer:
        own, reported, change = re.search(toll, display.answer).groups()
        row = rows["Reported deaths, in all" if reported else "Deaths"]
        assert (read(own), averted_in(change)) == (read(row[3]), read(row[0]) - read(row[3]))
    fewest = rf"“([^”]+)” has the fewest deaths[^:]*: ({NUMBER}) fewer than “?([^”.]+)"
    if "fewest deaths" in display.digest.sentence:
        best, change, other = re.search(fewest, display.digest.sentence).groups()
        by_name = {display.names[place].lower(): count for place, count in deaths.items()}
        assert by_name[best.lower()] == min(deaths.values()) == by_name[other.lower()] - read(change)
    if chances := re.search(r"fizzles out is ([\d.]+)%, and that it takes off ([\d.]+)%", display.answer):
        assert sum(map(Decimal, chances.groups())) == 100


@given(st.integers(0, 10**15), st.integers(-9, 9))
def test_no_digit_of_a_difference_is_lost(digits, power):
    value = Decimal(digits).scaleb(power)
    assert read(in_full(value)) == value


def test_what_has_no_price_never_passes_for_free():
    display = display_of({"dose_cost": 10, "pin.campaigns": "Doses:0:30:50"})
    brief = columns_of(display)
    assert brief["Cost"] == (
        "0",
        "At least 5 million\nno price for “Distancing”",
        "Unknown\nno price for “Distancing”",
    )
    assert "Cost per death averted" not in brief
    assert "Costs leave out bed-days" in display.digest.table.summary
    assert brief["What it takes"] == ("Nothing", "150 days restricted\n500,000 doses", "150 days restricted")


def test_no_cost_is_shown_without_prices():
    display = display_of({})
    assert "cost" not in repr([display.digest.table, display.tables]).lower()
