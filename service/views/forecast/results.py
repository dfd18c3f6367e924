"""The fields of the forecast view, and how they are computed."""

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
from engine.outbreak.step import EXPOSED, INFECTIOUS, RECOVERED, SUSCEPTIBLE
from engine.simulation.pressure import FAN_LEVELS
from service.errors import InputError
from service.scenarios.counts import Counts
from service.views.estimates import fan_series
from service.views.fields import FAN, QUANTILES, Fields, given, simulated
from service.views.forecast.keys import ForecastScenario
from service.views.result import Result

_BLOCKS = 16
_REPAIRS = {
    "missing": "no count, and left out",
    "negative": "a negative count, taken as a correction and left out",
    "batch": "no report, so counted together with the next one",
    "backlog": "a backlog far above the reports around it, left out",
    "incomplete": "a last count far below the trend, left out as incomplete",
}

_CUT, _TESTED, _SCORED = "`reduction` is above 0", "`backtest` is above 0", "there is data for a backtest"
_MODELS = "{mr,lmr,mrj,lmrj}"
FIELDS = Fields(
    about="Days count from the cut-off. Counts are as they will be reported.",
    summary=(
        given("cutoff", "The last date used.", kind="string"),
        given("simulated_data", "Whether the counts are the built-in example.", kind="boolean"),
        given("is_scenario", "Whether it runs past six weeks.", kind="boolean"),
        simulated(
            f"{{next_week,last_week,total}}_{QUANTILES}",
            "In the first week ahead, the last whole one, and all.",
            "count",
        ),
        simulated(f"averted_{QUANTILES}", "By the measure.", "count", when=_CUT),
        simulated(f"effective_r_{QUANTILES}", "At the cut-off."),
        simulated("growing", "The chance that effective R is above 1 at the cut-off.", "share"),
        given("last_seen", "The total of the last whole week that has a count.", "count"),
        simulated(
            "above_last_seen", "The chance that the last whole week ahead lies above it; a tie counts half.", "share"
        ),
        simulated("beta", "The median transmission rate at the cut-off.", "per day"),
        simulated("{exposed,infectious,immune}", "Medians at the cut-off.", "share"),
        simulated("seen_population", "The median of population × the share reported.", "people"),
        simulated(
            f"{_MODELS}_{{speed,mean,volatility}}_{QUANTILES}", "Each model's driver, in the units of those keys."
        ),
        simulated(f"{{mrj,lmrj}}_{{jump_rate,jump_sd}}_{QUANTILES}", "Its jumps."),
        simulated(f"{_MODELS}_weight", "Its part in the blend.", "share"),
        simulated(f"{_MODELS}_endemic", "Its P(R∞ ≥ 1): the share of the time that R is at least 1.", "share"),
        given("backtest_forecasts", "How many past forecasts were scored.", when=_TESTED),
        simulated("backtest_relative_score", "Their weighted interval score, over that of no change.", when=_SCORED),
        simulated("backtest_coverage_90", "How often their 90% band held.", "share", when=_SCORED),
    ),
    series=(
        given(
            "{time,day,week_end}", "The days fitted and ahead, the days ahead, and the ends of the weeks ahead.", "day"
        ),
        simulated(f"beta_{FAN}", "The transmission rate.", "per day", over="time"),
        simulated(f"effective_r_{FAN}", "Effective R.", over="time"),
        simulated(f"fitted_{FAN}", "The expected count on each day of `time` up to the cut-off.", "count"),
        simulated(f"daily_{FAN}", "On that day.", "count", over="day"),
        simulated(f"{{weekly,cumulative}}_{FAN}", "In that week, and since the cut-off.", "count", over="week_end"),
        simulated("unchanged_daily_q50", "With no measure.", "count", over="day", when=_CUT),
        simulated("unchanged_{weekly,cumulative}_q50", "With no measure.", "count", over="week_end", when=_CUT),
        given("quantile_levels", "The forecast hubs' 23 levels.", "share"),
        simulated(
            "weekly_quantiles",
            "The forecast at those levels.",
            "count",
            over="quantile_levels",
            rows="whole week ahead",
        ),
        given("{data_day,data_week_end}", "The days of the counts, and the ends of their weeks.", "day"),
        given("data", "The counts, those after the cut-off included.", "count", over="data_day"),
        given("data_weekly", "Their weekly totals.", "count", over="data_week_end"),
        simulated(
            f"published_beta_{QUANTILES}",
            "The paper's estimate, on each day up to the cut-off.",
            "per day",
            when="`published` is yes",
        ),
        simulated(
            "backtest_{score,coverage_50,coverage_90}",
            "By week ahead.",
            rows="of blend, mr, lmr, mrj, lmrj and no change",
            when=_SCORED,
        ),
        given("backtest_cutoff", "The cut-offs of the past forecasts.", "day", when=_SCORED),
        simulated("backtest_median", "Their medians, by week ahead.", "count", rows="`backtest_cutoff`", when=_SCORED),
    ),
    differences=(simulated("difference_total_q50", "Of `total_q50`.", "count"),),
)


