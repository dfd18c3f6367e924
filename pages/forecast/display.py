"""The Forecast page's answer, tiles and charts."""

import math
from typing import Any

import numpy as np

from components.charts import distributions, figures
from components.charts.timeline import day_axis
from components.page import Chart, Display, Tile
from components.wording import count, count_range, in_words, more_or_fewer, number, simulated_chance, span
from pages.forecast.tables import backtest_sentence, forecast_tables
from service.errors import InputError
from service.runs import links
from service.runs.run import Outcome, Run
from service.scenarios.calendar import day_name
from service.views.forecast.keys import ForecastScenario
from service.views.outbreak import VIEW as OUTBREAK

ForecastOutcome = Outcome[ForecastScenario]
_PROBABLY = 0.7


def show(outcome: ForecastOutcome) -> Display:
    summary, scenario = outcome.result.summary, outcome.scenario
    weeks = scenario.days_ahead // 7

    def tile(label: str, name: str) -> Tile:
        return Tile(label, count(summary[f"{name}_q50"]), f"simulated; {count_range(summary, name)}")

    comparison = None
    if outcome.pinned:
        change = summary["difference_total_q50"]
        text = more_or_fewer(change) if change else "No change"
        comparison = Tile("Total against pinned", text, "typical; simulated")
    low, middle, high = (f"{summary[f'effective_r_q{level:02}']:.2f}" for level in (5, 50, 95))
    last = (
        tile("Averted by the measure", "averted")
        if scenario.reduction
        else tile(f"Total over {scenario.days_ahead} days", "total")
    )
    return Display(
        answer=_answer(summary, scenario, weeks),
        tiles=[
            tile("Cases next week", "next_week"),
            Tile("Effective R now", middle, f"estimated; {span(low, high)}"),
            last,
        ],
        comparison=comparison,
        charts={
            "cases": _cases(outcome),
            "effective": _rate(
                outcome,
                "effective_r",
                "Effective R",
                "How many others each case infects. Cases grow while it is above 1.",
            ),
            "cumulative": _cumulative(outcome),
            "beta": _rate(
                outcome, "beta", "Transmission rate β, per day", "Estimated up to the cut-off, and simulated after it."
            ),
            "data": _data(outcome),
        },
        tables=forecast_tables(outcome),
        links=[("Continue in Outbreak", link)] if (link := _outbreak_link(outcome)) else [],
    )


def _source(scenario: ForecastScenario) -> str:
    return (scenario.source or "Your counts") if scenario.counts else "A simulated outbreak"


def _answer(summary: dict[str, Any], scenario: ForecastScenario, weeks: int) -> str:
    """The trend is that of the very numbers quoted: the week ahead against the last one seen."""
    above, seen = summary["above_last_seen"], summary["last_seen"]
    trend = (
        "will probably rise"
        if above > _PROBABLY
        else "will probably fall"
        if above < 1 - _PROBABLY
        else "could go either way"
    )
    lead = f"{'In this simulated outbreak, cases' if summary['simulated_data'] else 'Cases'} {trend}"
    lead = f"{lead}, from {count(seen, 9)} in the last week seen." if math.isfinite(seen) else ""
    week = f"the week to {day_name(summary['cutoff'], 7 * weeks)}" if summary["cutoff"] else f"week {weeks}"
    how = "With the measure, expect" if scenario.reduction else "Expect"
    how = "As a scenario, not a forecast:" if summary["is_scenario"] else how
    typical, spread = count(summary["last_week_q50"]), count_range(summary, "last_week")
    answer = f"{lead} {how} about {typical} in {week}; 9 futures in 10 have {spread}."
    return f"{answer} {backtest_sentence(summary, short=True)}".strip()


def _x_axis(outcome: ForecastOutcome, first: float) -> figures.Json:
    cutoff, last = outcome.result.summary["cutoff"], outcome.scenario.days_ahead
    return (
        day_axis(cutoff, first, last + (last - first) / 100)
        if cutoff
        else figures.axis(first, 1.02 * last, "Days from the cut-off")
    )


def _fan(outcome: ForecastOutcome, x: Any, name: str, colour: str, start: float = math.nan) -> list[figures.Json]:
    series, cutoff = outcome.result.series, outcome.result.summary["cutoff"] or ""
    return distributions.fan(x, series, name, colour, start_date=cutoff, opens_from=start)


