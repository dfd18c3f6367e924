"""Estimates from simulated values, each with its standard error."""

import math
from collections.abc import Sequence

import numpy as np
from numba import njit
from numba.extending import register_jitable

from engine.arrays import Array


def mean_estimate(values: Array) -> tuple[float, float]:
    """As `mean` and `std` have it. Their overhead is more than the work for a few thousand values."""
    count = len(values)
    mean = values.sum() / count
    variance = np.square(values - mean).sum() / (count - 1)
    return float(mean), math.sqrt(variance) / math.sqrt(count)


@register_jitable
def sorted_quantile(ordered: Array, level: float) -> float:
    """`numpy.quantile` for values that are already in order."""
    rank = min(max(level, 0.0), 1.0) * (len(ordered) - 1)
    low = float(ordered[math.floor(rank)])
    high = float(ordered[math.ceil(rank)])
    return float(low + (rank % 1) * (high - low))


@register_jitable
def quantile_estimate(ordered: Array, level: float) -> tuple[float, float]:
    """The error is a quarter of the gap between the order statistics two binomial deviations to each side."""
    reach = 2 * math.sqrt(level * (1 - level) / len(ordered))
    gap = sorted_quantile(ordered, level + reach) - sorted_quantile(ordered, level - reach)
    return sorted_quantile(ordered, level), gap / 4


@njit(cache=True, nogil=True)
def quantile_estimates(ordered: Array, levels: Array) -> Array:
    """`quantile_estimate` in a row for each level. A request needs dozens, which are slow one by one."""
    found = np.empty((len(levels), 2))
    for place, level in enumerate(levels):
        value, error = quantile_estimate(ordered, level)
        found[place, 0] = value
        found[place, 1] = error
    return found


def worst_mean_estimate(ordered: Array, share: float) -> tuple[float, float]:
    """The mean of the highest values. Its error counts the doubt about where they begin."""
    cut = sorted_quantile(ordered, 1 - share)
    excess, error = mean_estimate(np.maximum(ordered - cut, 0))
    return cut + excess / share, error / share


def share_interval(count: Array, total: int) -> tuple[Array, Array]:
    """Wilson's 95% interval, which stays honest when nothing was counted."""
    square = 1.96**2
    middle = (count + square / 2) / (total + square)
    reach = np.sqrt(square * (count * (total - count) / total + square / 4)) / (total + square)
    return np.where(count > 0, middle - reach, 0), np.where(count < total, middle + reach, 1)


def shared_histogram(samples: Sequence[Array], ceiling: float = math.inf) -> tuple[Array, list[Array]]:
    """One set of edges for several ordered samples, and the shares of each."""
    thinned = [np.append(ordered[:: 1 + len(ordered) // 4000], ordered[-1]) for ordered in samples]
    edges = histogram(np.sort(np.concatenate(thinned)), ceiling=ceiling)[0]
    return edges, [_shares(ordered, edges) for ordered in samples]


def histogram(ordered: Array, bins: int = 40, ceiling: float = math.inf) -> tuple[Array, Array]:
    """Edges at round numbers, and the share of the values in each bin. One wide last bin takes the far tail."""
    low, high = float(ordered[0]), sorted_quantile(ordered, 0.995)
    rough = max((high - low) / bins, high / 1000, 1e-12)
    power = 10.0 ** math.floor(math.log10(rough))
    width = power * min((1, 2, 2.5, 5, 10), key=lambda factor: abs(math.log(factor * power / rough)))
    first = math.floor(min(low, ceiling - width / 2) / width)
    edges = np.unique(np.minimum(np.round(np.arange(first, math.floor(high / width) + 2) * width, 14), ceiling))
    if ordered[-1] > edges[-1]:
        edges = np.append(edges, min(max(ordered[-1], edges[-1] + width), ceiling))
    return edges, _shares(ordered, edges)


def _shares(ordered: Array, edges: Array) -> Array:
    below = np.concatenate([[0], np.searchsorted(ordered, edges[1:-1]), [len(ordered)]])
    return np.diff(below) / len(ordered)