def compute(scenario: ForecastScenario) -> Result:
    whole, known = scenario.all_counts, scenario.known_counts
    filtering = Filtering(scenario.reports, scenario.build_setting(), scenario.seed)
    share = 0.05 if scenario.backtest else 1
    fits = []
    for place, model in enumerate(MODELS):
        with progress.stage(share * place / 5, share * (place + 1) / 5):
            fits.append(fit(filtering, model, scenario.sets))
    with progress.stage(0.8 * share, share):
        posterior = Posterior(filtering, [each for each in fits if scenario.model in ("blend", each.model)], _BLOCKS)
        summary, series = _forecast(scenario, posterior, _last_seen(known))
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


def _last_seen(known: Counts) -> float:
    totals = weekly_totals(known.counts, known.period, known.carried)
    return float(next(iter(totals[np.isfinite(totals)][::-1]), math.nan))


def _forecast(
    scenario: ForecastScenario, posterior: Posterior, last_seen: float
) -> tuple[dict[str, Any], dict[str, Array]]:
    days, critical = scenario.days_ahead, posterior.filtering.critical
    ahead = posterior.ahead(1 - scenario.reduction * (np.arange(days) < scenario.duration))
    past, total = posterior.history(), ahead.weekly.sum(axis=0)
    series = {
        "time": np.arange(1 - len(past.expected), days + 1),
        "day": np.arange(1, days + 1),
        "week_end": np.append(np.arange(7, days, 7), days),
    }
    fans = {
        "beta": np.vstack([past.transmission, ahead.transmission]),
        "effective_r": np.vstack([past.infecting, ahead.infecting]) / critical,
        "fitted": past.expected,
        "daily": ahead.daily,
        "weekly": ahead.weekly,
        "cumulative": ahead.weekly.cumsum(axis=0),
    }
    for name, values in fans.items():
        series |= fan_series(name, quantiles(values, FAN_LEVELS))
    series |= {"quantile_levels": HUB_LEVELS, "weekly_quantiles": quantiles(ahead.weekly[: days // 7], HUB_LEVELS).T}
    now = posterior.transmission * posterior.states[SUSCEPTIBLE] / critical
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
    above = (1 + np.sign(spread["last_week"] - last_seen).mean()) / 2
    summary |= {"last_seen": last_seen, "above_last_seen": above}
    seen = np.median(posterior.parameters[SEEN])
    summary |= {"seen_population": seen}
    rows = {"exposed": EXPOSED, "infectious": INFECTIOUS, "immune": RECOVERED}
    shares = np.median(posterior.states[list(rows.values())] * posterior.parameters[SEEN], axis=1) / seen
    summary |= dict(zip(rows, shares / max(shares.sum(), 1), strict=True))  # medians need not add up
    return summary, series


def _scored(tested: Backtest, own: int) -> tuple[dict[str, Any], dict[str, Array]]:
    """`own` is the chosen model's place in SCORED."""
    scores, held, counts = tested.scores, tested.coverage(0.9), np.isfinite(tested.observed).sum(axis=0)
    totals = np.nansum(scores * counts, axis=1)
    baseline = totals[SCORED.index("baseline")]
    summary = {
        "backtest_relative_score": totals[own] / baseline if baseline else math.nan,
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
