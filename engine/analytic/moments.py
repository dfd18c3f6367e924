"""Exact mean and variance of the driver P and of the pressure H = ∫φP.

With m = E[P], V = Var P, C = Cov(H, P) and variance added at the rate b·P + c·P² (jumps included in c):

    m′ = κ(θ − m)        V′ = b·m + c·m² − (2κ − c)V
    E[H]′ = φ·m          C′ = φ·V − κC          Var[H]′ = 2φ·C

On each piece φ = level + amount·w(t). Carrying every moment times 1, w and w² makes the coefficients constant, so a
matrix exponential solves the system at any stiffness.
"""

import math
from dataclasses import dataclass
from functools import cache, lru_cache

import numpy as np
from scipy.linalg import expm

from engine.arrays import Array
from engine.drivers import Driver
from engine.interventions import Intervention, Piece

ONE, MEAN, MEAN_SQUARED, VARIANCE, PRESSURE, COVARIANCE, PRESSURE_VARIANCE = range(7)
_POWERS = 3


@dataclass(frozen=True)
class Moments:
    """One entry for each time. A variance too large for a float is infinite."""

    driver_mean: Array
    driver_variance: Array
    pressure_mean: Array
    pressure_variance: Array


def moments(driver: Driver, phi: Intervention, times: Array) -> Moments:
    """The moments at ascending, finite times."""
    states = _states(driver, phi, times)
    return Moments(states[:, MEAN], states[:, VARIANCE], states[:, PRESSURE], states[:, PRESSURE_VARIANCE])


def final_pressure_moments(driver: Driver, phi: Intervention) -> tuple[float, float]:
    """Mean and variance of H as t → ∞."""
    if phi.limit > 0:
        return math.inf, math.inf
    last = phi.pieces[-1]
    state = _states(driver, phi, np.array([last.start]))[0]
    if last.decay == 0:
        return float(state[PRESSURE]), float(state[PRESSURE_VARIANCE])

    speed, mean, decay, amount = driver.speed, driver.mean, last.decay, last.amount
    gap = state[MEAN] - mean
    pressure = state[PRESSURE] + amount * (mean / decay + gap / (decay + speed))
    linear, quadratic = driver.variance_rates
    damping = 2 * decay + 2 * speed - quadratic
    if damping <= 0:
        return float(pressure), math.inf
    # Laplace transforms of the equations above: of the noise and V at 2·decay, then of C at decay.
    noise = (
        (linear + quadratic * mean) * mean / (2 * decay)
        + (linear + 2 * quadratic * mean) * gap / (2 * decay + speed)
        + quadratic * gap**2 / (2 * decay + 2 * speed)
    )
    with np.errstate(over="ignore"):
        covariance = (state[COVARIANCE] + amount * (state[VARIANCE] + noise) / damping) / (decay + speed)
        return float(pressure), float(state[PRESSURE_VARIANCE] + 2 * amount * covariance)


def _states(driver: Driver, phi: Intervention, times: Array) -> Array:
    with np.errstate(over="ignore", invalid="ignore"):
        states = _propagate(driver, driver.variance_rates, phi, times)
    spreads = [VARIANCE, COVARIANCE, PRESSURE_VARIANCE]
    if driver.variance_rates[1] > 2 * driver.speed:
        # A variance that grows exponentially swamps the means, which do not depend on the noise.
        noisy, states = states[:, spreads], _propagate(driver, (0.0, 0.0), phi, times)
        states[:, spreads] = np.where(np.isfinite(noisy), noisy, np.inf)
    return np.maximum(states, 0)


def _propagate(driver: Driver, rates: tuple[float, float], phi: Intervention, times: Array) -> Array:
    @cache
    def propagator(piece: Piece, duration: float) -> Array:
        return _exponential(_generator(driver, rates, piece) * duration)

    states = np.empty((len(times), 7))
    state = np.array([1, driver.start, driver.start**2, 0, 0, 0, 0], dtype=float)
    row = 0
    for piece, end in zip(phi.pieces, [*(piece.start for piece in phi.pieces[1:]), math.inf], strict=True):
        now, carried = piece.start, np.outer(state, [1, 1, 1] if piece.decay else [1, 0, 0]).ravel()
        while row < len(times) and times[row] <= end:
            carried = propagator(piece, times[row] - now) @ carried
            states[row], now = carried[::_POWERS], times[row]
            row += 1
        if row == len(times):
            break
        state = (propagator(piece, end - now) @ carried)[::_POWERS]
    return states


def _exponential(matrix: Array) -> Array:
    """By scaling and squaring, with the diagonal kept exact (Al-Mohy and Higham 2009), in a fifth of scipy's time.

    No moment feeds back into itself through another, so the diagonal of each power is that of the exponentials.
    """
    norm = np.abs(matrix).sum(axis=0).max()
    squarings = max(math.frexp(norm)[1], 0)
    power = expm(np.ldexp(matrix, -squarings))
    for diagonal in np.exp(np.ldexp(matrix.diagonal(), np.arange(1 - squarings, 1)[:, None])):
        power = power @ power
        power.flat[:: len(power) + 1] = diagonal
    return power


def _kron(outer: Array, inner: Array) -> Array:
    """`numpy.kron`, without its overhead, which would outweigh the exponential."""
    return (outer[:, None, :, None] * inner[None, :, None, :]).reshape(len(outer) * len(inner), -1)


@lru_cache(maxsize=256)
def _generator(driver: Driver, rates: tuple[float, float], piece: Piece) -> Array:
    speed, pull = driver.speed, driver.speed * driver.mean
    linear, quadratic = rates
    free, forced = np.zeros((7, 7)), np.zeros((7, 7))
    free[MEAN, [ONE, MEAN]] = pull, -speed
    free[MEAN_SQUARED, [MEAN, MEAN_SQUARED]] = 2 * pull, -2 * speed
    free[VARIANCE, [MEAN, MEAN_SQUARED, VARIANCE]] = linear, quadratic, quadratic - 2 * speed
    free[COVARIANCE, COVARIANCE] = -speed
    forced[[PRESSURE, COVARIANCE, PRESSURE_VARIANCE], [MEAN, VARIANCE, COVARIANCE]] = 1, 1, 2
    powers = np.arange(_POWERS, dtype=float)
    derivative = np.diag(-piece.decay * powers) if piece.decay else np.diag(powers[1:], -1)
    # Dropping w³ is exact: Var H meets φ only twice.
    return (
        _kron(free + piece.level * forced, np.eye(_POWERS))
        + _kron(piece.amount * forced, np.eye(_POWERS, k=1))
        + _kron(np.eye(7), derivative)
    )
