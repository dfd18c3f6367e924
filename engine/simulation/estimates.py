"""Estimates from simulated values, each with its standard error."""

import math

import numpy as np

from engine.arrays import Array


def mean_estimate(values: Array) -> tuple[float, float]:
    return float(values.mean()), float(values.std(ddof=1) / math.sqrt(len(values)))


def sorted_quantile(ordered: Array, level: float) -> float:
    """`numpy.quantile` for values that are already in order."""
    rank = min(max(level, 0.0), 1.0) * (len(ordered) - 1)
    low, high = ordered[math.floor(rank)], ordered[math.ceil(rank)]
    return float(low + (rank % 1) * (high - low))


def quantile_estimate(ordered: Array, level: float) -> tuple[float, float]:
    """The error is a quarter of the gap between the order statistics two binomial deviations to each side."""
    reach = 2 * math.sqrt(level * (1 - level) / len(ordered))
    gap = sorted_quantile(ordered, level + reach) - sorted_quantile(ordered, level - reach)
    return sorted_quantile(ordered, level), gap / 4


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
    below = np.concatenate([[0], np.searchsorted(ordered, edges[1:-1]), [len(ordered)]])
    return edges, np.diff(below) / len(ordered)
