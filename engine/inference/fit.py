"""The four drivers fitted to reports by likelihood.

Each parameter set is scored by a particle filter, whose likelihood is unbiased, so weighting the sets by it samples
the posterior. Half the sets come from the prior, and half from around the best of those.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np
from scipy import special
from scipy.stats import qmc

from engine.arrays import Array
from engine.drivers import Cir, Driver, Jumps, Linear
from engine.inference.particles import Dynamics, run_filter
from engine.inference.reports import Reports
from engine.outbreak.step import LANES, propagator
from engine.seird import Rates, critical_rate
from engine.simulation.streams import path_keys
from engine.simulation.threads import share_blocks

MODELS = ("mr", "lmr", "mrj", "lmrj")
DRIVER_PARAMETERS = ("speed", "mean", "volatility", "jump_rate", "jump_sd")
# Real reports err alike for days on end, so the likelihood counts for half. The priors are in `Filtering.values`.
_TRUST = 0.5
_FEWEST_SUSCEPTIBLE = 0.3
_DIMENSIONS = 7


@dataclass(frozen=True)
class Setting:
    rates: Rates
    population: float
    reported: float  # the share of infections
    window: int  # how many days before the cut-off are fitted


@dataclass(frozen=True)
class Sets:
    """Parameter sets of one model, each with its filter's last particles."""

    model: str
    values: dict[str, Array]
    log_weights: Array
    parameters: Array
    blocks: Array
    drivers: Array

    def pick(self, count: int) -> Array:
        return pick(self.log_weights, count)

    def driver(self, place: int) -> Driver:
        speed, mean, volatility, rate, sd = (float(self.values[name][place]) for name in DRIVER_PARAMETERS)
        kind, jumps = (
            Linear if self.model.startswith("l") else Cir,
            Jumps(1, rate, -(sd**2) / 2, sd) if rate else Jumps(),
        )
        return kind(speed=speed, mean=mean, volatility=volatility, start=mean, jumps=jumps)


def pick(log_weights: Array, count: int) -> Array:
    """Places, each as often as its weight asks."""
    totals = special.softmax(log_weights).cumsum()
    return np.minimum(np.searchsorted(totals, (np.arange(count) + 0.5) / count), len(totals) - 1)


