"""What the player sees: only the weeks so far, and at the end how others did on the same luck."""

import math
from itertools import pairwise
from typing import Any

import numpy as np

from components.charts import figures
from components.page import Chart, Display, Table
from components.wording import count, so_many
from pages.game.ending import against_the_rule, how_lucky, in_a_hundred, score_of
from service.runs.game import BEDS, OTHER_EPIDEMICS, PLANNED, WEEKS, Course, by_rule, other_peaks, steered
from service.serving.capacity import computed, within_capacity
from service.serving.warm_up import load_kernels

FIRMEST = round(100 * PLANNED.scenario.firmest)
_STYLES = {
    "You": ("@infected", 3, "solid"),
    "Plan's rule": ("@second", 2, "dashdot"),
    "Doing nothing": ("@pinned", 2, "dash"),
}
_LABEL_SIZE = 10  # so that a figure fits over four weeks on a phone
_WEEKS_A_LABEL = 4  # that a cut must last for there to be room for its figure


def show(seed: int, cuts: list[float]) -> Display:
    load_kernels(PLANNED.view)
    rule = computed(PLANNED, lambda outcome: outcome.result.summary, patient=True) if len(cuts) == WEEKS else None
    return within_capacity(lambda: _display(seed, cuts, rule), 0, patient=True)


def _display(seed: int, cuts: list[float], rule: dict[str, Any] | None) -> Display:
    courses = {"You": steered(seed, cuts)}
    if rule:
        courses |= {"Plan's rule": by_rule(seed, rule["triggers"]), "Doing nothing": by_rule(seed, "")}
    charts = {
        "beds": _chart("Hospital beds in use", "The green bars show how firm each week's cut was.", "beds", courses),
        "cases": _chart("New infections a day", "They are your early warning.", "cases", courses),
    }
    if not rule:
        return Display(_so_far(courses["You"], len(cuts)), [], charts)
    del charts["cases"]
    comparison = against_the_rule(score_of(courses["You"]), score_of(courses["Plan's rule"]))
    luck = how_lucky(courses["Doing nothing"], other_peaks())
    return Display(f"{comparison} {luck}", [], charts, tables={"scores": _scores(courses, cuts, rule)})


def _so_far(own: Course, weeks: int) -> str:
    if not weeks:
        return f"Week 1 of {WEEKS} is ahead. Choose a cut, or none, and press Next week."
    now, before = own.cases[-7:].sum(), own.cases[-14:-7].sum()
    trend = (
        f", {'up' if now >= before else 'down'} {abs(now / before - 1):.0%} on the week before"
        if weeks > 1 and now >= 1
        else ""
    )
    over = " The beds have run out." if own.beds[-1] > BEDS else ""
    return (
        f"After week {weeks} of {WEEKS}: {so_many(count(own.beds[-1]), 'bed')} in use, and "
        f"{so_many(count(now), 'infection')} in that week{trend}. "
        f"So far: {so_many(count(own.deaths[-1]), 'death')}, and a burden of {count(own.cut.sum(), 3)}.{over}"
    )


def _chart(title: str, summary: str, name: str, courses: dict[str, Course]) -> Chart:
    lines = []
    for label, course in reversed(courses.items()):
        (colour, width, dash), values = _STYLES[label], getattr(course, name)
        hover = f"{label}: %{{y:,.2~r}}"
        lines.append(
            figures.line(np.arange(len(values)) / 7, values, colour, label * (len(courses) > 1), width, dash, hover)
        )
    if name == "beds":
        lines.append(figures.line([0, WEEKS], [BEDS] * 2, "@text", "Beds available", 1.5))
    top = figures.round_up(max(1.05 * figures.highest(lines), 100))
    cuts = courses["You"].cut[1::7]
    weekly = cuts * top / 3  # the bars have no scale of their own
    steps = np.repeat(np.arange(len(weekly) + 1), 2), np.pad(np.repeat(weekly, 2), 1)
    bars = figures.band(steps[0], 0, steps[1], "@intervention/0.25", "Your cut")
    turns = np.flatnonzero(np.diff(cuts, prepend=0, append=-1)).tolist()
    marks = [
        (first, weekly[first] + top / 100, f"{cuts[first]:.0%}", "@intervention")
        for first, last in pairwise(turns)
        if cuts[first] and (last - first >= _WEEKS_A_LABEL or last == len(cuts) < WEEKS)
    ]
    labels = [figures.labels(marks, "top right")] if marks else []
    for each in labels:
        each["textfont"]["size"] = _LABEL_SIZE
    return Chart(
        title, summary, figures.figure([bars, *lines, *labels], figures.axis(0, WEEKS, "Week"), figures.axis(0, top))
    )


def _peak(course: Course) -> str:
    """To three digits, unless those would hide that it passed the beds."""
    peak = course.beds.max()
    is_just_over = peak > BEDS and count(peak, 3) == count(BEDS, 3)
    return f"{math.ceil(peak):,}" if is_just_over else count(peak, 3)


def _scores(courses: dict[str, Course], cuts: list[float], rule: dict[str, Any]) -> Table:
    each = courses.values()
    scores = [score_of(course) for course in each]
    elsewhere = other_peaks(tuple(cuts)), other_peaks(triggers=rule["triggers"]), other_peaks()
    rows = [
        ["Deaths", *(f"{score.deaths:,}" for score in scores)],
        ["Most beds in use", *(_peak(course) for course in each)],
        ["Days without enough beds", *(str(score.days_over) for score in scores)],
        ["Burden", *(str(score.burden) for score in scores)],
        ["Infections in the last week", *(count(course.cases[-7:].sum()) for course in each)],
        [
            f"Games in which the beds would hold\nplayed the same way, with other luck, {count(OTHER_EPIDEMICS)} times",
            *(in_a_hundred(round(100 * np.mean(peaks <= BEDS))) for peaks in elsewhere),
        ],
    ]
    note = (
        f"Plan's rule cuts by {rule['reduction']:.0%} once {count(rule['level_on'], 3)} beds are "
        f"in use, until they fall "
        f"under {count(rule['level_off'], 3)}. It cannot see the luck either, and is set so that "
        "the beds hold in 19 games of 20. "
        f"Deaths are counted to week {WEEKS}, and a wave that is only put off would bring more."
    )
    return Table("On the same luck", ["", *courses], rows, note)


def show_so_far(seed: int, cuts: list[float]) -> Display:
    """Only the player's own weeks, even after the last. A class sees the rest when its teacher reveals it."""
    return within_capacity(lambda: _display(seed, cuts, None), 0, patient=True)
