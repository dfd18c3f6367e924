"""The level and the growth behind noisy counts, on the scale ln(count + 1).

The growth is a random walk that fades, and the level is its sum. Nobody knows beforehand how noisy a series is, so
Kalman filters for a grid of noises run side by side, and are averaged by how well each has fitted of late.
"""

import math
from typing import NamedTuple

import numpy as np
from numba import njit

from engine.arrays import Array

GROWTH_KEPT = 0.8  # after a week
_FIT_KEPT = 0.97  # after a week, so that the noises are those of the last half year or so
_FIRST_GROWTH_VARIANCE = 0.15  # a series may well start by doubling in a week
_LEAST_MEAN = 0.2  # for counting noise: a run of zeros does not rule out a one
_SCORES = np.linspace(-2, 2, 5)  # of each noise's lognormal prior
_TURNING_MEDIAN = 0.12  # the change in weekly growth from one week to the next
_TURNING_SPREAD = 0.6
_SCATTER_MEDIAN = 0.08  # of a count around the level, beyond counting noise
_SCATTER_SPREAD = 0.9


class Tracked(NamedTuple):
    """As known after each count."""

    level: Array  # ln(weekly count + 1)
    growth: Array  # of the level, in a week
    turning: Array  # the prior score of the noise in the growth, from −2 (steady) to 2
    scatter: Array  # the same for the scatter of the counts


def track(weeks: Array, weekly_counts: Array, totals: Array) -> Tracked:
    """`weeks` are the times of the counts, `weekly_counts` their pace in a week, and `totals` the numbers counted."""
    return Tracked(*_filter(np.asarray(weeks, float), np.log1p(weekly_counts), np.asarray(totals, float)))


@njit(cache=True, nogil=True)
def _filter(weeks: Array, logs: Array, totals: Array) -> Array:
    found = np.zeros((4, len(logs)))
    total_weight = np.zeros(len(logs))
    steps = np.append(0.0, weeks[1:] - weeks[:-1])
    kept = GROWTH_KEPT**steps
    remembered = _FIT_KEPT**steps
    counting = (totals + _LEAST_MEAN) / (totals + 1) ** 2
    runs = np.empty((len(_SCORES), len(_SCORES), 3, len(logs)))
    for row, turning_score in enumerate(_SCORES):
        for column, scatter_score in enumerate(_SCORES):
            turning = _TURNING_MEDIAN * math.exp(_TURNING_SPREAD * turning_score)
            scatter = _SCATTER_MEDIAN * math.exp(_SCATTER_SPREAD * scatter_score)
            runs[row, column] = _one_filter(logs, scatter**2 + counting, steps, kept, remembered, turning**2)
            runs[row, column, 2] -= (turning_score**2 + scatter_score**2) / 2
    for place in range(len(logs)):
        best = runs[:, :, 2, place].max()
        for row, turning_score in enumerate(_SCORES):
            for column, scatter_score in enumerate(_SCORES):
                level, growth, fit = runs[row, column, :, place]
                weight = math.exp(fit - best)
                total_weight[place] += weight
                found[0, place] += weight * level
                found[1, place] += weight * growth
                found[2, place] += weight * turning_score
                found[3, place] += weight * scatter_score
    return found / total_weight


@njit(cache=True, nogil=True)
def _one_filter(logs: Array, noises: Array, steps: Array, kept: Array, remembered: Array, turning: float) -> Array:
    """The level, the growth and the recent log likelihood after each count. `noises` and `turning` are variances."""
    found = np.empty((3, len(logs)))
    level = logs[0]
    growth = 0.0
    fit = 0.0
    level_variance = 1.0
    covariance = 0.0
    growth_variance = _FIRST_GROWTH_VARIANCE
    for place, step in enumerate(steps):
        growth *= kept[place]
        growth_variance = kept[place] ** 2 * growth_variance + turning * min(step, 1 / (1 - GROWTH_KEPT**2))
        level += step * growth
        level_variance += 2 * step * kept[place] * covariance + step**2 * growth_variance
        covariance = kept[place] * covariance + step * growth_variance

        miss = logs[place] - level
        variance = level_variance + noises[place]
        # The likelihood is Student's t with 4 degrees of freedom, so that one wild count does not decide the noises.
        fit = remembered[place] * fit - math.log(variance) / 2 - 2.5 * math.log1p(miss**2 / variance / 3)
        level += level_variance / variance * miss
        growth += covariance / variance * miss
        growth_variance -= covariance**2 / variance
        covariance *= 1 - level_variance / variance
        level_variance *= 1 - level_variance / variance
        found[0, place] = level
        found[1, place] = growth
        found[2, place] = fit
    return found