class Filtering:
    """What every filter over one series shares."""

    def __init__(self, reports: Reports, setting: Setting, seed: int) -> None:
        self.reports, self.setting, self.seed = reports, setting, seed
        self.critical = critical_rate(setting.rates)
        first_case = reports.firsts[(reports.totals > 0).argmax()]
        inside = reports.firsts >= max(reports.lasts[-1] + 1 - setting.window, first_case)
        inside[-1] = True
        self.first_day = int(reports.firsts[inside][0])
        self.weights, self.totals = np.zeros(reports.days), np.full(reports.days, -1.0)
        for first, last, total in zip(
            reports.firsts[inside], reports.lasts[inside], reports.totals[inside], strict=True
        ):
            self.weights[first : last + 1], self.totals[last] = reports.weekdays[np.arange(first, last + 1) % 7], total
        steps = max(math.ceil(2 * self.critical), math.ceil(setting.rates.incubation), 1)
        self.dynamics = Dynamics(propagator(setting.rates, 1 / steps), steps, 30 * self.critical)
        self.keys = path_keys(seed, 0, LANES)

    @cached_property
    def immune(self) -> Array:
        """Reported cases who are still immune, on each day."""
        fading = np.exp(-self.setting.rates.waning * np.arange(self.reports.days))
        return np.convolve(self.reports.daily, fading)[: self.reports.days]

    @cached_property
    def fewest_seen(self) -> float:
        """The least population × reported share that the cases so far leave room for."""
        return max(self.immune.max(), 1) / (1 - _FEWEST_SUSCEPTIBLE)

    def values(self, model: str, scores: Array) -> dict[str, Array]:
        """The parameters at standard normal scores of their lognormal priors, a row a set."""

        def prior(place: int, median: float, spread: float) -> Array:
            return median * np.exp(spread * scores[:, place])

        setting, jumping = self.setting, model.endswith("j")
        reported = np.minimum(prior(3, setting.reported, 1.25 * min((1 - setting.reported) / 0.75, 1)), 1)
        seen = np.maximum(setting.population * reported, self.fewest_seen)
        # Transmission returns to about the level that would hold cases steady at the cut-off.
        mean = prior(2, 1.04 * self.critical, 0.08) / (1 - self.immune[-1] / seen)
        generation = 1 / setting.rates.incubation + 1 / self.critical
        return {
            "speed": prior(1, 0.04, 0.35),
            "mean": mean,
            "volatility": prior(0, 0.026 * math.sqrt(generation), 0.55)
            * (1 if model.startswith("l") else np.sqrt(mean)),
            "jump_rate": prior(5, 0.007, 0.7) * jumping,
            "jump_sd": prior(6, 0.25, 0.3) * jumping,
            "seen": seen,
            "scatter": prior(4, math.hypot(1.1 * self.reports.scatter, 0.035), 0.3),
        }

    def run(self, model: str, values: dict[str, Array], history: bool = False) -> tuple[Array, ...]:
        """For each set: its log likelihood, parameter rows, last block and last driver, and perhaps its history."""
        count, rates, square = len(values["mean"]), self.setting.rates, values["volatility"] ** 2
        noise = (0 * square, square) if model.startswith("l") else (square, 0 * square)
        rows = (
            values["speed"],
            values["mean"],
            *noise,
            *(values[name] for name in ("jump_rate", "jump_sd", "seen", "scatter")),
        )
        parameters = np.repeat(np.column_stack(rows)[:, :, None], LANES, axis=2)
        scores, seen = _scores(LANES, 2, self.seed), values["seen"][:, None]
        # The first week's level and an R near 1, each with a wide margin.
        incidence = (
            (self.reports.daily[self.first_day : self.first_day + 4].mean() + 0.1) * np.exp(0.25 * scores[:, 0]) / seen
        )
        susceptible, reproduction = 1 - self.immune[self.first_day] / seen, np.exp(0.3 * scores[:, 1])
        blocks: Array = np.zeros((count, 10, LANES))
        blocks[:, 0], blocks[:, 1], blocks[:, 2] = susceptible, incidence / rates.incubation, incidence / self.critical
        blocks[:, 3] = np.maximum(1 - blocks[:, :3].sum(axis=1), 0)
        blocks, drivers = blocks.reshape(count, -1), self.critical * reproduction / susceptible
        weights, totals = self.weights[self.first_day :], self.totals[self.first_day :]
        likelihoods, histories = np.empty(count), np.empty((count, 3 * history, len(totals), LANES), np.float32)

        def work(places: Iterator[int]) -> None:
            for at in places:
                keys = self.keys + np.uint64(at * 0x1000003 + MODELS.index(model) * 0x51ED270B)
                likelihoods[at] = run_filter(
                    self.dynamics, parameters[at], blocks[at], drivers[at], weights, totals, keys, histories[at]
                )

        share_blocks(work, count, block=1)
        return likelihoods, parameters, blocks, drivers, histories


@lru_cache(maxsize=16)
def _scores(count: int, dimensions: int, seed: int) -> Array:
    """Standard normal points that cover their space more evenly than random ones."""
    return special.ndtri(np.clip(qmc.Sobol(dimensions, rng=seed).random(count), 1e-6, 1 - 1e-6))


def fit(filtering: Filtering, model: str, count: int) -> Sets:
    points = _scores(count, _DIMENSIONS, filtering.seed)
    first = filtering.run(model, filtering.values(model, points[: count // 2]))
    weights = special.softmax(0.5 * _TRUST * first[0])
    # The data say most about the volatility and the scatter, so the other scores move only half way.
    centre = weights @ points[: count // 2] * [1, 0.5, 0.5, 0.5, 1, 0.5, 0.5]
    scores = np.vstack([points[: count // 2], centre + 0.8 * points[count // 2 :]])
    second = filtering.run(model, filtering.values(model, scores[count // 2 :]))
    likelihoods, parameters, blocks, drivers, _ = (np.concatenate(pair) for pair in zip(first, second, strict=True))
    prior = -(scores**2).sum(axis=1) / 2
    near = -(((scores - centre) / 0.8) ** 2).sum(axis=1) / 2 - _DIMENSIONS * math.log(0.8)
    log_weights = _TRUST * likelihoods + prior - np.logaddexp(prior, near)
    return Sets(model, filtering.values(model, scores), log_weights, parameters, blocks, drivers)
