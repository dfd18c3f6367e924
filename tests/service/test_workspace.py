"""A workspace takes in each later file. The counts are simulated."""

import json
from dataclasses import replace
from datetime import date, timedelta
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from components.amounts import Amounts
from pages.outbreak.standing import standing_of
from pages.workspace.news import as_forecast, for_the_brief
from pages.workspace.report import report_on
from service.errors import InputError
from service.runs.run import Run
from service.runs.workspace import files
from service.runs.workspace.moving import MOVED_KEYS, Move
from service.runs.workspace.new_counts import new_counts
from service.runs.workspace.record import HowToRead, Week
from service.runs.workspace.scoring import Checked, scored
from service.runs.workspace.updating import answered, updated
from service.scenarios.rows import rows_text
from service.views.outbreak.keys import OutbreakScenario
from tests.weekly_files import DAY_ZERO, FIRST_WEEKS, NORTH, SATURDAYS, weekly_file, workspace_of

SAMPLE = Path(__file__).parent.parent / "formats" / "workspaces" / "v1.json"
OPTIONS = {
    "measures": "Schools:23:51:80:school",
    "pin.measures": "Masks:2:60:60",
    "pin2.measures": "Advice:0:30:5",
    "in_beds": 150,
}


@pytest.fixture(scope="module")
def first():
    return workspace_of(weekly_file(), **OPTIONS)


@pytest.fixture(scope="module")
def second(first):
    return updated(first, weekly_file(1, {DAY_ZERO: NORTH[FIRST_WEEKS - 1] + 19}), [], standing_of)


def moved(days, begun=(), **keys):
    move = Move(DAY_ZERO, days, begun)
    before = OutbreakScenario.parse({"measures": "", "ages": "yes"} | keys)
    after = OutbreakScenario.parse(before.model_dump() | move.option(before.model_dump(include=set(MOVED_KEYS))))
    return before, after, move


def test_an_update_is_the_run_that_the_new_file_gives_with_the_options_on_their_dates(first, second, client):
    assert first.forecasts[0].standing.advised == "Masks"
    assert second.run.scenario.start_date == "2025-12-20"
    assert second.run.scenario.measures == "Schools:16:44:80:school"
    assert second.forecasts[0] == first.forecasts[0]

    data = weekly_file(1, {DAY_ZERO: NORTH[FIRST_WEEKS - 1] + 19})
    keys = {"where": "district=North", "population": 3_000_000}
    forecast = client.post("/api/v1/forecast", query_string=keys, data=data).json["series"]
    assert [week.q50 for week in second.forecasts[1].weeks] == forecast["weekly_q50"]
    keys |= first.run.scenario.model_dump(include={"beds", "paths", "horizon", "bed_share", "recovery", "fatality"})
    nothing = client.post("/api/v1/outbreak", query_string=keys, data=data).json["summary"]
    assert second.forecasts[1].standing.over_capacity == nothing["over_capacity"]


def test_it_tells_what_came_how_the_risk_moved_and_what_was_revised(first, second):
    report = report_on(second)
    week = first.forecasts[0].weeks[0]
    low, middle, high = (f"{float(f'{each:.2g}'):.0f}" for each in (week.q05, week.q50, week.q95))
    assert (
        f"20 Dec 2025, we forecast {middle} admissions ({low} to {high}); {NORTH[FIRST_WEEKS]} came"
        in report.headline[0]
    )
    old, new = (each.standing.over_capacity for each in second.forecasts)
    assert report.headline[1].endswith(f"{'rose' if new > old else 'fell'} from {old:.0%} to {new:.0%}.")
    was = NORTH[FIRST_WEEKS - 1]
    assert report.revisions.rows == [["13 Dec 2025", str(was), str(was + 19)]]
    assert second.run.scenario.in_beds == 0
    assert any("150 in hospital" in note for note in report.on_the_options)


