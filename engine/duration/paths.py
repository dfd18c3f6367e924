"""Simulated paths of W. Each step is exact away from the population, and counts what happened between its ends."""

import math

import numpy as np
from numba import njit

from engine.arrays import Array
from engine.duration.model import NotYetImmune

SAMPLE_PATHS = 12


def simulate(model: NotYetImmune, start: float, times: Array, paths: int, seed: int) -> tuple[Array, Array]:
    """The share of paths that have ended by each time, and the first few paths."""
    ended, samples = _run(model, float(start), times, paths, np.random.default_rng(seed))
    return np.cumsum(ended) / paths, samples


@njit(cache=True, nogil=True, error_model="numpy")
def _run(model: NotYetImmune, start: float, times: Array, paths: int, rng: np.random.Generator) -> tuple[Array, Array]:
    rate, variance, power, population = model
    steps = times[1:] - times[:-1]
    fades, spreads = np.exp(-rate * steps), variance * steps
    if rate > 0:
        spreads = variance * -np.expm1(-(2 - power) * rate * steps) / ((2 - power) * rate)
    ended, samples = np.zeros(len(times), np.int64), np.zeros((min(paths, SAMPLE_PATHS), len(times)))
    samples[:, 0] = start
    for path in range(paths):
        value = start
        for step in range(len(steps)):
            faded, spread = value * fades[step], spreads[step]
            if power:
                # Feller's branching diffusion: a Poisson number of lines survive, and with none W has hit 0.
                lines = rng.poisson(min(2 * faded / spread, 1e17))
                after = faded if lines > 1e16 else rng.gamma(lines, spread / 2) if lines else 0.0
            else:
                after = faded + math.sqrt(spread) * rng.standard_normal()
                if after > 0 and faded * after < 20 * spread and rng.random() < math.exp(-2 * faded * after / spread):
                    after = 0.0  # the bridge between the two ends touched 0
            if after <= 0:
                ended[step + 1] += 1
                break
            local = variance * steps[step] * population**power
            if (population - value) * (population - after) < 20 * local:
                # Reflection takes off whatever the bridge's highest point passed the population by.
                here, there, top = (
                    (2 * math.sqrt(value), 2 * math.sqrt(after), 2 * math.sqrt(population))
                    if power
                    else (value, after, population)
                )
                highest = (
                    here
                    + there
                    + math.sqrt((here - there) ** 2 + 2 * variance * steps[step] * rng.standard_exponential())
                ) / 2
                there = max(there - max(highest - top, 0.0), 0.0)
                after = there**2 / 4 if power else there
            value = after
            if path < SAMPLE_PATHS:
                samples[path, step + 1] = value
    return ended, samples
