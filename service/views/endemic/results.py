"""The fields of the endemic view, and how they are computed."""

import math
from collections.abc import Iterable
from functools import lru_cache
from itertools import product
from typing import Any

import numpy as np
from scipy.interpolate import RectBivariateSpline

from engine.analytic.growth import GRIDS, growth
from engine.analytic.moments import moments
from engine.analytic.stationary import survival, survivals
from engine.arrays import Array
from engine.drivers import Driver, Jumps
from engine.interventions import Intervention
from engine.seird import Rates, critical_rate, endemic_equilibrium
from service.views.endemic.keys import AXES, JUMP_KEYS, EndemicScenario
from service.views.fields import BOUNDARIES, Fields, exact
from service.views.result import Result

_MAP_NODES = 96
_GROWTH_NODES = 9  # a side; the growth rate is smooth, so a spline fills in the cells
_NEAR_THE_LINE = 0.01  # per day: there the coarsest grid's error could move the line, so a finer one is used

FIELDS = Fields(
    summary=(
        exact(
            "persists",
            "Whether the disease stays: `growth_rate` is positive and the susceptible are renewed.",
            kind="boolean",
        ),
        exact(
            "growth_rate{,_error}", "Of infections in the long run while all are susceptible, and its error.", "per day"
        ),
        exact("renewed", "Whether births or waning renew the susceptible.", kind="boolean"),
        exact(
            "probability",
            "P(R∞ ≥ 1): the share of the time that R is at least 1. It is no chance of persisting.",
            "share",
        ),
        exact("probability_error", "The grid's error in it.", "share"),
        exact("method", "How it was found.", kind="string", options=("closed_form", "grid")),
        exact("reproduction_{mean,sd}", "Of R∞."),
        exact("critical_rate", "The P at which R∞ is 1.", "per day"),
        exact("reduction", "1 − φ(∞).", "share"),
        exact("{stationary,driver}_mean", "Of P, in the long run and at `horizon`.", "per day"),
        exact("{stationary,driver}_variance", "Of P, in the long run and at `horizon`.", "per day²"),
        exact("{stationary,driver}_{markov,chebyshev}", "Those bounds at `critical_rate`.", "share"),
        exact(
            "equilibrium_{susceptible,exposed,infectious,recovered}",
            "The endemic equilibrium at the mean rate.",
            "share",
        ),
        BOUNDARIES,
    ),
    series=(
        exact("reproduction", "The centres of bins of R∞."),
        exact("density", "The law of R∞, averaged over each bin.", over="reproduction"),
        exact("{across,up}", "The values along the map's axes."),
        exact("probability", "P(R∞ ≥ 1).", "share", over="across", rows="`up`"),
        exact(
            "growth_rate", "Interpolated, for drawing the line where it is 0.", "per day", over="across", rows="`up`"
        ),
        exact(
            "variance_damping",
            "The variance of P is infinite where this is not positive.",
            "per day",
            over="across",
            rows="`up`",
        ),
    ),
    differences=(
        exact("difference_probability", "Of `probability`.", "share"),
        exact("difference_growth_rate", "Of `growth_rate`.", "per day"),
    ),
)


