"""The Outbreak page's charts."""

import math
from typing import Any, NamedTuple

import numpy as np

from components.amounts import Amounts
from components.charts import distributions, figures
from components.charts.figures import Json
from components.charts.timeline import Bar, option_bars, with_timeline
from components.page import Chart
from components.season import Season, what_followed
from components.situation import beds_assumption
from components.wording import count, count_range, sentence_case, so_many
from pages.outbreak.against import SideBySide
from pages.outbreak.cells import WANT_OF_A_BED, has_overflow, in_full, whole_days
from pages.outbreak.community_charts import by_age, restricted, sizes
from pages.outbreak.crowd_chart import crowd_chart
from pages.outbreak.names import OutbreakOutcome, names
from service.scenarios.calendar import day_name
from service.scenarios.capacities import HOSPITAL, INTENSIVE_CARE, Capacity
from service.views.outbreak.crowd import has_a_crowd
from service.views.outbreak.keys import OutbreakScenario
from service.views.outbreak.results import splits
from service.views.outbreak.together import leading_place
from service.views.result import Result

_MOST_WITH_BAD = 2  # kept scenarios; with more, their bad futures would be a tangle, so only the leading one's is drawn
_PLAIN_FROM_THE_LINES = 0.75  # a chance of running out so high that the typical line shows it, with no need of dots
_FURTHEST_CAPACITY = 10  # times the highest need; one beyond that would flatten every curve
_FURTHEST_DOT = 1.6  # times the highest line, for the same reason. The caption tells of any beyond it
# For the Data table. Each is one whole future, so on a given day the bad one may lie under the typical one.
_TYPICAL_FUTURE = "one future with a typical peak"
_BAD_FUTURE = "one future with a bad peak (1 in 20)"
_WEEKS_BEHIND = 13
_JUST_OVER = 1 + 1e-9
_KEPT_STYLES = (("@pinned", "dash"), ("@third", "dashdot"), ("@published", "dot"), ("@second", "dash"))


class _Leading(NamedTuple):
    """The kept scenario that the others are set against, which is usually doing nothing."""

    place: int
    scenario: OutbreakScenario
    result: Result


def _leading_pin(outcome: OutbreakOutcome) -> _Leading | None:
    place = leading_place((*outcome.run.pins, outcome.scenario))
    return _Leading(place, outcome.run.pins[place], outcome.pins[place]) if place < len(outcome.pins) else None


def charts(outcome: OutbreakOutcome) -> dict[str, Chart]:
    summary, people = outcome.result.summary, outcome.scenario.population
    infections = f"In all, 9 futures in 10 have {count_range(summary, 'cases', people, 'infection')}."
    drawn = {
        "beds": _beds(outcome),
        "cases": _chart(outcome, "New infections a day", infections, _whole_futures(outcome, "daily_cases")),
        "deaths": _deaths(outcome),
        "effective": _effective(outcome),
    }
    series = outcome.result.series
    for name, field, draw in (
        ("icu", INTENSIVE_CARE.peaks_series, _intensive_care),
        ("cases", "weekly_counts_q50", _counts),
        ("ages", "age_share", by_age),
        ("sizes", "size_share", sizes),
        ("restricted", "restricted", restricted),
    ):
        if len(series.get(field, ())):
            drawn[name] = draw(outcome)
    if has_a_crowd(outcome.scenario):
        drawn["crowd"] = crowd_chart(outcome)
    return drawn | ({"compartments": _compartments(outcome)} if outcome.scenario.compartments == "yes" else {})


def _chart(outcome: OutbreakOutcome, title: str, summary: str, traces: list[Json], first: float = 0) -> Chart:
    y_axis = figures.axis(0, figures.round_up(1.03 * figures.highest(traces)), nticks=6)
    bars, series = option_bars(outcome.scenario), outcome.result.series
    for name, label in (("typical", "On: typical"), ("bad", "On: bad case")) if "typical_cut" in series else ():
        turns = np.flatnonzero(np.diff(series[f"{name}_cut"] > 0, append=False))
        if len(turns):
            bars.append(
                Bar(turns[0], math.inf, label, "@intervention", spells=list(zip(turns[::2], turns[1::2], strict=True)))
            )
    return Chart(title, summary, with_timeline(traces, outcome.scenario, bars, y_axis, first))


