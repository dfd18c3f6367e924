"""One network, which turns a description of a series and a few random numbers into a whole future.

A future is a smooth curve of ln(count + 1): a spline, plus the guides, each with a weight that depends on the series
and on the luck. What is reported scatters around it. The refit differentiates these same functions, so each takes
the array library `xp`: NumPy here, and JAX there.
"""

from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from scipy.interpolate import BSpline

from engine.arrays import Array
from engine.inference.pooled.features import WEEKS_AHEAD

FITTED = Path(__file__).with_name("fitted.npz")
SPLINES = 13  # close together in the first weeks, and far apart in the last
LUCKS = 8  # standard normal numbers for each future. The last one scales the others, which gives heavy tails
SCATTER_FREEDOM = 4  # of Student's t, by which a week's report departs from its curve
WILDEST_SCATTER = 8  # in scales of that t, whose far tail would otherwise overflow
_TAIL = 0.25  # the standard deviation of the logarithm of that last luck's factor
_USUAL_SCATTER = 0.07
_HIGHEST_LOG = 28  # of a count: more than anyone can count, and safe in single precision
# How far a series usually moves in each number of weeks. The splines are in this unit, so that each has a like size.
USUAL_MOVE = np.minimum(0.2 * np.arange(1, WEEKS_AHEAD + 1) ** 0.8, 1.3).astype(np.float32)


class Network(NamedTuple):
    """Each is a matrix from the first thing named to the second, or the offset that is added there."""

    numbers_to_state: Array
    state_offset: Array
    state_to_mixed: Array
    luck_to_mixed: Array
    mixed_offset: Array
    mixed_to_weights: Array  # of the splines, and then of the guides
    weights_offset: Array
    numbers_to_weights: Array
    luck_to_splines: Array
    state_to_spreads: Array  # of the first weeks, of the last weeks, and the scatter
    numbers_to_spreads: Array
    spreads_offset: Array


class Shares(NamedTuple):
    """The parts that two simpler methods have in the first weeks' quantiles. The networks have the rest."""

    filter: float
    trend: float


class Fitted(NamedTuple):
    """All that a refit makes."""

    networks: tuple[Network, ...]
    centres: Array  # of a description's numbers, over the examples
    scales: Array
    shares: dict[str, Shares]  # by the kind of series, as `opinions.kind_of` names it

    def save(self, path: Path) -> None:
        stacked = dict(zip(Network._fields, map(np.array, zip(*self.networks, strict=True)), strict=True))
        shares = {"kinds": np.array(list(self.shares)), "shares": np.array(list(self.shares.values()))}
        arrays: dict[str, Any] = stacked | shares
        np.savez_compressed(path, centres=self.centres, scales=self.scales, **arrays)


@cache
def load_fitted(path: Path = FITTED) -> Fitted:
    with np.load(path, allow_pickle=False) as file:
        networks = tuple(Network(*each) for each in zip(*(file[name] for name in Network._fields), strict=True))
        shares = {str(kind): Shares(*row.tolist()) for kind, row in zip(file["kinds"], file["shares"], strict=True)}
        return Fitted(networks, file["centres"], file["scales"], shares)


def _splines() -> Array:
    """Cubic B-splines, evenly spaced in ln(weeks + 2): a row a spline, and a column a week ahead."""
    places = np.log(np.arange(1, WEEKS_AHEAD + 1) + 2)
    places = (places - places[0]) / (places[-1] - places[0])
    knots = np.pad(np.linspace(0, 1, SPLINES - 2), 3, mode="edge")
    return (BSpline.design_matrix(places, knots, 3).toarray().T * USUAL_MOVE).astype(np.float32)


_SPLINES = _splines()
_NEARNESS = np.linspace(1, 0, SPLINES, dtype=np.float32)


class Curves(NamedTuple):
    changes: Array  # of ln(count + 1) from today's level: by series, future and week ahead
    scatter: Array  # of a week's report around it, for each series


def _soft_ramp(values: Array, xp: Any) -> Array:
    """x·sigmoid(x), written so that it cannot overflow."""
    return values * (1 + xp.tanh(values / 2)) / 2


def draw_curves(
    network: Network, numbers: Array, guides: Array, luck: Array, xp: Any = np, blur: Array | float = 0.0
) -> Curves:
    """`numbers` are standardised, a row a series. `luck` is by series, future and LUCKS.

    The refit adds noise, `blur`, to the numbers, so that the networks cannot learn single seasons by heart.
    """
    state = _soft_ramp((numbers + blur) @ network.numbers_to_state + network.state_offset, xp)
    # The plain linear terms can learn little by heart, so they get less of the noise, and move in smaller steps.
    plain = (numbers + blur / 3) / 4
    spreads = xp.exp(state @ network.state_to_spreads + plain @ network.numbers_to_spreads + network.spreads_offset)
    mixed = (state @ network.state_to_mixed + network.mixed_offset)[:, None] + luck @ network.luck_to_mixed
    weights = _soft_ramp(mixed, xp) @ network.mixed_to_weights + network.weights_offset
    weights = weights + (plain @ network.numbers_to_weights)[:, None]

    wandering = luck[..., :-1] @ network.luck_to_splines * xp.exp(_TAIL * luck[..., -1:])
    sizes = spreads[:, None, 0:1] ** _NEARNESS * spreads[:, None, 1:2] ** (1 - _NEARNESS)
    of_splines = ((weights[..., :SPLINES] + wandering) * sizes) @ _SPLINES
    return Curves(of_splines + weights[..., SPLINES:] @ guides, _USUAL_SCATTER * spreads[:, 2])


def mean_counts(logs: Array, xp: Any = np) -> Array:
    """From ln(count + 1), which a curve may take below 0, to a mean that only nears 0."""
    return xp.logaddexp(0, 4 * xp.expm1(xp.minimum(logs, _HIGHEST_LOG))) / 4