def compute(scenario: EndemicScenario) -> Result:
    driver, left, rates = scenario.build_driver(), scenario.build_intervention().limit, scenario.build_rates()
    critical = critical_rate(rates)
    factor = left / critical  # R∞ = factor·P∞
    needed = 1 / factor if factor else math.inf
    edges = np.linspace(0, _reach(driver, factor), 121)
    levels = np.append(edges / factor if factor else np.where(edges > 0, np.inf, 0), needed)
    above = survival(driver, levels)
    error = abs(survival(driver, levels[-1:], 240)[0] - above[-1])
    grown, renewed = growth(driver, left, rates), rates.mortality + rates.waning > 0
    summary: dict[str, Any] = {
        "persists": grown.rate > 0 and renewed,
        "growth_rate": grown.rate,
        "growth_rate_error": grown.error,
        "renewed": renewed,
        "probability": above[-1],
        "probability_error": error,
        "method": "grid" if driver.jumps.active else "closed_form",
        "critical_rate": needed,
        "reduction": 1 - left,
        "reproduction_mean": factor * driver.mean,
        "reproduction_sd": factor * math.sqrt(driver.stationary_variance) if factor else 0.0,
        "reaches_zero": driver.reaches_zero,
        "reaches_cap": driver.reaches_cap,
    }
    at_horizon = moments(driver, Intervention(), np.array([scenario.horizon]))
    for prefix, mean, variance in (
        ("stationary", driver.mean, driver.stationary_variance),
        ("driver", float(at_horizon.driver_mean[0]), float(at_horizon.driver_variance[0])),
    ):
        gap = (needed - mean) ** 2 if factor else math.inf
        summary |= {f"{prefix}_mean": mean, f"{prefix}_variance": variance, f"{prefix}_markov": min(mean / needed, 1)}
        summary[f"{prefix}_chebyshev"] = variance / gap if variance < gap else 1.0
    names = ("susceptible", "exposed", "infectious", "recovered")
    summary |= {
        f"equilibrium_{n}": v for n, v in zip(names, endemic_equilibrium(rates, left * driver.mean), strict=True)
    }

    across, up = scenario.axis_values(scenario.across), scenario.axis_values(scenario.up)
    fixed = {name: scenario.place(name) for name in AXES if name not in (scenario.across, scenario.up)}
    axes = (scenario.across, tuple(across)), (scenario.up, tuple(up))
    chances, damping, growth_rates = _map(
        type(driver), driver.cap, rates._replace(waning=0), tuple(fixed.items()), *axes
    )
    series = {
        "reproduction": (edges[:-1] + edges[1:]) / 2,
        "density": -np.diff(np.minimum.accumulate(above[:-1])) / np.diff(edges),
        "across": across,
        "up": up,
        "probability": chances,
        "variance_damping": damping,
        "growth_rate": growth_rates,
    }
    notes = (
        ["The long-run law exists, though its variance is infinite."] if math.isinf(driver.stationary_variance) else []
    )
    if summary["persists"] and rates.fatality and not rates.mortality:
        notes.append("With no births to replace those who die, the population slowly shrinks. `persists` ignores that.")
    if error > 0.002:
        notes.append(f"The grid resolves this law poorly: the probability may be off by {error:.1g}.")
    return Result(summary, series, notes)


def _reach(driver: Driver, factor: float) -> float:
    """How far to draw the law of R∞. 120 bins then have an edge at 1, or start past it."""
    wanted = factor * (driver.mean + min(4 * math.sqrt(driver.stationary_variance), 3 * driver.mean))
    return next((reach for reach in (2, 3, 4, 6, 8, 12, 20, 30, 60, 120) if reach >= wanted), wanted)


@lru_cache(maxsize=8)  # moving along an axis of the map leaves the map as it is
def _map(
    kind: type[Driver],
    cap: float,
    rates: Rates,
    fixed: tuple[tuple[str, float], ...],
    across: tuple[str, tuple[float, ...]],
    up: tuple[str, tuple[float, ...]],
) -> tuple[Array, Array, Array]:
    """P(R∞ ≥ 1); 2κ − c, which is not positive where the variance is infinite; and the growth rate. A row an `up`."""

    def cells(xs: Iterable[float], ys: Iterable[float]) -> list[tuple[Driver, float]]:
        places = [dict(fixed) | {across[0]: x, up[0]: y} for y, x in product(ys, xs)]
        return [(_driver_at(kind, cap, place), 1 - place["reduction"]) for place in places]

    every, shape, critical = cells(across[1], up[1]), (len(up[1]), len(across[1])), critical_rate(rates)
    drivers = [driver for driver, _ in every]
    needed = np.array([[critical / left if left else math.inf] for _, left in every])
    damping = np.array([2 * driver.speed - driver.variance_rates[1] for driver in drivers])
    # Closer together at the ends, where the rate bends most.
    spacing = np.sin(np.linspace(0, np.pi / 2, _GROWTH_NODES)) ** 2
    xs, ys = (values[0] + spacing * (values[-1] - values[0]) for _, values in (across, up))
    solved = np.reshape([_rough_growth(driver, left, rates) for driver, left in cells(xs, ys)], (len(ys), len(xs)))
    growth_rates = RectBivariateSpline(ys, xs, solved)(up[1], across[1])
    return survivals(drivers, needed, _MAP_NODES).reshape(shape), damping.reshape(shape), growth_rates


def _driver_at(kind: type[Driver], cap: float, place: dict[str, float]) -> Driver:
    jumps = Jumps(*(place[name] for name in JUMP_KEYS))
    return kind(speed=place["speed"], mean=place["mean"], volatility=place["volatility"], start=0, cap=cap, jumps=jumps)


def _rough_growth(driver: Driver, left: float, rates: Rates) -> float:
    rate = growth(driver, left, rates, GRIDS[:1]).rate
    return growth(driver, left, rates, GRIDS[1:2]).rate if abs(rate) < _NEAR_THE_LINE else rate