def test_the_advised_measure_is_not_applied_twice_unless_it_has_not_begun(second):
    assert [pin.measures for pin in second.run.pins] == ["", "Advice:0:23:5"]
    assert second.run.pins[0].name == "Masks (in the counts)"
    assert "“Masks” is taken to be in force until 11 Feb 2026" in for_the_brief(second)[1]

    put_back = Run.parse(second.run.view, second.run.values() | {"pin.measures": "Masks:0:53:60"})
    assert replace(second, run=put_back).in_force == []

    corrected = answered(second, {"Masks": False, "Advice": True}, standing_of)
    assert [(pin.name, pin.measures) for pin in corrected.run.pins] == [
        ("", "Masks:0:53:60"),
        ("Advice (in the counts)", ""),
    ]
    assert [each.name for each in corrected.under_way] == ["Advice"]
    assert corrected.forecasts == second.forecasts
    with pytest.raises(InputError, match="Nothing called “Schools” was due"):
        answered(second, {"Schools": True}, standing_of)


def test_of_two_cuts_by_one_name_only_the_advised_one_has_begun_and_an_ended_option_keeps_its_name():
    options = {"measures": "Cut:0:60:60", "pin.measures": "Cut:0:60:5", "pin2.measures": "Holiday:0:7:5"}
    later = updated(workspace_of(weekly_file(), **options), weekly_file(1), [], standing_of)
    assert [(each.name, each.measures) for each in (*later.run.pins, later.run.scenario)] == [
        ("", "Cut:0:53:5"),
        ("Holiday (ended)", ""),
        ("Cut (in the counts)", ""),
    ]
    assert {each.name: each.has_begun for each in later.last_update.due} == {"Cut at 5%": False, "Cut at 60%": True}


def test_edits_are_told_apart_from_what_the_file_changed(first):
    edited = replace(
        first, run=Run.parse(first.run.view, first.run.values() | {"beds": 90, "pin.beds": 90, "pin2.beds": 90})
    )
    later = updated(edited, weekly_file(1), [], standing_of)
    assert later.forecasts[0] == first.forecasts[0]
    assert later.last_update.before.over_capacity == 1
    assert f"issued as {first.forecasts[0].standing.over_capacity:.0%}" in report_on(later).warnings[0]


def test_the_record_counts_misses_and_skipped_weeks_and_a_correction_once(first, second):
    assert updated(first, weekly_file(), [], standing_of) is first
    corrected = updated(second, weekly_file(1), [], standing_of)
    assert corrected.run.scenario.measures == second.run.scenario.measures
    assert report_on(corrected).headline[0] == "The file corrects 1 count up to 20 Dec 2025."

    later = updated(corrected, weekly_file(3, {SATURDAYS[FIRST_WEEKS + 2]: 20_000}), [], standing_of)
    record = scored(later)
    assert [row.is_replaced for row in record] == [False, True, False, False]
    assert [week.came for week in record[0].weeks] == [*NORTH[FIRST_WEEKS : FIRST_WEEKS + 2], 20_000, None]
    report = report_on(later)
    assert report.headline[0].endswith("20,000 came, above that range.")
    assert "held in 3 of 5 checks" in report.record.summary
    assert "2 came above and 0 below" in report.record.summary


def test_a_file_of_the_latest_weeks_is_joined_and_a_gap_stays_unknown(first):
    whole = new_counts(first, weekly_file(2), [])
    for since in (FIRST_WEEKS - 2, FIRST_WEEKS):
        assert new_counts(first, weekly_file(2, since=since), []).keys["counts"] == whole.keys["counts"]
    with_a_gap = new_counts(first, weekly_file(2, since=FIRST_WEEKS + 1), [])
    assert with_a_gap.keys["counts"].split(",")[-3:] == [str(NORTH[FIRST_WEEKS - 1]), "", str(NORTH[FIRST_WEEKS + 1])]
    assert "Neither file has counts for 20 Dec 2025" in with_a_gap.notes[-1]


def test_counts_that_came_in_a_link_find_their_place_in_a_file(first):
    counts = new_counts(replace(first, reading=HowToRead()), weekly_file(1), [])
    assert counts.reading.where == ["district=North"]
    assert counts.keys["counts"] == ",".join(map(str, NORTH[: FIRST_WEEKS + 1]))