def _counts(outcome: OutbreakOutcome) -> Chart:
    """In the units of the user's own counts, which lead into the futures. Any that were held back lie over them."""
    scenario = outcome.scenario
    series = outcome.result.series
    ends = series["week_end"]
    days, counts = _counts_shown(outcome)
    known = days <= 0
    last = counts[known][-1] if known.any() and not scenario.arrived else math.nan
    traces = distributions.fan(
        ends, series, "weekly_counts", "@infected", start_date=scenario.start_date, opens_from=last
    )
    for pinned, label, (colour, dash) in zip(outcome.pins, names(outcome), _KEPT_STYLES, strict=False):
        traces.append(figures.line(ends, pinned.series["weekly_counts_q50"], colour, label, 2, dash))
    if len(days):
        traces += [figures.line(days[known], counts[known], "@text", width=1), *distributions.reported(days, counts, 5)]
    if scenario.is_continued:
        text = Season.of_series(series).sentence(Amounts(scenario.counts_are), scenario.start_date)
        text = f"{text} {what_followed(series, 'weekly_counts', len(ends))}".strip()
    else:
        text = (
            f"Next week, typically {count(series['weekly_counts_q50'][0])}. "
            f"About 1 infection in {count(1 / scenario.counted)} is counted."
        )
    return _chart(outcome, f"{scenario.counts_are.title()} a week", text, traces, min(days, default=0))


def _counts_shown(outcome: OutbreakOutcome) -> tuple[Any, Any]:
    """The days on which the user's weeks end, and their counts."""
    scenario = outcome.scenario
    if not scenario.is_continued:
        past = scenario.read_past()
        return 7.0 * np.arange(1 - len(past), 1), past
    days = outcome.result.series["data_week_end"]
    shown = (days > -7 * _WEEKS_BEHIND) & (days <= scenario.horizon)
    return days[shown], np.round(outcome.result.series["data_weekly"][shown])


def _whole_futures(outcome: OutbreakOutcome, name: str) -> list[Json]:
    """The same typical future and the same bad one, in each scenario."""
    scenario, series = outcome.scenario, outcome.result.series
    days, people = series["day"], scenario.population
    dates = {"text": [day_name(scenario.start_date, day) for day in days]} if scenario.start_date else {}
    when = "%{text}" if dates else "Day %{x}"
    traces = []
    leading = _leading_pin(outcome)
    for pinned, label, (colour, dash) in zip(outcome.pins, names(outcome), _KEPT_STYLES, strict=False):
        if f"typical_{name}" not in pinned.series:
            continue
        if len(outcome.pins) <= _MOST_WITH_BAD or (leading and pinned is leading.result):
            bad = figures.line(days, people * pinned.series[f"bad_{name}"], f"{colour}/0.7", "", 1, dash)
            traces.append(figures.tabled(bad, f"{label}: {_BAD_FUTURE}"))
        typical = figures.line(days, people * pinned.series[f"typical_{name}"], colour, label, 2, dash)
        traces.append(figures.tabled(typical, f"{label}: {_TYPICAL_FUTURE}"))
    whose = f"{names(outcome)[-1]}: " if outcome.pins else ""
    own = f"{whose}typical" if whose else "Typical"
    amount = f"{when}: %{{y:,.2~r}}"
    bad = figures.line(
        days, people * series[f"bad_{name}"], "@infected/0.7", "Bad (1 in 20)", 1, hover=f"{amount} (bad)"
    )
    typical = figures.line(days, people * series[f"typical_{name}"], "@infected", own, 3, hover=f"{amount} (typical)")
    return [
        *traces,
        figures.tabled(bad | dates, sentence_case(whose + _BAD_FUTURE)),
        figures.tabled(typical | dates, sentence_case(whose + _TYPICAL_FUTURE)),
    ]


