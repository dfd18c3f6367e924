"""From a forecast to the Outbreak scenario that carries it on."""

import math
from dataclasses import replace
from typing import Annotated, Any

import numpy as np
from scipy.optimize import least_squares

from engine.arrays import Array
from engine.outbreak.futures import weekly_infections
from engine.outbreak.step import LANES
from service.runs.run import Run
from service.scenarios.ages import SEVERITY
from service.scenarios.base import Key, Scenario, Values
from service.scenarios.epidemic import BEDS, POPULATION, STAY
from service.scenarios.rows import rows_text
from service.views.forecast import VIEW as FORECAST
from service.views.forecast.keys import ForecastScenario
from service.views.outbreak import VIEW as OUTBREAK
from service.views.result import Result

_WEIGHTS = np.array([4, 4, 2, 2, 1, 1, 1, 1])  # of the weeks that the run is made to follow
_OF_THE_TOP = 0.25  # the weight of the band's top beside the median's: it decides whether beds run out
_LEEWAY = np.array([0.6, 0.3, 0.3, 0.7, 0.3])  # of the nudges in `_following`
_NINETY, _PAST_WEEKS = 3.29, 12
_HORIZON = 126  # days: long enough for a wave, and too short to reach a season of which it knows nothing


class Handover(Scenario):
    """What Outbreak needs, and counts alone cannot tell."""

    population: Annotated[float, replace(POPULATION, help="")]
    beds: Annotated[float, replace(BEDS, help="")]
    in_hospital: Annotated[float, Key("Need a bed", "For each one counted.", limits=(0, 1000), percent=True)] = 1.0
    dying: Annotated[float, Key("Die", "For each one counted.", limits=(0, 1), percent=True)] = 1.0
    stay: Annotated[float, STAY] = 5.0
    severity: Annotated[str, replace(SEVERITY, options=SEVERITY.options[:-1], when=())] = "old"


def continued(scenario: ForecastScenario, given: Handover) -> Run[Any]:
    """The filter's state, with its doubt, nudged so that the run follows the blend and not the filter alone."""
    plain = {"weeks": len(_WEIGHTS), "days": None, "reduction": 0.0, "backtest": 0, "published": "no"}
    unchanged = scenario.model_copy(update=plain | {"population": given.population})
    result = Run(FORECAST, unchanged).compute().result
    values = _state(unchanged, result, given)
    values |= _following(values, result.series)
    cut = [("What if", 0, scenario.duration, round(100 * scenario.reduction, 6))] if scenario.reduction else []
    return Run.parse(OUTBREAK, _rounded(values) | {"measures": rows_text(cut)})


def _state(scenario: ForecastScenario, result: Result, given: Handover) -> Values:
    summary, series = result.summary, result.series
    counted, leaving = min(summary["seen_population"] / given.population, 1), scenario.recovery + scenario.fatality
    dying, daily = min(counted * given.dying, 0.99), scenario.reports.daily
    past = series["data_weekly"][series["data_week_end"] <= 0][-_PAST_WEEKS:]
    in_beds = given.in_hospital * daily @ np.exp(-(np.arange(len(daily))[::-1] + 0.5) / given.stay)
    return scenario.build_rates()._asdict() | {
        "recovery": leaving * (1 - dying),
        "fatality": leaving * dying,
        "population": given.population,
        "beds": given.beds,
        "bed_share": min(counted * given.in_hospital, 1),
        "stay": given.stay,
        "severity": given.severity,
        "in_beds": min(round(float(in_beds)), given.population),
        "ages": "yes",  # so that closing schools later does not change the epidemic that was fitted
        "under_way": "yes",
        "driver": "linear",
        **{name: summary[f"lmr_{name}_q50"] for name in ("speed", "mean", "volatility")},
        "start": max(summary["beta"], 1e-4),
        "start_doubt": min(
            math.log(max(summary["effective_r_q95"], 1e-6) / max(summary["effective_r_q05"], 1e-6)) / _NINETY, 1
        ),
        "infected_doubt": min(
            math.log((series["fitted_q95"][-1] + 0.1) / (series["fitted_q05"][-1] + 0.1)) / _NINETY, 1
        ),
        "infected": max(summary["infectious"], 1e-9),
        "exposed": summary["exposed"],
        "immune": summary["immune"],
        "counted": counted,
        "counts_are": scenario.counts_are,
        "past": ",".join(f"{each:.0f}" if math.isfinite(each) else "" for each in past),
        "place": scenario.place,
        "start_date": summary["cutoff"] or "",
        "horizon": _HORIZON,
        "measures": "",
    }


def _following(values: Values, series: dict[str, Array]) -> Values:
    """Nudges those infected, the starting rate, the mean and the share counted, by logarithms; and the doubt."""
    low, wanted, high, top = (np.log(series[f"weekly_q{level}"] + 0.5) for level in (25, 50, 75, 95))
    weights, room = _WEIGHTS / np.maximum(high - low, 0.1), 0.999 * (1 - values["immune"])
    short = OUTBREAK.scenario.parse_each(_rounded(values) | {"horizon": 7 * len(_WEIGHTS)})
    leaving = values["recovery"] + values["fatality"]

    def moved(nudges: Array) -> Values:
        level, start, mean, counted = np.exp(nudges[:4])
        counted = min(counted, 1 / max(values["counted"], values["bed_share"], values["fatality"] / leaving / 0.99))
        level = min(level / counted, room / (values["infected"] + values["exposed"]))
        return {
            "infected": max(values["infected"] * level, 1e-9),
            "exposed": values["exposed"] * level,
            "start": values["start"] * start,
            "mean": values["mean"] * mean,
            "doubt": nudges[4],
            "recovery": leaving - values["fatality"] * counted,
        } | {name: values[name] * counted for name in ("counted", "bed_share", "fatality")}

    def misses(shifted: Array) -> Array:
        run = short.model_copy(update=moved(shifted - 1))
        weekly = weekly_infections(run.build_epidemic(), 2 * LANES, short.seed)
        middle, upper = np.log(run.counted * run.population * np.quantile(weekly, [0.5, 0.95], axis=1) + 0.5)
        return np.concatenate(
            [weights * (middle - wanted), _OF_THE_TOP * weights * (upper - top), (shifted - 1) / _LEEWAY]
        )

    # Counted from 1, since the solver's steps are relative to where it stands. At no doubt, doubt has no slope.
    first, bounds = [1, 1, 1, 1, 1.05], ([-2, -0.5, -0.5, -0.5, 1], [4, 2.5, 2, 3.5, 1.5])
    return moved(least_squares(misses, first, diff_step=0.01, bounds=bounds, max_nfev=15).x - 1)


def _rounded(values: Values) -> Values:
    exact = ("population", "beds", "in_beds")
    return {
        name: float(f"{value:.4g}") if isinstance(value, float) and name not in exact else value
        for name, value in values.items()
    }
