"""Files of rates and shares: which unit they are read in, and what is never done to a rate."""

from datetime import date, timedelta
from pathlib import Path

import pytest

from pages.forecast.preview import what_is_read
from service.casefiles.choices import Choices
from service.casefiles.files import CaseFile
from service.errors import InputError

WEEKS = [date(2025, 1, 4) + timedelta(7 * week) for week in range(40)]
WHOLE = [12, 31, 25, 44, 38, 59, 47, 33, 36, 21]
RATES = [1.2, 3.1, 2.5, 4.4, 3.8, 5.9, 4.7, 3.3, 3.6, 2.1]
SMALL = [0.12, 0.31, 0.25, 0.44, 0.38, 0.59, 0.47, 0.33, 0.36, 0.21]
SEVENTHS = [round(count / 7, 2) for count in (1, 3, 2, 4, 3, 6, 5, 2, 3, 1)]


def table(header, cells, days=WEEKS):
    return "\n".join([f"date;{header}", *(f"{day};{cell}" for day, cell in zip(days, cells, strict=False))])


def regions(**series):
    rows = [f"{day};{name};{rate}" for name, rates in series.items() for day, rate in zip(WEEKS, rates, strict=False)]
    return "\n".join(["date;region;percent", *rows])


def case_file(text, *where, **keys):
    return CaseFile(text.encode(), Choices.parse(keys), list(where))


def read(text, *where, **keys):
    return case_file(text, *where, **keys).read()[0].reading


def refusal(text, *where, **keys):
    with pytest.raises(InputError) as raised:
        read(text, *where, **keys)
    return raised.value


@pytest.mark.parametrize(
    ("header", "cells", "unit"),
    [
        ("ILI per 100,000", RATES, "per_100000"),
        ("cases_per100k", WHOLE, "per_100000"),
        ("Fälle je 100.000 Einwohner", SMALL, "per_100000"),
        ("taux pour 100 000", RATES, "per_100000"),
        ("casi per 1000 assistiti", RATES, "per_1000"),
        ("% ILI", RATES, "percent"),
        ("pct_visits", WHOLE, "percent"),
        ("porcentaje", RATES, "percent"),
        ("positivity", RATES, "percent"),
        ("Positivenanteil", SMALL, "proportion"),
        ("value", [f"{rate}%" for rate in SMALL], "percent"),
        ("value", SMALL, "proportion"),
        ("unit;value", [f"per 100,000;{rate}" for rate in RATES], "per_100000"),
        ("weekly_rate", RATES, ""),
        ("Inzidenz", SMALL, ""),
        ("percent", SMALL, ""),
        ("proportion", RATES, ""),
        ("cases per million", RATES, ""),
        ("cases per 1,000,000", RATES, ""),
        ("cases per 10,000", RATES, ""),
        ("cases per 100k", [*RATES, -0.4], ""),
    ],
)
def test_a_rate_is_inferred_or_left_open_with_one_warning(header, cells, unit):
    reading = read(table(header, cells))
    assert reading.choices.unit == unit
    assert reading.summary["unit"] == (unit or None)
    assert len(reading.warnings) == 1
    assert "unit" in reading.warnings[0]
    assert (reading.unit_question is None) == bool(unit)


@pytest.mark.parametrize(
    ("header", "cells", "warnings"),
    [
        ("cases", WHOLE, 0),
        ("incidence", WHOLE, 0),
        ("cases", [0, 1, 1, 0, 1, 0, 0, 1], 0),
        ("rate", WHOLE, 1),
        ("cases (95% complete)", WHOLE, 1),
        ("cases", RATES, 1),
        ("cases per day", RATES, 1),
        ("deaths", SEVENTHS, 1),
        ("deaths_7day_avg", SMALL, 1),
    ],
)
def test_counts_and_their_averages_stay_counts(header, cells, warnings):
    reading = read(table(header, cells))
    assert (reading.choices.unit, len(reading.warnings)) == ("count", warnings)


@pytest.mark.parametrize(("whole", "unit"), [(1, "proportion"), (100, "percent"), (100_000, "per_100000")])
def test_two_other_columns_settle_the_unit(whole, unit):
    cells = [f"{part};{9001 + 13 * part};{whole * part / (9001 + 13 * part):.4f}" for part in WHOLE]
    assert read(table("a;b;c", cells), value_column="c").choices.unit == unit


def test_a_title_gives_the_unit_only_where_the_header_does_not():
    title = "Consultations per 100,000 people\n\n"
    assert read(title + table("rate", RATES)).choices.unit == "per_100000"
    assert read(title + table("% positive", RATES)).choices.unit == "percent"
    assert read(title + table("cases", WHOLE)).choices.unit == "count"


