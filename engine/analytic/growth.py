"""The long-run growth rate of an SEIRD epidemic while everyone is susceptible: the top Lyapunov exponent of

    E′ = β·I − (incubation + μ)·E        I′ = incubation·E − (recovery + fatality + μ)·I        β = left·P

The share x = I/(E + I) obeys a Riccati equation, so (P, x) is a Markov process, and ln(E + I) grows at a rate g(P, x).
With L its generator, the rate λ is the one constant for which L·h + g = λ has a solution. That h is smooth even where
the stationary law is singular, so it is found by Chebyshev collocation in x and in ln(P + scale).
"""

import math
from functools import cache
from typing import NamedTuple

import numpy as np
from numpy.polynomial import chebyshev
from scipy.linalg.lapack import dgesv

from engine import progress
from engine.arrays import Array
from engine.drivers import Driver
from engine.seird import Rates

# Nodes in P and in x, from coarse to fine.
GRIDS = ((12, 8), (18, 11), (28, 15), (42, 22))
_AGREEMENT = 2e-5  # a day, between two grids: a doubling time of a century
_DEVIATIONS = 12  # that the nodes reach to each side of the mean, where the law is narrow
_HEAVIEST_TAIL = 2000  # times the mean: by Markov's inequality, hardly any time is spent further out
_FOOT = 0.1  # of the mean: below it the nodes are even in P, which makes h smooth at 0
_JUMP_NODES = 21


class Growth(NamedTuple):
    rate: float  # per day
    error: float


def steady_growth(rates: Rates, transmission: float) -> float:
    """Under a constant β. Noise around that mean can only lower it."""
    latent, infectious = _leaving(rates)
    return (math.sqrt((latent - infectious) ** 2 + 4 * rates.incubation * transmission) - latent - infectious) / 2


def growth(driver: Driver, left: float, rates: Rates, grids: tuple[tuple[int, int], ...] = GRIDS) -> Growth:
    """On the first grid that agrees with the one before, or else the last."""
    highest, lowest = steady_growth(rates, left * driver.mean), steady_growth(rates, 0)
    if not left or driver.stationary_variance < 1e-10 * driver.mean**2:
        return Growth(highest, 0.0)
    before = error = math.inf
    for driver_nodes, share_nodes in grids:
        progress.check()
        rate = _solve(*_driver_generator(driver, driver_nodes), left, rates, share_nodes)
        before, error = rate, abs(rate - before)
        if error < _AGREEMENT:
            break
    return Growth(min(max(rate, lowest), highest), min(error, highest - lowest))


def _leaving(rates: Rates) -> tuple[float, float]:
    return rates.incubation + rates.mortality, rates.recovery + rates.fatality + rates.mortality


@cache
def _collocation(count: int) -> tuple[Array, Array, Array]:
    """Nodes in [−1, 1]; the matrix from values there to Chebyshev coefficients; and that to the derivative's values."""
    nodes = chebyshev.chebpts2(count)
    to_series = np.linalg.inv(chebyshev.chebvander(nodes, count - 1))
    return nodes, to_series, chebyshev.chebvander(nodes, count - 2) @ chebyshev.chebder(to_series)


def _driver_generator(driver: Driver, count: int) -> tuple[Array, Array]:
    """The nodes' values of P, and the generator on them."""
    (linear, quadratic), jumps, mean = driver.noise, driver.jumps, driver.mean
    reach = _DEVIATIONS * math.sqrt(driver.stationary_variance)
    low = 0.0 if jumps.active else max(mean - reach, 0)
    # A tail is exponential under square-root noise, and a power under proportional noise or jumps.
    tail = (
        mean * math.expm1(min(reach / mean, 9)) if quadratic > 0 or jumps.active else reach + 8 * linear / driver.speed
    )
    if jumps.active:
        tail = max(tail, mean * (1 + jumps.scale * math.exp(jumps.mean + 4 * jumps.sd)))
    high = min(mean + min(tail, _HEAVIEST_TAIL * mean + 8 * linear / driver.speed), driver.cap)

    nodes, to_series, derivative = _collocation(count)
    foot = _FOOT * mean
    first, half = math.log(low + foot), math.log((high + foot) / (low + foot)) / 2
    values = np.maximum(np.exp(first + half * (nodes + 1)) - foot, 0)
    slope = derivative / (half * (values + foot))[:, None]
    diffusion = np.maximum((linear + quadratic * values) * values, 0) / 2
    diffusion[[0, -1]] = 0  # past the ends h is taken as straight
    drift = driver.speed * (mean - values) - (jumps.drift * values if jumps.active else 0)
    generator = drift[:, None] * slope + diffusion[:, None] * (slope @ slope)
    if jumps.active:
        normals, weights = _normal_nodes()
        landed = values[:, None] * (1 + jumps.scale * np.expm1(jumps.mean + jumps.sd * normals))
        places = (np.log(np.minimum(landed, high) + foot) - first) / half - 1
        after = np.einsum("j,ijk->ik", weights, chebyshev.chebvander(places, count - 1)) @ to_series
        beyond = np.maximum(landed - high, 0) @ weights
        generator += jumps.rate * (after + np.outer(beyond, slope[-1]) - np.eye(count))
    return values, generator


@cache
def _normal_nodes() -> tuple[Array, Array]:
    normals, weights = np.polynomial.hermite_e.hermegauss(_JUMP_NODES)
    return normals, weights / weights.sum()


def _solve(values: Array, generator: Array, left: float, rates: Rates, count: int) -> float:
    (latent, infectious), incubation, beta = _leaving(rates), rates.incubation, left * values[:, None]
    # The odds E/I stay between their resting values under the least and the most transmission.
    least, most = ((steady_growth(rates, each) + infectious) / incubation for each in beta[[0, -1], 0])
    foot = _FOOT * (steady_growth(rates, float(np.median(beta))) + infectious) / incubation
    nodes, _, derivative = _collocation(count)
    half = math.log((most + foot) / (least + foot)) / 2
    odds = (least + foot) * np.exp(half * (nodes + 1)) - foot
    flow = (beta - (latent - infectious) * odds - incubation * odds**2) / (half * (odds + foot))

    system = np.zeros((len(values), count, len(values), count))
    across, along = np.arange(len(values)), np.arange(count)
    system[:, along, :, along] = generator
    system[across, :, across, :] += flow[:, :, None] * derivative
    # h is fixed only up to a constant, so λ takes the place of one of its values.
    matrix = system.reshape(len(values) * count, -1)
    middle = len(values) // 2 * count + count // 2
    matrix[:, middle] = 1
    return float(dgesv(matrix, np.tile(incubation * odds - infectious, len(values)))[2][middle])
