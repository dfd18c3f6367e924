"""Lists of cases by onset, whose last days are still coming in."""

from datetime import date, timedelta
from pathlib import Path

import numpy as np
import pytest

from engine.inference.nowcast import fill_in
from service.casefiles.choices import Choices
from service.casefiles.files import CaseFile

FIRST = date(2025, 3, 5)
DAYS = 40  # so the last is Sunday, 13 April
DELAYS = (0, 1, 1, 2, 2, 2, 3, 3, 4, 5)  # of each day's ten cases
ARRIVED = [0.1, 0.3, 0.6, 0.8, 0.9]


def case_list(header="onset,report_date", more=(), days=DAYS):
    rows = [
        f"North,{FIRST + timedelta(day)},{FIRST + timedelta(day + delay)}"
        for day in range(days)
        for delay in DELAYS
        if day + delay < days
    ]
    return "\n".join([f"region,{header}", *rows, *more])


def places(text, **keys):
    return CaseFile(text.encode(), Choices.parse({"date_column": "onset"} | keys), []).read()


def read(text, **keys):
    return places(text, **keys)[0].reading


@pytest.mark.parametrize(
    "header", ["onset,report_date", "Erkrankungsbeginn,Meldedatum", "specimen date,notified", "onset,date confirmed"]
)
def test_report_dates_show_how_complete_the_last_days_are(header):
    reading = read(case_list(header), date_column=header.split(",")[0])
    assert reading.counts[-6:].tolist() == [10, 9, 8, 6, 3, 1]
    assert reading.arrived == pytest.approx(ARRIVED, abs=0.01)
    assert 0.25 < reading.arrived_doubt < 0.35
    assert "reported within 2 days of" in reading.notes[-1]
    assert "the last 5 days" in reading.notes[-1]
    assert not reading.warnings


def test_counts_by_report_date_are_complete():
    reading = read(case_list(), date_column="report_date")
    assert (reading.arrived, reading.warnings) == ((), [])


@pytest.mark.parametrize(
    "text",
    [
        case_list("onset,date of death"),
        case_list(days=4),
        "onset,cases\n" + "\n".join(f"{FIRST + timedelta(day)},{9 + day % 4}" for day in range(DAYS)),
    ],
    ids=["no report dates", "too few cases", "a table"],
)
def test_onsets_without_a_known_delay_are_warned_of(text):
    reading = read(text)
    assert not reading.arrived
    assert "the last days are probably incomplete" in reading.warnings[0]


@pytest.mark.parametrize("mistyped", ["2025-04-30", "2026-04-10", "2024-04-10", "soon", ""])
def test_a_mistyped_report_date_changes_little(mistyped):
    assert read(case_list(more=[f"North,2025-04-01,{mistyped}"])).arrived == pytest.approx(ARRIVED, abs=0.01)


def test_many_cases_without_an_onset_are_warned_of():
    reading = read(case_list(more=["North,Asymptomatic,2025-04-12", "North,Unknown,2025-04-13"] * 20))
    assert reading.arrived == pytest.approx(ARRIVED, abs=0.01)
    assert reading.warnings[0].startswith("40 of the 180 cases reported in the last 14 days have no date in “onset”")


def test_a_small_place_takes_the_delay_of_the_file():
    _, south = places(case_list(more=["South,2025-04-01,2025-04-03", "South,2025-04-09,2025-04-10"]), by="region")
    assert south.reading.dates[-1] == "2025-04-13"
    assert south.reading.arrived == pytest.approx(ARRIVED, abs=0.01)


def test_a_week_has_the_share_of_its_days():
    assert read(case_list(), period="weekly").arrived == pytest.approx([47 / 70], abs=0.01)
    # The file ends on a Thursday, so it covers four days of its last week.
    partial = read(case_list(days=DAYS - 3), period="weekly", week_system="iso")
    assert partial.arrived == pytest.approx([18 / 40, 69 / 70], abs=0.02)
    assert partial.complete == [0.57]


def test_a_growing_outbreak_is_filled_in_to_its_true_level():
    """The list grows by 42% a week towards about 180 cases in the next, so its last week has about 127."""
    text = (Path(__file__).parents[1] / "case_files/onset_dates_still_coming_in.csv").read_text()
    reading = read(text, date_column="onset_date")
    assert (reading.summary["total"], reading.summary["last_date"]) == (382, "2025-03-01")
    last_week = fill_in(reading.counts, reading.arrived, reading.arrived_doubt, 16, 0)[:, -7:].sum(axis=1)
    assert reading.counts[-7:].sum() < last_week.min() < 127 < last_week.max()
    assert np.median(last_week) == pytest.approx(127, rel=0.25)