def test_the_api_answers_with_the_unit(client):
    share = (Path(__file__).parents[1] / "case_files/share_of_visits.csv").read_bytes()
    summary = client.post("/api/v1/cases", data=share).json["summary"]
    assert (summary["unit"], summary["peak"]) == ("proportion", 0.032)
    reply = client.post("/api/v1/cases", data=table("rate", RATES)).json
    assert (reply["scenario"]["unit"], reply["summary"]["unit"], reply["series"]["cases"]) == ("", None, RATES)


def test_a_given_unit_picks_its_column_and_gets_no_warning():
    text = table("cases;weekly_rate", [f"{count};{rate}" for count, rate in zip(WHOLE, RATES, strict=True)])
    reading = read(text, unit="per_1000")
    assert (reading.counts.tolist(), reading.warnings, reading.remarks) == (RATES, [], [])
    assert read(text).counts.tolist() == WHOLE


@pytest.mark.parametrize(("cell", "said"), [(104.5, "104.5 in “ili” is above 100"), (-1, "-1 in “ili” is negative")])
def test_a_value_outside_the_unit_is_refused_with_its_row(cell, said):
    error = refusal(table("ili", [*RATES, cell]), unit="percent")
    assert error.key == "unit"
    assert error.message.startswith(f"Row 12: {said}")
    assert "percent" not in error.options


def test_rates_are_never_added_up():
    text = regions(North=RATES, South=RATES[::-1])
    for where in ([], ["region=*"], ["region=North", "region=South"]):
        assert refusal(text, *where).options == ["region=North", "region=South"]
    assert read(regions(North=WHOLE, Total=RATES, South=SMALL), "region=*").counts.tolist() == RATES
    repeated = f"{table('percent', RATES)}\n{WEEKS[0]};7.5"
    assert refusal(repeated, repeats="add").options == ["last"]
    assert read(repeated, repeats="last").counts[0] == 7.5
    assert refusal(repeated, unit="percent", count_rows="true").key == "unit"


def test_all_places_have_one_unit():
    places = case_file(regions(North=RATES, South=SMALL, East=[0, 1, 0, 2, 1]), by="region").read()
    assert [place.reading.choices.unit for place in places] == ["percent"] * 3


def test_a_rate_that_rises_is_no_running_total_unless_it_is_named_so():
    rising = [round(0.5 + 2 * week**0.5, 1) for week in range(30)]
    assert read(table("value", rising[:20]), unit="percent").counts.tolist() == rising[:20]
    assert read(table("% of total visits", rising[:20])).counts.tolist() == rising[:20]
    assert "never falls" in read(table("value", rising), unit="percent").warnings[0]
    assert read(table("cumulative rate", rising), unit="per_100000").counts[:3].tolist() == [0.5, 2, 0.8]


def test_an_absent_week_is_unknown():
    text = table("value", [1, 2, 1, 1, 3, 1, 2, 1, 1, 2], [day for week, day in enumerate(WEEKS) if week % 3 != 2])
    assert read(text).summary["missing"] == 0
    assert read(text, unit="percent").summary["missing"] == 4


def test_three_digits_after_a_mark_are_decimals_where_the_unit_says_so():
    assert read(table("value", ["1.234", "2.345", "1.875"]), unit="percent").counts[0] == 1.234
    assert read(table("% ILI", ["1,234", "2,345", "1,875"])).counts[0] == 1.234
    assert read(table("value", ["1.234", "2", "1.875"]), unit="per_100000").counts[0] == 1.234
    assert read(table("value", ["1.234", "870", "1.875"]), unit="per_100000").counts[0] == 1234
    assert refusal(table("value", ["1,234", "2,345", "1,875"]), unit="per_100000").key == "decimal"


@pytest.mark.parametrize(("unit", "weeks"), [("percent", [2, 4]), ("per_100000", [14, 28])])
def test_days_become_weeks_without_adding_shares(unit, weeks):
    days = [date(2025, 1, 6) + timedelta(day) for day in range(14)]
    text = table("value", [1, 3, 2, 2, 2, 1, 3, 4, "", 3, 5, 4, 4, 4], days)
    assert read(text, unit=unit, period="weekly").counts.tolist() == weeks


def test_the_page_asks_for_an_open_unit_and_then_says_it():
    question = what_is_read(case_file(table("rate", RATES)))["question"]
    assert (question["key"], question["options"]) == ("unit", ["count", "per_100000", "per_1000", "percent"])
    sentence = what_is_read(case_file(table("rate", RATES), unit="per_100000"))["sentence"]
    assert sentence.startswith("Weekly cases per 100,000 for 1 place")