def _alternatives(outcome: ForecastOutcome, x: Any, name: str) -> list[figures.Json]:
    series, traces = outcome.result.series, []
    if f"unchanged_{name}_q50" in series:
        traces.append(figures.line(x, series[f"unchanged_{name}_q50"][: len(x)], "@text", "No measure", 1.5, "dot"))
    if outcome.pinned:
        traces.append(figures.line(x, outcome.pinned.series[f"{name}_q50"][: len(x)], "@pinned", "Pinned", 2, "dash"))
    return traces


def _top(outcome: ForecastOutcome, name: str, *others: Any) -> float:
    """The far edge of a band that grows exponentially may run off the chart."""
    series = outcome.result.series
    rest = np.nanmax(
        [
            0,
            *np.concatenate(
                [
                    series[f"{name}_q75"],
                    series.get(f"unchanged_{name}_q50", []),
                    *others,
                    *(pin.series[f"{name}_q50"] for pin in outcome.pins),
                ]
            ),
        ]
    )
    return figures.round_up(1.03 * max(rest, min(series[f"{name}_q95"].max(), 2 * rest), 1))


def _reported(x: Any, y: Any, size: float) -> list[figures.Json]:
    traces = [figures.dots(x[x <= 0], y[x <= 0], "@text", "%{y:,} reported", "Reported", size)]
    return (
        [*traces, figures.dots(x[x > 0], y[x > 0], "@intervention", "%{y:,} reported later", "Later", size + 1)]
        if (x > 0).any()
        else traces
    )


def _cases(outcome: ForecastOutcome) -> Chart:
    series, scenario = outcome.result.series, outcome.scenario
    first, whole = series["time"][0], scenario.days_ahead // 7
    daily = scenario.shown == "daily"
    x, y = (series["data_day"], series["data"]) if daily else (series["data_week_end"], series["data_weekly"])
    if daily and len(x) > 1 and x[1] - x[0] == 7:
        x, y = x - 3, y / 7
    near = (x >= first) & (x <= scenario.days_ahead)
    if daily:
        name, ahead = "daily", series["day"]
        traces = [
            *_fan(outcome, ahead, name, "@infected"),
            figures.line(series["time"][series["time"] <= 0], series["fitted_q50"], "@infected", "Trend", 1.2),
        ]
    else:
        name, ahead = "weekly", series["week_end"][:whole]  # a last part of a week would look like a fall
        traces = [
            *_fan(outcome, ahead, name, "@infected", next(iter(y[x == 0]), math.nan)),
            figures.line(x[near & (x <= 0)], y[near & (x <= 0)], "@text", width=1),
        ]
    traces += _alternatives(outcome, ahead, name)
    if "backtest_median" in series and not daily:
        starts = series["backtest_cutoff"][:, None]
        past = np.column_stack([np.interp(starts, x, y), series["backtest_median"], np.full(len(starts), np.nan)])
        traces.append(
            figures.line((starts + 7 * np.arange(6)).ravel(), past.ravel(), "@infected/0.6", "Past forecasts", 1)
        )
    top = _top(outcome, name, y[near])
    figure = figures.figure(
        [*traces, *_reported(x[near], y[near], 4 if daily else 6)],
        _x_axis(outcome, first),
        figures.axis(0, top),
        margin=figures.margin(r=28),
        hovermode="closest",
    )
    kind = "scenario" if outcome.result.summary["is_scenario"] else "forecast"
    text = f"{_source(scenario)}. The {kind} is of cases as they will be reported."
    return Chart(f"Cases a {'day' if daily else 'week'}", text, figure)


def _cumulative(outcome: ForecastOutcome) -> Chart:
    series, summary = outcome.result.series, outcome.result.summary
    later = (series["data_week_end"] > 0) & (series["data_week_end"] <= series["week_end"][-1])
    seen = series["data_weekly"][later].cumsum()
    traces = [
        *_fan(outcome, series["week_end"], "cumulative", "@infected", 0),
        *_alternatives(outcome, series["week_end"], "cumulative"),
    ]
    traces += _reported(series["data_week_end"][later], seen, 6)[1:]
    figure = figures.figure(
        traces, _x_axis(outcome, 0), figures.axis(0, _top(outcome, "cumulative", seen)), margin=figures.margin(r=28)
    )
    before = count(np.nansum(series["data"][series["data_day"] <= 0]), 9)
    return Chart(
        "Cases since the cut-off",
        f"9 futures in 10 add {count_range(summary, 'total')} to the {before} so far.",
        figure,
    )