def _in_use(outcome: OutbreakOutcome, capacity: Capacity) -> list[Json]:
    """The peaks of 100 futures and two whole ones, against the places that there are."""
    scenario = outcome.scenario
    available = scenario.available(capacity)
    leading = _with_dots(outcome, capacity)
    ceiling = _ceiling(outcome, capacity)
    # Beside another scenario's dots, grey ones could be taken for theirs.
    within = "@infected/0.3" if leading else "@simulated/0.55"
    traces = [
        figures.tabled(
            _dots(scenario, outcome.result, capacity, ceiling, ("@infected/0.75", within)), "Peak of each future"
        )
    ]
    if leading:
        colour, _ = _KEPT_STYLES[leading.place]
        dots = _dots(leading.scenario, leading.result, capacity, ceiling, (f"{colour}/0.75", f"{colour}/0.3"))
        traces.insert(0, figures.tabled(dots, f"{names(outcome)[leading.place]}: peak of each future"))
    traces += _whole_futures(outcome, capacity.name)
    highest_drawn = _FURTHEST_CAPACITY * figures.highest(traces)
    assumed = {each.available(capacity) for each in (*outcome.run.pins, scenario) if capacity in each.capacities()}
    for beds in sorted(beds for beds in assumed if beds < highest_drawn):
        own = beds == available
        label = "Beds available" if own else f"Beds assumed in a kept one: {beds:,.0f}"
        traces.append(figures.line([0, scenario.horizon], [beds] * 2, "@text", label, 1.5, "solid" if own else "dot"))
    return traces


def _with_dots(outcome: OutbreakOutcome, capacity: Capacity) -> _Leading | None:
    """The leading scenario, if it has a chance of running out that its lines alone would not convey."""
    leading = _leading_pin(outcome)
    if not leading or capacity.peaks_series not in leading.result.series:
        return None
    is_plain = leading.result.summary[capacity.chance_field] >= _PLAIN_FROM_THE_LINES
    return leading if _passing(leading.scenario, leading.result, capacity).any() and not is_plain else None


def _ceiling(outcome: OutbreakOutcome, capacity: Capacity) -> float:
    """Above it no dot is drawn."""
    leading = _leading_pin(outcome)
    results = [outcome.result, leading.result] if leading else [outcome.result]
    name = f"bad_{capacity.name}"
    lines = [each.series[name] for each in results if name in each.series]
    highest = outcome.scenario.population * max(line.max() for line in lines)
    return _FURTHEST_DOT * max(highest, outcome.scenario.available(capacity))


def _dots(
    scenario: OutbreakScenario, result: Result, capacity: Capacity, ceiling: float, colours: tuple[str, str]
) -> Json:
    """The colours are of those that pass the capacity, and of the rest."""
    peaks = scenario.population * result.series[capacity.peaks_series]
    days = result.series[capacity.field("peaks_day")]
    shades = np.where(_passing(scenario, result, capacity), *colours)
    shown = peaks <= ceiling
    return figures.dots(days[shown], peaks[shown], shades[shown].tolist(), size=5) | {"cliponaxis": False}


def _passing(scenario: OutbreakScenario, result: Result, capacity: Capacity) -> Any:
    """Which of the 100 peaks do. Whole people who just fill the places do not, however their share was rounded."""
    return scenario.population * result.series[capacity.peaks_series] > scenario.available(capacity) * _JUST_OVER


def _dots_in_words(outcome: OutbreakOutcome, capacity: Capacity, limit: str) -> str:
    over = _passing(outcome.scenario, outcome.result, capacity).sum()
    text = f"Dots are the peaks of 100 futures; {over or 'none'} {'passes' if over == 1 else 'pass'} {limit}"
    if leading := _with_dots(outcome, capacity):
        theirs = _passing(leading.scenario, leading.result, capacity).sum()
        text += f", against {theirs} for {SideBySide(outcome).called(leading.place)}"
    results = [outcome.result, leading.result] if leading else [outcome.result]
    highest = outcome.scenario.population * max(each.series[capacity.peaks_series].max() for each in results)
    if highest > _ceiling(outcome, capacity):
        return f"{text}. The highest, {count(highest)}, is off the chart."
    return f"{text}."


