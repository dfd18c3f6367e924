"""The Laguerre series as published (eq. 3.24). It leaves out the continuous spectrum, so it holds only at large t.

Its eigenfunctions are orthonormal polynomials in 1/x, whose recurrence avoids the overflow of the printed form.
"""

import math

import numpy as np

from engine.arrays import Array
from engine.sis.laws import Laws
from engine.sis.model import Sis

_MOST_TERMS = 200


def series_density(model: Sis, times: Array, log_odds: Array) -> Array:
    """Of z, a row a time, for R0 > 1. NaN where rounding or the cut to 200 terms would spoil it."""
    shape, last = model.gamma_shape, math.ceil(model.gamma_shape / 2) - 1
    log_x = log_odds + math.log(model.gamma_rate) + np.zeros((len(times), 1))
    with np.errstate(all="ignore"):
        inverse, inverse_start = np.exp(-log_x), math.exp(-model.start) / model.gamma_rate
        term = np.exp(shape * log_x - np.exp(log_x) - math.lgamma(shape))
        total, size, added = term.copy(), term.copy(), term
        before, weight, weight_before, beside = np.zeros_like(term), np.float64(1), np.float64(0), 0.0
        for n in range(1, min(last, _MOST_TERMS) + 1):
            gap = shape - 2 * n
            diagonal = (shape + 1) / ((gap + 1) * (gap + 3))
            following = math.sqrt(n * (shape - n + 1) / (gap * (gap + 2))) / (gap + 1)
            before, term = term, (np.where(term == 0, 0, (inverse - diagonal) * term) - beside * before) / following
            weight_before, weight = weight, ((inverse_start - diagonal) * weight - beside * weight_before) / following
            beside = following
            added = (weight * np.exp(-(model.noise**2) / 2 * (shape - n) * n * times))[:, None] * term
            total, size = total + added, size + np.abs(added)
        doubt = 1e-14 * size + (np.abs(added) if last > _MOST_TERMS else 0)
        return np.where(doubt <= 1e-3 * np.maximum(np.abs(total), 1), total, np.nan)


def distance(model: Sis, times: Array, truth: Laws) -> Array:
    """∫|series − true density| at each time, over the range that holds the true law."""
    nodes = slice(None, None, 4)
    series = series_density(model, times, truth.log_odds[:, nodes]) * truth.stretch[:, nodes]
    with np.errstate(all="ignore"):
        return 4 * np.abs(series * (truth.scores[1] - truth.scores[0]) - truth.weights[nodes]).sum(axis=1)