def _rate(outcome: ForecastOutcome, name: str, title: str, text: str) -> Chart:
    series, time = outcome.result.series, outcome.result.series["time"]
    traces = _fan(outcome, time, name, "@transmission")
    if outcome.pinned:
        traces.append(
            figures.line(
                outcome.pinned.series["time"], outcome.pinned.series[f"{name}_q50"], "@pinned", "Pinned", 2, "dash"
            )
        )
    if name == "beta" and "published_beta_q50" in series:
        low, middle, high = (series[f"published_beta_q{level:02}"] for level in (5, 50, 95))
        traces += [
            figures.band(time[time <= 0], low, high, "@published/0.25"),
            figures.line(time[time <= 0], middle, "@published", "As published", 1.5),
        ]
    top = figures.round_up(1.05 * figures.highest(traces))
    if name == "effective_r":
        traces.append(figures.line(time[[0, -1]], [1, 1], "@text", width=1))
        text += f" The chance of that now is {in_words(simulated_chance(outcome.result.summary['growing'], 300))}."
    traces.append(figures.line([0, 0], [0, top], "@muted", "Cut-off", 1, "dash"))
    return Chart(
        title,
        text,
        figures.figure(traces, _x_axis(outcome, time[0]), figures.axis(0, top), margin=figures.margin(r=28)),
    )


def _data(outcome: ForecastOutcome) -> Chart:
    series, scenario = outcome.result.series, outcome.scenario
    x, y, cutoff = series["data_day"], series["data"], outcome.result.summary["cutoff"] or ""
    top = figures.round_up(np.nanmax(y))
    ends = [day_name(cutoff, day) if cutoff else str(place) for day, place in ((x[0], 1), (x[-1], len(x)))]
    traces = [figures.line(x, y, "@infected", width=1), figures.line([0, 0], [0, top], "@muted", width=1, dash="dash")]
    figure = figures.figure(
        traces,
        figures.axis(x[0], x[-1] + (x[-1] - x[0]) / 200, tickvals=[x[0], x[-1]], ticktext=ends),
        figures.axis(0, 1.04 * top, tickvals=[0, top]),
        hold=(),
        margin=figures.margin(l=44, r=42, t=8, b=22),
    )
    return Chart(_source(scenario), f"{len(x):,} counts, from {ends[0]} to {ends[1]}.", figure)


def _outbreak_link(outcome: ForecastOutcome) -> str:
    summary, scenario = outcome.result.summary, outcome.scenario
    model = max(("mr", "lmr", "mrj", "lmrj"), key=lambda name: summary[f"{name}_weight"] + (name == scenario.model))
    fitted = {
        name: summary.get(f"{model}_{name}_q50") for name in ("speed", "mean", "volatility", "jump_rate", "jump_sd")
    }
    keys = {
        name: float(f"{value:.4g}")
        for name, value in (fitted | {"start": summary["beta"]}).items()
        if value is not None
    }
    if model.endswith("j"):
        keys |= {"jump_scale": 1, "jump_mean": round(-(keys["jump_sd"] ** 2) / 2, 4)}
    # Where no population was given, the shares are those of Outbreak's own.
    population = scenario.people or OUTBREAK.scenario.model_fields["population"].default
    scale = 1 if scenario.people else summary["seen_population"] / (population * scenario.reported)
    shares = {
        key: float(f"{scale * summary[name]:.4g}")
        for key, name in (("infected", "infectious"), ("exposed", "exposed"), ("immune", "immune"))
    }
    values = (
        keys
        | shares
        | scenario.build_rates()._asdict()
        | {"infected": max(shares["infected"], 1e-9), "population": population}
    )
    values |= {"driver": "linear" if model.startswith("l") else "cir", "start_date": summary["cutoff"] or ""}
    values |= {
        "measures": f"What if:0:{scenario.duration}:{number(100 * scenario.reduction)}" if scenario.reduction else ""
    }
    try:
        return f"outbreak?{links.to_query(Run.parse(OUTBREAK, values))}"
    except InputError:
        return ""
