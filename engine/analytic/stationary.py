"""The long-run law of a driver, as the chance that P is at least a given value."""

from collections.abc import Iterator, Sequence

import numpy as np
from scipy import special

from engine.analytic.stationary_jumps import survival_with_jumps
from engine.arrays import Array
from engine.drivers import Driver
from engine.simulation.threads import share_blocks


def survival(driver: Driver, values: Array, nodes: int = 480) -> Array:
    return survivals([driver], values[None], nodes)[0]


def survivals(drivers: Sequence[Driver], values: Array, nodes: int) -> Array:
    """For drivers of one kind, and a row of values each. Those with jumps are solved on this many nodes."""
    chances = _without_jumps(drivers, values)
    rows: dict[Driver, list[int]] = {}
    for row, driver in enumerate(drivers):
        if driver.jumps.active:
            rows.setdefault(driver, []).append(row)
    jumping = list(rows.items())

    def work(places: Iterator[int]) -> None:
        for place in places:
            driver, own = jumping[place]
            chances[own] = survival_with_jumps(driver, values[own].ravel(), nodes).reshape(len(own), -1)

    share_blocks(work, len(jumping), block=1)
    return chances


def _without_jumps(drivers: Sequence[Driver], values: Array) -> Array:
    """Gamma, Beta or inverse gamma, as the variance rate b·P + c·P² has c = 0, c < 0 or b = 0."""
    speed, mean, linear, quadratic = np.array([(d.speed, d.mean, *d.noise) for d in drivers]).T[:, :, None]
    with np.errstate(all="ignore"):
        if (quadratic < 0).any():
            cap, total = -linear / quadratic, -2 * speed / quadratic
            chances = special.betainc(total * (1 - mean / cap), total * mean / cap, np.maximum(1 - values / cap, 0))
        elif linear.any():
            chances = special.gammaincc(2 * speed * mean / linear, 2 * speed * values / linear)
        else:
            chances = special.gammainc(2 * speed / quadratic + 1, 2 * speed * mean / quadratic / values)
    noisy = (linear + quadratic * mean) > 1e-14 * speed * mean
    return np.where(noisy, chances, mean >= values)
