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
from service.scenarios.base import Key, Scenario, Values
from service.scenarios.epidemic import BEDS, POPULATION, STAY
from service.scenarios.rows import rows_text
from service.views.forecast import VIEW as FORECAST
from service.views.forecast.keys import ForecastScenario
from service.views.outbreak import VIEW as OUTBREAK
from service.views.result import Result

_WEIGHTS = np.array([3, 3, 1.5, 1.5, 0.5, 0.5, 0.3, 0.3])  # of the weeks that the run is made to follow
_LEEWAY = np.array([0.6, 0.3, 0.3])  # of the logarithms of those infected, the starting rate and the mean
_NINETY, _PAST_WEEKS, _HORIZON = 3.29, 12, 182


class Handover(Scenario):
    """What Outbreak needs, and counts alone cannot tell."""

    population: Annotated[float, replace(POPULATION, help="")]
    beds: Annotated[float, replace(BEDS, help="")]
    in_hospital: Annotated[float, Key("Need a bed", "For each one counted.", limits=(0, 1000), percent=True)] = 1.0
    dying: Annotated[float, Key("Die", "For each one counted.", limits=(0, 1), percent=True)] = 1.0
    stay: Annotated[float, STAY] = 5.0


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
    low, wanted, high = (np.log(series[f"weekly_q{level}"] + 0.5) for level in (25, 50, 75))
    weights, room = _WEIGHTS / np.maximum(high - low, 0.1), 0.999 * (1 - values["immune"])
    short = OUTBREAK.scenario.parse_each(_rounded(values) | {"horizon": 7 * len(_WEIGHTS)})

    def moved(logs: Array) -> Values:
        level = min(math.exp(logs[0]), room / (values["infected"] + values["exposed"]))
        keys = {"infected": max(values["infected"] * level, 1e-9), "exposed": values["exposed"] * level}
        return keys | {"start": values["start"] * math.exp(logs[1]), "mean": values["mean"] * math.exp(logs[2])}

    def misses(logs: Array) -> Array:
        weekly = weekly_infections(short.model_copy(update=moved(logs - 1)).build_epidemic(), 2 * LANES, short.seed)
        counts = values["counted"] * values["population"] * np.median(weekly, axis=1)
        return np.append(weights * (np.log(counts + 0.5) - wanted), (logs - 1) / _LEEWAY)

    # Counted from 1, since the solver's steps are relative to where it stands.
    return moved(
        least_squares(misses, np.ones(3), diff_step=0.01, bounds=([-2, -0.5, -0.5], [4, 2.5, 2]), max_nfev=12).x - 1
    )


def _rounded(values: Values) -> Values:
    exact = ("population", "beds", "in_beds")
    return {
        name: float(f"{value:.4g}") if isinstance(value, float) and name not in exact else value
        for name, value in values.items()
    }
