"""A forecast of reported cases, and the transmission rate behind them."""

import csv
import io
import math
from datetime import date, timedelta
from typing import Any

import numpy as np
from scipy.special import logsumexp, softmax

from engine import progress
from engine.analytic.stationary import survivals
from engine.arrays import Array
from engine.inference.backtest import SCORED, Backtest, backtest, weekly_totals
from engine.inference.fit import DRIVER_PARAMETERS, MODELS, Filtering, Sets, fit
from engine.inference.forecast import HUB_LEVELS, Posterior, quantiles
from engine.inference.particles import SEEN
from engine.inference.regularised import bootstrap_estimates
from engine.simulation.pressure import FAN_LEVELS
from service.errors import InputError
from service.presets.forecast import PRESETS
from service.result import Result
from service.scenarios.counts import Series
from service.scenarios.forecast import ForecastScenario
from service.views.base import View
from service.views.fields import difference_in, fan_series

_BLOCKS = 16
_REPAIRS = {
    "missing": "no count, and left out",
    "negative": "a negative count, taken as a correction and left out",
    "batch": "no report, so counted together with the next one",
    "backlog": "a backlog far above the reports around it, left out",
    "incomplete": "a last count far below the trend, left out as incomplete",
}


def compute(scenario: ForecastScenario) -> Result:
    whole = scenario.read_series()
    known = whole.first(scenario.known_periods(whole))
    filtering = Filtering(scenario.build_reports(), scenario.build_setting(), scenario.seed)
    share = 0.05 if scenario.backtest else 1
    fits = []
    for place, model in enumerate(MODELS):
        with progress.stage(share * place / 5, share * (place + 1) / 5):
            fits.append(fit(filtering, model, scenario.sets))
    with progress.stage(0.8 * share, share):
        posterior = Posterior(filtering, [each for each in fits if scenario.model in ("blend", each.model)], _BLOCKS)
        summary, series = _forecast(scenario, posterior)
    summary |= {"cutoff": known.day_of(len(known.counts) - 1) or None, "simulated_data": not scenario.counts}
    summary |= _models(fits, filtering.critical)
    series |= _data(whole, len(known.counts))
    if scenario.published == "yes":
        estimates = quantiles(bootstrap_estimates(filtering, scenario.smoothing), np.array([0.05, 0.5, 0.95]))
        series |= {f"published_beta_q{level:02}": row for level, row in zip((5, 50, 95), estimates, strict=True)}
    notes = _notes(scenario, filtering, known)
    if scenario.backtest:
        with progress.stage(share, 1):
            tested = backtest(
                known.counts, known.period, known.carried, filtering.setting, scenario.seed, scenario.backtest
            )
        summary["backtest_forecasts"] = len(tested.cutoffs) if tested else 0
        if tested is None:
            notes.append("Too little data for a backtest: it needs seven weeks or more before the cut-off.")
        else:
            verdict, scores = _scored(tested, SCORED.index(scenario.model))
            summary, series = summary | verdict, series | scores
    return Result(summary, series, notes)