def _intensive_care(outcome: OutbreakOutcome) -> Chart:
    limit = f"its {so_many(count(outcome.scenario.icu_beds, 6), 'bed')}"
    text = f"{_dots_in_words(outcome, INTENSIVE_CARE, limit)} The lines are the same futures as for hospital beds."
    return _chart(outcome, "Intensive care in use", text, _in_use(outcome, INTENSIVE_CARE))


def _beds(outcome: OutbreakOutcome) -> Chart:
    scenario = outcome.scenario
    text = _dots_in_words(outcome, HOSPITAL, "the beds")
    text += " Thin lines are one bad future." if outcome.pins else " Each line is a whole future."
    leading = _leading_pin(outcome)
    if splits((leading.result if leading else outcome.result).summary):
        text += " The lines show futures that take off."
    if scenario.is_continued:
        text += f" {beds_assumption(scenario)}"
    if scenario.triggers:
        restricted_days = whole_days(outcome.result.summary, "restriction_days").typical
        text += f" It typically restricts for {so_many(in_full(restricted_days), 'day')}"
        kept_days = whole_days(outcome.pins[-1].summary, "restriction_days").typical if outcome.pins else 0
        text += f", against {in_full(kept_days)} for “{names(outcome)[-2]}”." if kept_days else "."
    return _chart(outcome, "Hospital beds in use", text, _in_use(outcome, HOSPITAL))


def _deaths(outcome: OutbreakOutcome) -> Chart:
    summary, series = outcome.result.summary, outcome.result.series
    people = outcome.scenario.population
    traces = _fan(outcome, "deaths", "@infected", people)
    text = f"By the last day, 9 futures in 10 have {count_range(summary, 'deaths', people, 'death')}"
    if has_overflow(summary):
        text += f", {count_range(summary, 'overflow_deaths', people)} of them {WANT_OF_A_BED}"
        unserved = people * series["overflow_deaths_q50"]
        traces.append(figures.line(series["time"], unserved, "@text", sentence_case(WANT_OF_A_BED), 1.5, "dot"))
    return _chart(outcome, "Deaths so far", f"{text}.", traces)


def _fan(outcome: OutbreakOutcome, name: str, colour: str, scale: float) -> list[Json]:
    series, start_date = outcome.result.series, outcome.scenario.start_date
    traces = distributions.fan(series["time"], series, name, colour, scale=scale, start_date=start_date)
    for pinned, label, (shade, dash) in zip(outcome.pins, names(outcome), _KEPT_STYLES, strict=False):
        traces.append(figures.line(series["time"], scale * pinned.series[f"{name}_q50"], shade, label, 2, dash))
    return traces


def _effective(outcome: OutbreakOutcome) -> Chart:
    series = outcome.result.series
    traces = [
        *_fan(outcome, "effective_r", "@transmission", 1),
        figures.line(series["time"], series["r_without_immunity_q50"], "@text", "If nobody were immune", 1.2, "dot"),
        figures.line([0, outcome.scenario.horizon], [1, 1], "@text", width=1),
    ]
    text = "How many others each case infects. The epidemic grows while it is above 1."
    return _chart(outcome, "Effective R", text, traces)


def _compartments(outcome: OutbreakOutcome) -> Chart:
    series = outcome.result.series
    styles = {
        "susceptible": ("Susceptible", "@simulated", "solid"),
        "exposed": ("Latent", "@infected", "dot"),
        "infectious": ("Infectious", "@infected", "solid"),
        "recovered": ("Immune", "@linear", "solid"),
    }
    traces = []
    for name, (label, colour, dash) in styles.items():
        low, middle, high = (100 * series[f"{name}_q{level:02}"] for level in (5, 50, 95))
        traces.append(figures.band(series["time"], low, high, f"{colour}/0.15"))
        traces.append(figures.line(series["time"], middle, colour, label, 2, dash, f"{label} %{{y:.2~r}}%"))
    figure = with_timeline(
        traces, outcome.scenario, option_bars(outcome.scenario), figures.axis(0, 101, ticksuffix="%")
    )
    return Chart("Who is in which state", "Typical shares, with the range of 9 futures in 10.", figure)
