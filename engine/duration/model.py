"""W, the number not yet immune, is absorbed at 0 and reflected at the population.

Its closed forms are scaled here so that they do not overflow.
"""

import math
from typing import NamedTuple

import numpy as np
from scipy import special

from engine.arrays import Array

_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(10)


class NotYetImmune(NamedTuple):
    """dW = −rate·W dt + √(variance·W^power) dB. The paper's cases 1 to 4 have (rate > 0, power) = 00, 01, 10, 11."""

    rate: float
    variance: float
    power: int
    population: float


def clear_probability(model: NotYetImmune, starts: Array) -> Array:
    """The chance of reaching 0 before the population (eqs. 33, 47 and 55)."""
    rate, variance, power, population = model
    if rate == 0:
        return 1 - starts / population
    if power:
        return np.expm1(2 * rate / variance * (starts - population)) / math.expm1(-2 * rate / variance * population)
    scale = math.sqrt(rate / variance)
    ratio = special.dawsn(scale * starts) / special.dawsn(scale * population)
    return 1 - ratio * np.exp(scale**2 * (starts - population) * (starts + population))


def mean_duration(model: NotYetImmune, starts: Array) -> Array:
    """Eq. 27 with its sign corrected, and eqs. 38, 44 and 52."""
    rate, variance, power, population = model
    if rate == 0 and power:
        return 2 * (starts - special.xlogy(starts, starts / population)) / variance
    if rate == 0:
        return starts * (2 * population - starts) / variance
    # Panels that halve towards both ends, where the slope changes fastest.
    halves = population * 0.5 ** np.arange(1, 110)
    edges = np.unique(np.concatenate([[0], halves, population - halves[:45], starts]))
    half = np.diff(edges)[:, None] / 2
    places = edges[:-1, None] + half * (1 + _NODES)
    if power:
        scale = 2 * rate / variance
        beyond = _scaled_exp1(np.array(scale * population)) * np.exp(scale * (places - population))
        slopes = 2 / variance * (_scaled_exp1(scale * places) - beyond)
    else:
        scale = math.sqrt(rate / variance)
        beyond = special.erfcx(scale * population) * np.exp(scale**2 * (places - population) * (places + population))
        slopes = math.sqrt(math.pi / (rate * variance)) * (special.erfcx(scale * places) - beyond)
    return np.append(0, np.cumsum((half * slopes) @ _WEIGHTS))[np.searchsorted(edges, starts)]


def _scaled_exp1(x: Array) -> Array:
    """e^x·E₁(x)."""
    near, far = np.minimum(x, 500), 1 / np.maximum(x, 500)
    asymptotic = far * np.polynomial.polynomial.polyval(far, [1, -1, 2, -6, 24, -120])
    return np.where(x < 500, np.exp(near) * special.exp1(near), asymptotic)
