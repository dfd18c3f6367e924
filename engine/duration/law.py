"""The Laplace transform of the duration and its whole law, from the backward equation on a grid.

The printed transforms are wrong in cases 1 to 3 and overflow in case 4, and one grid serves all four. It is even in
ln((w + a)/(population − w + b)), which resolves both boundary layers at any size. Central differences on two grids
are extrapolated to order 4. The law comes from the transform by Euler summation (Abate and Whitt 1995).
"""

import math

import numpy as np
from numba import njit
from scipy import special
from scipy.optimize import brentq

from engine.arrays import Array
from engine.duration.model import NotYetImmune, mean_duration

_DAMPING, _AVERAGED_TERMS = 18.4, 12


def laplace(model: NotYetImmune, starts: Array, discounts: Array, spacing: float = 0.01) -> Array:
    """E[e^(−discount·duration)], a row for each start and a column for each (complex) discount."""
    rate, variance, power, population = model
    fastest = max(rate, np.abs(discounts).max(), 1e-300)
    natural = variance / fastest if power else math.sqrt(variance / fastest)
    near = min(natural, starts[starts > 0].min(initial=population)) * (1e-5 if power else 0.1)
    layer = variance * population**power / (2 * rate * population) if rate else population
    far = min(max(layer, 1e-8 * population), population / 2)
    low, high = math.log(near / (population + far)), math.log((population + near) / far)
    cells = math.ceil((high - low) / spacing / 2)
    places = (np.log((starts + near) / (population - starts + far)) - low) / (high - low)
    results = []
    for count in (cells, 2 * cells):
        coordinate, step = np.linspace(low, high, count + 1, retstep=True)
        share, rest, length = special.expit(coordinate), special.expit(-coordinate), population + near + far
        values, stretch = np.maximum(length * share - near, 0), length * share * rest * step
        diffusion = variance * values**power / (2 * stretch**2)
        drift = -rate * values / stretch - diffusion * (rest - share) * step
        results.append(_sweep(diffusion - drift / 2, diffusion + drift / 2, discounts + 0j, places * count))
    return (4 * results[1] - results[0]) / 3


@njit(cache=True, nogil=True, fastmath=True, error_model="numpy")
def _sweep(down: Array, up: Array, discounts: Array, places: Array) -> Array:
    """Solve down·(L₋ − L) + up·(L₊ − L) = discount·L, with L = 1 at the first node and a mirror at the last."""
    last = len(down) - 1
    found, kept = np.zeros((len(places), len(discounts)), np.complex128), np.empty(last + 1, np.complex128)
    for column, discount in enumerate(discounts):
        # Relative falls from node to node, in which nothing cancels.
        fall, inverse = 0j, 0j
        for node in range(last, 0, -1):
            excess = (
                discount / (down[node] + up[node]) if node == last else (discount + up[node] * fall) * (1 / down[node])
            )
            inverse = (1 + excess).conjugate() * (1 / ((1 + excess.real) ** 2 + excess.imag**2))
            kept[node], fall = inverse, excess * inverse
        kept[0] = 1
        for node in range(1, last + 1):
            kept[node] = kept[node] * kept[node - 1] if abs(kept[node - 1].real) > 1e-200 else 0
        for row, place in enumerate(places):
            first = min(max(int(place) - 2, 0), last - 5)
            for node in range(first, first + 6):
                weight = 1.0
                for other in range(first, first + 6):
                    weight *= (place - other) / (node - other) if other != node else 1.0
                found[row, column] += weight * kept[node]
    return found


def over_by(model: NotYetImmune, start: float, times: Array) -> Array:
    """P(duration ≤ time), to about 1e-5."""
    chances = np.full(len(times), 1.0 if start == 0 else 0.0)
    if start > 0 and (later := times > 0).any():
        # The longer the drift takes to bring W down, the sharper the law against its delay.
        delay = math.log1p(model.rate * start ** (2 - model.power) / model.variance) / (2 - model.power)
        plain, spacing = 10 + round(3 * delay), min(0.05, 0.14 / max(delay, 1))
        orders = np.arange(plain + _AVERAGED_TERMS + 1)
        weights = (-1.0) ** orders * special.bdtrc(np.maximum(orders - plain - 1, -1), _AVERAGED_TERMS, 0.5)
        weights[0] /= 2
        discounts = (_DAMPING + 2j * math.pi * orders) / (2 * times[later, None])
        transform = laplace(model, np.array([start]), discounts.ravel(), spacing).reshape(discounts.shape)
        chances[later] = math.exp(_DAMPING / 2) / times[later] * ((transform / discounts).real @ weights)
    return np.clip(chances, 0, 1)


def duration_quantile(model: NotYetImmune, start: float, level: float) -> float:
    if start == 0:
        return 0.0

    def miss(log_time: float) -> float:
        return over_by(model, start, np.exp([log_time]))[0] - level

    high = math.log(mean_duration(model, np.array([start]))[0] / (1 - level))  # Markov's inequality
    while miss(high - 2) > 0:
        high -= 2
    return math.exp(brentq(miss, high - 2, high, xtol=1e-6))
