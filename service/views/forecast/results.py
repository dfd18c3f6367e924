"""How the fields of the forecast view are computed."""

import math
from typing import Any

import numpy as np
from scipy.special import logsumexp, softmax

from engine import progress
from engine.analytic.stationary import survivals
from engine.arrays import Array
from engine.inference.backtest import SCORED, Backtest, backtest, weekly_totals
from engine.inference.blending import blend, with_earlier_waves
from engine.inference.fit import DRIVER_PARAMETERS, MODELS, Filtering, Sets, fit
from engine.inference.forecast import HUB_LEVELS, Ahead, Posterior, quantiles
from engine.inference.particles import SEEN
from engine.inference.regularised import bootstrap_estimates
from engine.outbreak.step import EXPOSED, INFECTIOUS, RECOVERED, SUSCEPTIBLE
from engine.simulation.pressure import FAN_LEVELS
from service.scenarios.counts import Counts
from service.views.estimates import fan_series
from service.views.forecast.keys import SEASONAL, ForecastScenario
from service.views.result import Result

_BLOCKS = 16
_RECENT_WEEKS = 13
_REPAIRS = {
    "missing": "no count, and left out",
    "negative": "a negative count, taken as a correction and left out",
    "batch": "no report, so counted together with the next one",
    "backlog": "a backlog far above the reports around it, left out",
    "incomplete": "a last count far below the trend, left out as incomplete",
    "turn": "a sharp turn, taken as true. If reports are still coming in, say how complete the last weeks are",
}