def _forecast(scenario: ForecastScenario, posterior: Posterior) -> tuple[dict[str, Any], dict[str, Array]]:
    days, critical = scenario.days_ahead, posterior.filtering.critical
    ahead = posterior.ahead(1 - scenario.reduction * (np.arange(days) < scenario.duration))
    past, total = posterior.history(), ahead.weekly.sum(axis=0)
    series = {
        "time": np.arange(1 - past.shape[1], days + 1),
        "day": np.arange(1, days + 1),
        "week_end": np.append(np.arange(7, days, 7), days),
    }
    fans = {
        "beta": np.vstack([past[0], ahead.transmission]),
        "effective_r": np.vstack([past[1], ahead.infecting]) / critical,
        "fitted": past[2],
        "daily": ahead.daily,
        "weekly": ahead.weekly,
        "cumulative": ahead.weekly.cumsum(axis=0),
    }
    for name, values in fans.items():
        series |= fan_series(name, quantiles(values, FAN_LEVELS))
    series |= {"quantile_levels": HUB_LEVELS, "weekly_quantiles": quantiles(ahead.weekly[: days // 7], HUB_LEVELS).T}
    now = posterior.transmission * posterior.states[0] / critical
    spread = {
        "next_week": ahead.weekly[0],
        "last_week": ahead.weekly[days // 7 - 1],
        "total": total,
        "effective_r": now,
    }
    if scenario.reduction:
        unchanged = posterior.ahead(np.ones(days))
        spread["averted"] = unchanged.weekly.sum(axis=0) - total
        for name, values in (
            ("daily", unchanged.daily),
            ("weekly", unchanged.weekly),
            ("cumulative", unchanged.weekly.cumsum(axis=0)),
        ):
            series[f"unchanged_{name}_q50"] = np.median(values, axis=1)
    summary: dict[str, Any] = {
        f"{name}_q{level:02}": np.quantile(values, level / 100)
        for name, values in spread.items()
        for level in (5, 50, 95)
    }
    summary |= {"growing": (now > 1).mean(), "is_scenario": days > 42, "beta": np.median(posterior.transmission)}
    seen = np.median(posterior.parameters[SEEN])
    summary |= {"seen_population": seen}
    summary |= {
        name: np.median(posterior.states[row] * posterior.parameters[SEEN]) / seen
        for row, name in enumerate(("exposed", "infectious", "immune"), 1)
    }
    return summary, series


def _scored(tested: Backtest, own: int) -> tuple[dict[str, Any], dict[str, Array]]:
    """`own` is the chosen model's place in SCORED."""
    scores, held, counts = tested.scores, tested.coverage(0.9), np.isfinite(tested.observed).sum(axis=0)
    totals = np.nansum(scores * counts, axis=1)
    summary = {
        "backtest_relative_score": totals[own] / totals[-1] if totals[-1] else math.nan,
        "backtest_coverage_90": np.nansum(held[own] * counts) / counts.sum(),
    }
    return summary, {
        "backtest_score": scores,
        "backtest_coverage_50": tested.coverage(0.5),
        "backtest_coverage_90": held,
        "backtest_cutoff": -tested.cutoffs,
        "backtest_median": tested.forecasts[:, own, :, len(HUB_LEVELS) // 2],
    }


def _models(fits: list[Sets], critical: float) -> dict[str, Any]:
    summary = {}
    for each, weight in zip(fits, softmax([logsumexp(each.log_weights) for each in fits]), strict=True):
        drawn = each.pick(1000)
        summary[f"{each.model}_weight"] = weight
        for name in DRIVER_PARAMETERS[: 5 if each.model.endswith("j") else 3]:
            summary |= {
                f"{each.model}_{name}_q{level:02}": np.quantile(each.values[name][drawn], level / 100)
                for level in (5, 50, 95)
            }
        drivers = [each.driver(place) for place in each.pick(24)]
        summary[f"{each.model}_endemic"] = survivals(drivers, np.full((24, 1), critical), 96).mean()
    return summary


def _data(whole: Series, known: int) -> dict[str, Array]:
    """The counts as read, and their totals over weeks that are in step with the cut-off."""
    per_week = 7 // whole.period
    later_weeks = (len(whole.counts) - known) // per_week
    aligned = whole.first(known + later_weeks * per_week)
    totals = weekly_totals(aligned.counts, aligned.period, aligned.carried)
    return {
        "data_day": (np.arange(len(whole.counts)) + 1 - known) * whole.period,
        "data": whole.counts,
        "data_week_end": 7 * (np.arange(len(totals)) + 1 + later_weeks - len(totals)),
        "data_weekly": totals,
    }


def _notes(scenario: ForecastScenario, filtering: Filtering, known: Series) -> list[str]:
    notes = [] if scenario.counts else ["The counts are a simulated outbreak."]
    for kind, days in filtering.reports.repairs.items():
        if len(places := days[days >= filtering.first_day] // known.period):
            named = [known.day_of(int(place)) or f"count {place + 1}" for place in places[-3:]]
            unit = ("week" if known.period == 7 else "day") + "s" * (len(places) > 1)
            notes.append(f"{len(places)} {unit} with {_REPAIRS[kind]}: {'…, ' * (len(places) > 3)}{', '.join(named)}.")
    if scenario.people is None:
        notes.append("No population is given, so immunity does not build up. Give it for a better forecast.")
    elif scenario.people * scenario.reported < filtering.fewest_seen:
        notes.append(
            "The population and the share reported are too small for this many cases, so the fit raises their product."
        )
    if scenario.days_ahead > 42:
        notes.append("This far ahead it is a scenario, not a forecast: it assumes that nothing new happens.")
    return notes


def to_hubverse(scenario: ForecastScenario, result: Result) -> str:
    """The hubverse's quantile format. The reference date is the end of the last week with data."""
    if not (cutoff := result.summary["cutoff"]):
        raise InputError("first_date", "The hubverse format needs dates. Give first_date.")
    text = io.StringIO()
    writer = csv.writer(text)
    writer.writerow(
        ["reference_date", "target", "horizon", "target_end_date", "output_type", "output_type_id", "value"]
    )
    for week, row in enumerate(result.series["weekly_quantiles"], 1):
        end = date.fromisoformat(cutoff) + timedelta(7 * week)
        writer.writerows(
            [cutoff, "wk inc case", week, end, "quantile", f"{level:g}", int(value)]
            for level, value in zip(HUB_LEVELS, row, strict=True)
        )
    return text.getvalue()


FORECAST = View(
    "forecast",
    "What do the next weeks hold?",
    ForecastScenario,
    compute,
    difference_in("total_q50"),
    PRESETS,
    ({"sets": 16, "published": "yes"},),
    {"hubverse": to_hubverse},
)
