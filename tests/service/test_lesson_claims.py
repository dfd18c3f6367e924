"""What the lessons say, held against the engine and against what their charts show."""

import base64
import re
from collections import Counter

import numpy as np
import pytest
from scipy.optimize import brentq

from components.page import PAGES
from pages.learn.courses import COURSES
from pages.learn.exercise import lessons
from pages.learn.measures import MEASURES
from pages.learn.worksheet import tasks
from service.runs.run import Run
from service.views import VIEWS
from service.views.outbreak.crowd import has_a_crowd, typical_crowd

pytestmark = pytest.mark.usefixtures("client")  # It registers the pages.

STEPS = {f"{name}-{number}": step for name, each in lessons().items() for number, step in enumerate(each.steps, 1)}
CROWDS = [name for name, step in STEPS.items() if step.chart == "crowd"]


def outcome_of(name, changed=True, **keys):
    step = STEPS[name]
    return Run.parse(VIEWS[step.view], step.start | (step.change if changed else {}) | keys).compute()


def floats(packed):
    return np.frombuffer(base64.b64decode(packed["float32"]), "<f4").reshape(packed["shape"])


def curve(chart, name, part="y"):
    return next(floats(trace[part]) for trace in chart.figure["data"] if trace.get("name") == name)


def written_on(chart, pattern):
    """The number that the pattern finds in the chart's caption or labels."""
    labels = [text for trace in chart.figure["data"] if trace.get("mode") == "text" for text in trace["text"]]
    return float(re.search(pattern, " | ".join([chart.summary, *labels]))[1].replace(",", ""))


def height_of_the_band_at_its_end(chart):
    days, heights = (curve(chart, "90% of futures", part) for part in "xy")
    return np.ptp(heights[days == days.max()])


def in_the_row_of_all_ages(chart, panel):
    axis = chart.figure["layout"]["yaxis"]
    height = axis["tickvals"][axis["ticktext"].index("All")]
    bars = [trace for trace in chart.figure["data"] if trace.get("fill")][panel]
    lengths = np.ptp(floats(bars["x"]).reshape(-1, 4), axis=1)
    assert floats(bars["y"])[-4:].mean() == pytest.approx(height)
    assert lengths[-1] == pytest.approx(lengths[:-1].sum(), rel=1e-4)
    heading, *numbers = chart.table.rows[-1]
    assert heading == "All"
    return numbers[panel]


# How a student finds the measure on the chart, by view and measure.
READINGS = {
    "spread bad_case": lambda chart: written_on(chart, r"to (\d+)%") / 100,
    "spread typical": lambda chart: curve(chart, "Typical")[-1] / 100,
    "spread typical_final": lambda chart: written_on(chart, r"Typical (\d+)%") / 100,
    "sis long_run_average": lambda chart: curve(chart, "Average")[-1] / 100,
    "sis long_run_likeliest": lambda chart: curve(chart, "Exact", "x")[curve(chart, "Exact").argmax()] / 100,
    "duration typical": lambda chart: curve(chart, "Typical", "x")[0],
    "drivers gap": lambda chart: written_on(chart, r"([\d.]+)% open") / written_on(chart, r"([\d.]+)% capped"),
    "drivers average_pressure": lambda chart: written_on(chart, r"Average ([\d.]+)"),
    "risk overstatement": lambda chart: written_on(chart, r"([\d.]+) times"),
    "risk chance": lambda chart: curve(chart, "Exact")[-1] / 100,
    "endemic time_above_one": lambda chart: written_on(chart, r"(\d+)% of the time") / 100,
    "forecast width": height_of_the_band_at_its_end,
    "forecast total": lambda chart: curve(chart, "Typical")[-1],
    "outbreak beds_run_out": lambda chart: written_on(chart, r"(\d+) pass") / 100,
    "outbreak infections": lambda chart: curve(chart, "Typical").sum(),
    "outbreak deaths": lambda chart: curve(chart, "Typical")[-1],
    "outbreak fizzles": lambda chart: written_on(chart, r"In (\d+)%") / 100,
    "outbreak outbreak_size": lambda chart: written_on(chart, r"Typical outbreak: (\d+)"),
    "outbreak average_infections": lambda chart: in_the_row_of_all_ages(chart, 0),
    "outbreak average_deaths": lambda chart: in_the_row_of_all_ages(chart, 2),
    "outbreak burden": lambda chart: 0.7 * written_on(chart, r"restricts for (\d+) days"),
    "outbreak crowd_caught": lambda chart: curve(chart, "Recovered")[-1],
    "outbreak crowd_first_week": lambda chart: 300 - curve(chart, "Susceptible")[7],
    "outbreak crowd_peak": lambda chart: curve(chart, "Infectious").max(),
}


@pytest.mark.parametrize("name", STEPS)
def test_the_chart_shows_what_is_asked(name):
    step = STEPS[name]
    measure = MEASURES[step.view][step.measure]
    outcome = outcome_of(name)
    shown = READINGS[f"{step.view} {step.measure}"](PAGES[step.view].show(outcome).charts[step.chart])
    # Captions have two figures, and shares are shown in whole percents.
    assert shown == pytest.approx(measure.read(outcome), rel=0.05, abs=0.011 if step.view != "risk" else 0)


