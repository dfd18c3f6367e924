"""Laws of z held as quantiles, and the statistics of the infected share and of the odds that follow."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import special

from engine.arrays import Array
from engine.sis.model import Sis

STATISTICS = ("mean", "variance", "skewness", "median", "mode")


@dataclass(frozen=True)
class Laws:
    scores: Array  # the nodes ξ, evenly spaced
    log_odds: Array  # the quantiles of z at Φ(ξ), a row a law

    @cached_property
    def weights(self) -> Array:
        weights = np.exp(-(self.scores**2) / 2)
        return weights / weights.sum()

    @cached_property
    def shares(self) -> Array:
        return special.expit(self.log_odds)

    @cached_property
    def stretch(self) -> Array:
        """dz/dξ."""
        return np.gradient(self.log_odds, self.scores[1] - self.scores[0], axis=1)

    def quantile(self, level: float) -> Array:
        """Of z."""
        return self._at(
            np.full(len(self.log_odds), np.interp(special.ndtri(level), self.scores, range(len(self.scores))))
        )

    def statistics(self, of_odds: bool = False) -> dict[str, Array]:
        """Of the infected share, or of its odds e^z."""
        convert = np.exp if of_odds else special.expit
        values = np.exp(self.log_odds) if of_odds else self.shares
        mean, random = values @ self.weights, self.log_odds[:, -1] > self.log_odds[:, 0]
        with np.errstate(all="ignore"):
            relative = values / mean[:, None] - 1
            square = relative * relative
            variation, third = square @ self.weights, (square * relative) @ self.weights
            jacobian = self.log_odds if of_odds else self.log_odds + 2 * np.log1p(-self.shares)
            heights = -(self.scores**2) / 2 - np.log(self.stretch) - jacobian
            return {
                "mean": mean,
                "variance": np.where(random & (mean > 0), variation * mean**2, 0),
                "skewness": np.where(random, third / variation**1.5, np.nan),
                "median": convert(self.quantile(0.5)),
                "mode": convert(np.where(random, self._peak(heights), self.log_odds[:, 0])),
            }

    def density(self, edges: Array) -> Array:
        """Of the infected share, averaged between edges. The outer bins take what lies beyond them."""
        inner = special.logit(edges[1:-1])
        below = special.ndtr([np.interp(inner, row, self.scores, -40, 40) for row in self.log_odds])
        return np.diff(below, prepend=0, append=1) / np.diff(edges)

    def _peak(self, heights: Array) -> Array:
        """Where a parabola through the highest node tops out; −∞ if the density rises all the way to 0."""
        heights = np.where(np.isfinite(heights), heights, -np.inf)
        top, rows = np.clip(heights.argmax(axis=1), 1, len(self.scores) - 2), np.arange(len(heights))
        low, middle, high = (heights[rows, top + side] for side in (-1, 0, 1))
        shift = np.clip(np.nan_to_num((low - high) / (2 * (low - 2 * middle + high))), -1, 1)
        return np.where(top <= 2, -np.inf, self._at(top + shift))

    def _at(self, places: Array) -> Array:
        nearest, rows = np.clip(np.round(places).astype(int), 1, len(self.scores) - 2), np.arange(len(places))
        low, middle, high = (self.log_odds[rows, nearest + side] for side in (-1, 0, 1))
        shift = places - nearest
        return middle + shift * ((high - low) / 2 + shift * ((high - middle) - (middle - low)) / 2)


def stationary(model: Sis) -> Laws:
    """The limit as t → ∞ (eq. 3.7), which is a point at 0 unless R0 > 1."""
    scores, shape = np.linspace(-7, 9, 641), model.gamma_shape
    if model.r0 <= 1 or not model.is_random:
        return Laws(scores, np.full((1, len(scores)), math.log(model.r0 - 1) if model.r0 > 1 else -800.0))
    if shape > 1e5:  # Wilson and Hilferty's cube root is then good to 1e-9
        logs = math.log(shape) + 3 * np.log1p(scores / (3 * math.sqrt(shape)) - 1 / (9 * shape))
    else:
        lower, upper = special.ndtr(scores[scores < 0]), special.ndtr(-scores[scores >= 0])
        values = np.append(special.gammaincinv(shape, lower), special.gammainccinv(shape, upper))
        foot = (special.log_ndtr(scores) + special.gammaln(shape + 1)) / shape
        logs = np.where(values > 1e-30, np.log(np.maximum(values, 1e-30)), foot)
    return Laws(scores, logs[None] - math.log(model.gamma_rate))