def test_a_file_with_no_dates_is_placed_only_if_it_starts_with_the_same_counts(first):
    def undated(counts):
        return "\n".join(["admissions", *map(str, counts)]).encode()

    assert new_counts(first, undated(NORTH[: FIRST_WEEKS + 1]), []).last_day == SATURDAYS[FIRST_WEEKS]
    with pytest.raises(InputError, match="Give first_date"):
        new_counts(first, undated(NORTH[1 : FIRST_WEEKS + 1]), [])


def without_places(data):
    return b"\n".join(b",".join(line.split(b",")[::2]) for line in data.splitlines())


@pytest.mark.parametrize(
    ("data", "key", "words"),
    [
        (weekly_file(-1), "file", "ends on 6 Dec 2025, and the workspace has counts to 13 Dec 2025"),
        (weekly_file(1, places=["South"]), "file", "is for “North”, and the file has no such rows"),
        (without_places(weekly_file(1, places=["South"])), "same_series", "far from the workspace's"),
        (weekly_file(1, header="week ending,district,visits"), "value_column", "admissions"),
    ],
    ids=["older", "another place", "another place unnamed", "another column"],
)
def test_a_file_that_does_not_follow_on_is_refused(first, data, key, words):
    with pytest.raises(InputError, match=words) as refusal:
        new_counts(first, data, [])
    assert refusal.value.key == key


def test_an_answer_lets_such_a_file_through_and_a_new_column_is_remembered(first):
    renamed = weekly_file(1, header="week ending,district,visits")
    assert new_counts(first, renamed, [("value_column", "visits")]).reading.choices["value_column"] == "visits"
    rescaled = without_places(weekly_file(1, places=["South"]))
    assert len(new_counts(first, rescaled, [("same_series", "yes")]).revisions) > 20
    assert not new_counts(first, without_places(weekly_file(1, places=["North"])), []).revisions


def daily_file(header, values, since=0):
    days = [date(2025, 9, 1) + timedelta(day) for day in range(len(values))]
    return "\n".join([header, *[f"{day},{value}" for day, value in zip(days, values, strict=True)][since:]]).encode()


@pytest.mark.parametrize("is_rate", [False, True], ids=["counts", "a rate"])
def test_daily_files_are_checked_by_the_weeks_that_were_forecast(is_rate):
    counts = np.random.RandomState(1).poisson(40 * np.exp(0.01 * np.arange(80)))
    values = (counts / 20).tolist() if is_rate else counts.tolist()
    header = "date,admissions per 100000" if is_rate else "date,admissions"
    workspace = workspace_of(daily_file(header, values[:70]), reading_keys=(), measures="Masks:20:40:20")
    workspace = updated(workspace, daily_file(header, values[:73]), [], standing_of)
    assert "No week that was forecast has ended yet" in report_on(workspace).headline[0]
    workspace = updated(workspace, daily_file(header, values[:79]), [], standing_of)
    assert workspace.run.scenario.measures == "Masks:11:31:20"
    week = scored(workspace)[0].weeks[0]
    assert week.came == pytest.approx(np.mean(values[70:77]) if is_rate else sum(values[70:77]))
    assert week.held


def test_the_first_running_total_of_a_shortened_file_is_no_count():
    counts = np.random.RandomState(1).poisson(40, 77)
    workspace = workspace_of(daily_file("date,cumulative admissions", counts.cumsum()[:70]), reading_keys=())
    joined = new_counts(workspace, daily_file("date,cumulative admissions", counts.cumsum(), since=65), [])
    assert joined.keys["counts"].split(",")[1:] == [str(count) for count in counts[1:]]


_POINTS = st.lists(st.tuples(st.integers(0, 40), st.sampled_from([0.2, 0.5, 1, 1.5])), min_size=1, max_size=5)
_INTERVENTIONS = st.one_of(
    _POINTS.map(lambda points: {"phi": "points", "points": rows_text(sorted(points, key=lambda point: point[0]))}),
    st.fixed_dictionaries(
        {"phi": st.just("exponential"), "onset": st.integers(0, 30), "floor": st.sampled_from([0, 0.4])}
    ),
)