def compute(scenario: ForecastScenario) -> Result:
    whole, known = scenario.all_counts, scenario.known_counts
    reports, setting, seasonal = scenario.reports, scenario.build_setting(), scenario.model == SEASONAL
    filtering = Filtering(reports, with_earlier_waves(setting, reports) if seasonal else setting, scenario.seed)
    share = 0.05 if scenario.backtest else 1
    fits = []
    for place, model in enumerate(MODELS):
        with progress.stage(share * place / 5, share * (place + 1) / 5):
            fits.append(fit(filtering, model, scenario.sets))
    with progress.stage(0.8 * share, share):
        chosen = [each for each in fits if each.model == scenario.model] or fits
        posterior = Posterior(filtering, chosen, min(_BLOCKS, scenario.sets))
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
                known.counts, known.period, known.carried, setting, scenario.seed, scenario.backtest, seasonal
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
    ahead = unchanged = posterior.ahead(np.ones(days))
    if scenario.reduction:
        ahead = posterior.ahead(1 - scenario.reduction * (np.arange(days) < scenario.duration))
    past, summary = posterior.history(), _state(posterior) | {"is_scenario": days > 42}
    series = {
        "time": np.arange(1 - len(past.expected), days + 1),
        "day": np.arange(1, days + 1),
        "week_end": np.append(np.arange(7, days, 7), days),
    }
    if scenario.model == SEASONAL:
        both = blend(unchanged, scenario.reports, posterior.filtering.setting.population)
        summary |= {"seasons": both.trend.seasons, "filter_part": both.filter_part}
        summary["trend_part"] = round(1 - both.filter_part, 9)
        series["filter_weekly_q50"] = np.median(unchanged.weekly[: days // 7], axis=1)
        series["trend_weekly_q50"] = np.maximum(np.expm1(both.trend.centre), 0)
        ahead, unchanged = both.apply(ahead), both.apply(unchanged)
    fans = {
        "beta": np.vstack([past.transmission, ahead.transmission]),
        "effective_r": np.vstack([past.infecting, ahead.infecting]) / critical,
        "fitted": past.expected,
    }
    for name, values in (fans | _counted(ahead)).items():
        series |= fan_series(name, quantiles(values, FAN_LEVELS))
    weeks, total = ahead.weekly[: days // 7], ahead.weekly.sum(axis=0)
    series |= {"quantile_levels": HUB_LEVELS, "weekly_quantiles": quantiles(weeks, HUB_LEVELS).T}
    summary |= _middle("next_week", weeks[0]) | _middle("last_week", weeks[-1]) | _middle("total", total)
    if scenario.reduction:
        summary |= _middle("averted", unchanged.weekly.sum(axis=0) - total)
        series |= {f"unchanged_{name}_q50": np.median(each, axis=1) for name, each in _counted(unchanged).items()}
    if scenario.level is not None:
        summary["above_level"] = (weeks > scenario.level).any(axis=0).mean()
        series["weekly_above_level"] = (weeks > scenario.level).mean(axis=1)
    return summary | _against_the_past(weeks, scenario.known_counts), series


def _counted(ahead: Ahead) -> dict[str, Array]:
    return {"daily": ahead.daily, "weekly": ahead.weekly, "cumulative": ahead.weekly.cumsum(axis=0)}


def _middle(name: str, values: Array) -> dict[str, Any]:
    """Picked as the fans' are, so that a tile and a table never differ."""
    found = quantiles(values, np.array([0.05, 0.5, 0.95]))
    return {f"{name}_q{level:02}": value for level, value in zip((5, 50, 95), found, strict=True)}


def _state(posterior: Posterior) -> dict[str, Any]:
    """At the cut-off."""
    now = posterior.transmission * posterior.states[SUSCEPTIBLE] / posterior.filtering.critical
    seen = np.median(posterior.parameters[SEEN])
    summary = {"growing": (now > 1).mean(), "beta": np.median(posterior.transmission), "seen_population": seen}
    rows = {"exposed": EXPOSED, "infectious": INFECTIOUS, "immune": RECOVERED}
    shares = np.median(posterior.states[list(rows.values())] * posterior.parameters[SEEN], axis=1) / seen
    shares /= max(shares.sum(), 1)  # medians need not add up
    return _middle("effective_r", now) | summary | dict(zip(rows, shares, strict=True))


def _against_the_past(weeks: Array, known: Counts) -> dict[str, Any]:
    totals = weekly_totals(known.counts, known.period, known.carried)[::-1]
    last = next(iter(totals[np.isfinite(totals)]), math.nan)
    recent = np.append(totals[:_RECENT_WEEKS], math.nan)
    back = int(np.nan_to_num(recent, nan=-math.inf).argmax())
    return {
        "last_seen": last,
        "above_last_seen": (1 + np.sign(weeks[-1] - last).mean()) / 2,
        "recent_peak": recent[back],
        "recent_peak_day": -7 * back,
        "peak_ahead": (np.sign(weeks.max(axis=0) - recent[back]).clip(0)).mean(),
    }


def _scored(tested: Backtest, own: int) -> tuple[dict[str, Any], dict[str, Array]]:
    """`own` is the chosen model's place in SCORED."""
    scores, held, counts = tested.scores, tested.coverage(0.9), np.isfinite(tested.observed).sum(axis=0)
    totals = np.nansum(scores * counts, axis=1)
    baseline = totals[SCORED.index("baseline")]
    summary = {
        "backtest_relative_score": totals[own] / baseline if baseline else math.nan,
        "backtest_coverage_90": np.nansum(held[own] * counts) / counts.sum(),
    }
    series = {"backtest_cutoff": -tested.cutoffs}
    for name, rows in (("score", scores), ("coverage_50", tested.coverage(0.5)), ("coverage_90", held)):
        series |= {f"backtest_{name}": rows[: SCORED.index("baseline") + 1], f"backtest_own_{name}": rows[own]}
    for name, level in (("median", 0.5), ("q05", 0.05), ("q95", 0.95)):
        series[f"backtest_{name}"] = tested.forecasts[:, own, :, np.abs(HUB_LEVELS - level).argmin()]
    return summary, series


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


def _data(whole: Counts, known: int) -> dict[str, Array]:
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


def _notes(scenario: ForecastScenario, filtering: Filtering, known: Counts) -> list[str]:
    notes = [] if scenario.counts else ["The counts are a simulated outbreak."]
    for kind, days in filtering.reports.repairs.items():
        if len(places := days[days >= filtering.first_day] // known.period):
            named = [known.day_of(int(place)) or f"count {place + 1}" for place in places[-3:]]
            unit = ("week" if known.period == 7 else "day") + "s" * (len(places) > 1)
            notes.append(f"{len(places)} {unit} with {_REPAIRS[kind]}: {'…, ' * (len(places) > 3)}{', '.join(named)}.")
    if any(share != 1 for share in scenario.completeness) and len(known.counts) == len(scenario.all_counts.counts):
        shares = ", ".join(f"{share:.0%}" for share in scenario.completeness)
        notes.append(f"The last weeks are taken to be {shares} complete, the latest first, and are scaled to match.")
        notes[-1] += (
            "" if scenario.complete else f" That is usual for {scenario.counts_are}, and you can give your own."
        )
    if filtering.setting.seen_by_waves:
        notes.append("Earlier waves in these counts say how large one can get.")
    elif scenario.people is None:
        notes.append("No population is given, so immunity does not build up. Give it for a better forecast.")
    elif scenario.people * scenario.share_counted < filtering.fewest_seen:
        too_small = f"The population and the share counted are too small for this many {scenario.counts_are}"
        notes.append(f"{too_small}, so the fit raises their product.")
    if scenario.days_ahead > 42:
        notes.append("This far ahead it is a scenario, not a forecast: it assumes that nothing new happens.")
    return notes