@pytest.mark.parametrize("name", STEPS)
def test_no_answer_is_a_close_call(name):
    step = STEPS[name]
    before, after = (MEASURES[step.view][step.measure].read(run.compute()) for run in step.runs())
    assert all(abs(after / before / most - 1) > 0.04 for _, most in step.answers[:-1])


def test_right_answers_are_spread_over_the_places():
    places = Counter(step.verdict()[0] for step in STEPS.values())
    assert min(places[place] for place in range(3)) >= len(STEPS) / 4


def test_the_courses_hold_every_lesson_in_order():
    assert [name for names in COURSES.values() for name in names] == list(lessons())


def test_a_bad_spell_counts_the_same_early_or_late():
    spells = ("0:3,5:3,5:1,60:1", "0:1,30:1,30:3,35:3,35:1,60:1")
    early, late = (outcome_of("noise-1", phi="points", points=each, volatility=0, mean=0.05) for each in spells)
    assert early.result.summary["size_q50"] == pytest.approx(late.result.summary["size_q50"])


def test_noise_raises_the_average_size_a_little():
    before, after = (outcome_of("noise-2", changed).result.summary["final_mean"] for changed in (False, True))
    assert 1.03 < after / before < 1.2


def test_the_bound_comes_closer_in_difference_and_goes_further_in_ratio():
    before, after = (outcome_of("bounds-1", changed).result.summary for changed in (False, True))
    assert after["chernoff"] - after["probability"] < before["chernoff"] - before["probability"]
    assert round(before["chernoff"] / before["probability"]) == 3
    assert after["chernoff"] / after["probability"] > 10
    assert "ratio" in STEPS["bounds-1"].question


def test_doubling_the_noise_does_about_as_much_as_doubling_the_average():
    noisier = outcome_of("bounds-2").result.summary["probability"]
    faster = outcome_of("bounds-2", changed=False, mean=0.6).result.summary["probability"]
    assert 0.5 < noisier / faster < 2


def test_with_a_less_catching_disease_the_doses_save_more_among_the_young():
    old, young = (outcome_of("vaccines-2", changed, mean=0.3) for changed in (False, True))
    assert young.result.summary["r0"] == pytest.approx(1.5)
    assert young.scenario.doses == pytest.approx(old.scenario.doses, rel=0.01)
    assert young.result.summary["deaths_mean"] < old.result.summary["deaths_mean"]


@pytest.mark.parametrize(
    ("name", "keys"), [("herd-3", {"immune": 0.9}), ("flatten-2", {"measures": "Keeping apart:0::70"})]
)
def test_what_students_are_told_to_try_stops_the_epidemic(name, keys):
    crowd = typical_crowd(outcome_of(name, **keys).scenario)
    assert crowd.susceptible[-1] > 0.8 * crowd.susceptible[0]


@pytest.mark.parametrize("name", CROWDS)
def test_the_first_course_keeps_its_answers_under_other_luck_and_its_words_plain(name):
    step = STEPS[name]
    other = step.model_copy(update={"start": step.start | {"seed": 500}})
    assert other.verdict()[0] == step.verdict()[0]
    chart = PAGES["outbreak"].show(outcome_of(name)).charts["crowd"]
    words = " ".join([step.text, step.question, step.why, step.verdict()[1], chart.title, chart.summary])
    assert not re.search("beds|futures|percentile|volatility|latent|transmission", words, re.IGNORECASE)


@pytest.mark.parametrize("keys", [{}, {"immune": 0.3}, {"ages": "yes", "incubation": 0.5, "fatality": 0.02}])
def test_a_crowd_is_whole_people_who_move_one_way(keys):
    scenario = outcome_of("growth-1", **keys).scenario
    crowd = typical_crowd(scenario)
    assert crowd.infected[0] == pytest.approx(6, abs=1)
    assert crowd.removed[0] == 0
    assert crowd.immune_at_first[0] == round(300 * scenario.immune)
    assert (np.diff(crowd.susceptible) <= 0).all()
    assert (np.diff(crowd.removed) >= 0).all()


@pytest.mark.parametrize("r0", [2, 3, 4])
def test_a_crowd_ends_near_the_final_size_of_kermack_and_mckendrick(r0):
    escaped = brentq(lambda share: share - 0.98 * np.exp(-r0 * (1 - share)), 0, 0.98)
    crowd = typical_crowd(outcome_of("growth-1", mean=0.2 * r0).scenario)
    assert crowd.susceptible[-1] == pytest.approx(300 * escaped, abs=12)


@pytest.mark.parametrize("keys", [{"population": 1001}, {"waning": 0.01}, {"individuals": "no"}])
def test_there_is_no_crowd_where_it_would_mislead(keys):
    assert not has_a_crowd(VIEWS["outbreak"].scenario.parse(STEPS["growth-1"].start | keys))


def test_a_worksheet_leaves_out_a_caption_that_answers_an_earlier_step():
    assert [task["captioned"] for task in tasks(lessons()["bounds"])] == [True, False]
