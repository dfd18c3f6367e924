"""Simulated surveillance series, which teach the networks what a few real seasons cannot.

Each is a daily SIRS epidemic with its own speed, seasons, noise and variants, which is then counted imperfectly. Some
are new diseases, some are calm and some hardly move. The ranges are judgements, made wide so that real series lie
within them.
"""

from dataclasses import dataclass

import numpy as np

from engine.arrays import Array

_SETTLING_WEEKS = 60  # that are run and thrown away
_FIRST_OF_A_VARIANT = 1e-7  # of the population
_TAKEN_OVER = 20  # a variant with this many times the old strain's infections replaces it
_NEWS_DAYS = 20  # over which people remember how many were infected
_COUNTING_DAYS = 400  # over which the share that is counted drifts


@dataclass(frozen=True)
class _Draws:
    """Each method gives a value for every series."""

    generator: np.random.Generator
    series: int

    def between(self, low: float, high: float) -> Array:
        """Even in the logarithm."""
        return np.exp(self.generator.uniform(np.log(low), np.log(high), self.series))

    def happens(self, chance: float | Array) -> Array:
        return self.generator.random(self.series) < chance

    def drifted(self, values: Array, spread: Array | float, steps: Array | float) -> Array:
        """One step of an Ornstein–Uhlenbeck process around 0 that forgets in so many `steps`."""
        return values - values / steps + spread * np.sqrt(2 / steps) * self.generator.standard_normal(self.series)


@dataclass(frozen=True)
class _Diseases:
    generation: Array  # days
    r0: Array
    waning: Array  # a day
    season: Array  # the swing of ln R0
    season_peak: Array  # the day of the year
    noise: Array  # of ln R0
    noise_days: Array
    imports: Array  # a share of the population a day
    variants: Array  # a day
    escape: Array  # the mean share of the immune whom a variant can infect
    caution: Array  # how strongly people cut their contacts as infections rise
    first_day: Array  # of a new disease; −1 for one that is there already


def _diseases(draws: _Draws) -> _Diseases:
    seasonal = draws.happens(0.55)
    calm = draws.happens(0.15)
    new = draws.happens(0.12)
    cautious = draws.happens(0.5) & (new | ~seasonal)
    swing = np.where(seasonal, draws.between(0.06, 0.28), draws.between(0.005, 0.05))
    return _Diseases(
        generation=draws.between(2.8, 12),
        r0=draws.between(1.25, 2.6),
        waning=np.where(new, 0.3, 1) / np.where(calm, draws.between(60, 250), draws.between(120, 1400)),
        season=swing * np.where(calm, 0.4, 1),
        season_peak=draws.generator.uniform(0, 365, draws.series),
        noise=draws.between(0.025, 0.22) * np.where(calm, 0.5, 1),
        noise_days=draws.between(10, 60),
        imports=draws.between(3e-8, 1e-5),
        variants=np.where(seasonal | new, draws.between(0.1, 0.6), draws.between(0.3, 2.5)) / 365,
        escape=draws.between(0.05, 0.7) * np.where(calm, 0.3, 1),
        caution=np.where(cautious, draws.between(30, 1500), 0),
        first_day=np.where(new, 7 * (_SETTLING_WEEKS + draws.generator.integers(0, 40, draws.series)), -1),
    )


def _infections(draws: _Draws, disease: _Diseases, weeks: int) -> Array:
    """Weekly, as a share of the population times a drifting share counted: a row a week."""
    new = disease.first_day >= 0
    susceptible = np.where(new, 1, np.minimum(draws.between(0.9, 1.15) / disease.r0, 1))
    infectious = np.where(new, 0, draws.between(1e-6, 1e-3))
    with_variant = np.zeros(draws.series)
    open_to_variant = np.zeros(draws.series)
    luck = np.zeros(draws.series)
    news = np.zeros(draws.series)
    counted = np.zeros(draws.series)
    counted_spread = draws.between(0.1, 0.7)
    weekly = np.zeros((_SETTLING_WEEKS + weeks, draws.series))
    for day in range(7 * len(weekly)):
        luck = draws.drifted(luck, disease.noise, disease.noise_days)
        counted = draws.drifted(counted, counted_spread, _COUNTING_DAYS)
        begun = day > disease.first_day
        arrives = draws.happens(disease.variants) & (with_variant == 0) & begun
        escaping = np.minimum(disease.escape * draws.generator.exponential(1, draws.series), 0.9)
        with_variant = np.where(arrives, _FIRST_OF_A_VARIANT, with_variant)
        open_to_variant = np.where(arrives, susceptible + (1 - susceptible) * escaping, open_to_variant)

        season = disease.season * np.cos(2 * np.pi * (day - disease.season_peak) / 365.25)
        transmission = disease.r0 / disease.generation * np.exp(luck + season) / np.sqrt(1 + disease.caution * news)
        by_old = susceptible * -np.expm1(-transmission * infectious - disease.imports * begun)
        variant_risk = -np.expm1(-transmission * with_variant)
        by_variant = open_to_variant * variant_risk
        susceptible += disease.waning * (1 - susceptible) - by_old - susceptible * variant_risk
        open_to_variant += disease.waning * (1 - open_to_variant) - by_old - by_variant
        open_to_variant = np.maximum(open_to_variant, susceptible)
        infectious += by_old - infectious / disease.generation
        with_variant += by_variant - with_variant / disease.generation

        taken_over = with_variant > _TAKEN_OVER * infectious
        susceptible = np.where(taken_over, open_to_variant, susceptible)
        infectious = np.where(taken_over, infectious + with_variant, infectious)
        died_out = with_variant < _FIRST_OF_A_VARIANT / 100
        with_variant = np.where(taken_over | died_out, 0, with_variant)
        news += (by_old + by_variant - news) / _NEWS_DAYS
        weekly[day // 7] += (by_old + by_variant) * np.exp(counted)
    return weekly[_SETTLING_WEEKS:]


def simulate(series: int, weeks: int, seed: int) -> Array:
    """Weekly counts, a row a series."""
    draws = _Draws(np.random.default_rng(seed), series)
    disease = _diseases(draws)
    infections = _infections(draws, disease, weeks)
    shape = infections / np.maximum(np.quantile(infections, 0.97, axis=0), 0.3 * infections.max(axis=0))
    wobble = np.zeros_like(shape)
    for week in range(1, weeks):
        wobble[week] = draws.drifted(wobble[week - 1], 1, 10)
    # Syndromes have a background of other causes, and some series have no waves at all.
    has_background = draws.happens(0.4) & (disease.first_day < 0)
    shape += has_background * draws.between(0.005, 0.4) * np.exp(0.3 * wobble)
    shape = np.where(draws.happens(0.06), np.exp(draws.between(0.003, 0.15) * wobble), shape)
    size = draws.between(3, 2e5)
    scatter = draws.between(0.008, 0.2) * draws.generator.standard_t(4, shape.shape).clip(-6, 6)
    return draws.generator.poisson(size * shape * np.exp(scatter)).T.astype(float)