@given(_INTERVENTIONS, st.integers(1, 30))
def test_of_an_intervention_that_has_begun_only_the_rest_acts(keys, days):
    before, after, _ = moved(days, ("The gradual intervention", "The intervention by points"), **keys)
    times = np.arange(60) + 0.25
    in_the_counts = before.build_intervention()(np.array([days - 1e-9]))
    expected = before.build_intervention()(times + days) / in_the_counts
    assert after.build_intervention()(times) == pytest.approx(expected, rel=1e-6)


@given(st.integers(0, 30), st.integers(1, 30), st.integers(1, 40))
def test_measures_and_doses_that_are_still_to_come_fall_on_the_same_dates(start, length, days):
    before, after, move = moved(days, measures=f"M:{start}:{start + length}:30", campaigns=f"V:{start}:{length}:40:4")
    times = np.arange(60) + 0.25
    assert after.build_intervention()(times) == pytest.approx(before.build_intervention()(times + days))
    given_by = before.build_community().doses
    for day in (3, 20, 90):
        assert after.build_community().doses(day) == pytest.approx(given_by(days + day) - given_by(days), abs=1e-6)
    assert len(move.notes) == (2 if start < days else 0)


def test_a_planned_change_that_has_passed_becomes_the_measure_of_later_ones():
    _, after, move = moved(14, changes="Variant:10:150::,Spring:40:75::", season_peak=30)
    assert (after.changes, after.season_peak) == ("Spring:26:50::", 16)
    assert "“Variant” of 23 Dec 2025 is in the counts" in move.notes[0]


def test_rounding_never_hides_a_miss():
    week = Week(ending=DAY_ZERO, q05=218, q25=300, q50=372, q75=450, q95=596)
    assert as_forecast(Checked(week, 542), Amounts("admissions")) == "370 (220 to 600)"
    assert as_forecast(Checked(week, 598), Amounts("admissions")) == "372 (218 to 596)"


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_the_stored_sample_opens_whole(encoding):
    stored = json.loads(SAMPLE.read_bytes())
    opened = files.to_content(files.read_file(SAMPLE.read_text("utf-8").encode(encoding)))
    for name, part in stored.items():
        assert opened[name].items() >= part.items() if isinstance(part, dict) else opened[name] == part


def test_the_stored_sample_takes_its_next_file():
    stored = files.read_file(SAMPLE.read_bytes())
    later = updated(stored, weekly_file(2), [], standing_of)
    assert later.forecasts[:2] == stored.forecasts
    assert (later.run.scenario.risk, later.run.scenario.dose_cost) == (0.1, 20)
    assert later.last_update.before == stored.forecasts[1].standing


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ('"version": 1', '"version": 2', "upgrade"),
        ("epifan-workspace", "epifan-scenario", "saved scenario"),
        ("epifan-workspace", "other", "lacks “format”"),
        ('"q05": ', '"q05": 9', "forecasts.1.weeks.1”: its quantiles are out of order"),
        ('"reading"', '"reeding"', "damaged at “reading”"),
        ('"beds": ', '"beds": -', "damaged at “beds”"),
        ('"counts_to": "2025-12-20"', '"counts_to": "2025-12-27"', "damaged at “forecasts”"),
        (",", "", "not valid JSON"),
    ],
)
def test_a_damaged_foreign_or_newer_file_is_refused(client, old, new, words):
    reply = client.post("/_epifan/workspace/open", data=SAMPLE.read_text("utf-8").replace(old, new, 1))
    assert reply.status_code == 400
    assert words in reply.json["error"]


def test_last_weeks_notes_say_which_counts_they_were_written_for(first):
    noted = replace(first, run=Run.parse(first.run.view, first.run.values() | {"notes": "I advise masks."}))
    second = updated(noted, weekly_file(1), [], standing_of)
    third = updated(second, weekly_file(2), [], standing_of)
    expected = f"Written for the counts up to {DAY_ZERO.day} {DAY_ZERO:%b %Y}: I advise masks."
    assert second.run.scenario.notes == third.run.scenario.notes == expected
