"""Paths of the driver P and of the pressure H = ∫φP.

Over a step, H gains ∫φ times the mean of P between its two ends, with φ integrated exactly. E[H] is therefore exact,
and Var H falls short by about (speed·step)²/12 of itself. Jumps are split in halves around the diffusion (Strang).
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numba import njit

from engine.arrays import Array
from engine.drivers import Driver
from engine.interventions import Intervention
from engine.simulation.jumps import JumpLaw, jump, jump_law, next_jumps
from engine.simulation.schedule import Schedule
from engine.simulation.streams import ROOT_LEVEL, brownian_step, path_keys
from engine.simulation.tally import Tally
from engine.simulation.threads import BLOCK, share_blocks
from engine.simulation.transition import Transition, diffuse, transition

FAN_LEVELS = np.array([0.05, 0.25, 0.5, 0.75, 0.95])
_PILOT_PATHS = 384  # their extremes miss an outer fan level with probability 0.95^384 = 3e-9
_SAMPLE_PATHS = 8
DRIVER, PRESSURE = 0, 1


@dataclass(frozen=True)
class Fan:
    quantiles: Array  # a row for each of FAN_LEVELS, a column for each time
    samples: Array  # a row for each of the first few paths


@dataclass(frozen=True)
class Futures:
    times: Array
    driver_fan: Fan
    pressure_fan: Fan
    driver: Array  # these three have an entry for each path: at the horizon, twice, and as t → ∞
    pressure: Array
    final_pressure: Array


class Leg(NamedTuple):
    """A run of equal steps."""

    first_step: int
    spacing: float  # the power of two that places the steps and picks their random numbers
    duration: float  # shorter than the spacing only for the step that ends on the horizon
    weights: Array  # a row a step: H gains [0] + [1]·P before + [2]·P after
    transition: Transition


def simulate(
    driver: Driver, phi: Intervention, plan: Schedule, paths: int, seed: int, threads: int | None = None
) -> Futures:
    run = _Run(driver, phi, plan, seed)
    pilot = run.new_record(min(paths, _PILOT_PATHS))
    run.block(0, pilot.shape[2], pilot, to_the_end=False)
    tallies = [Tally.around(quantity) for quantity in pilot]
    ends = np.empty((3, paths))

    def work(firsts: Iterator[int]) -> Array:
        record, counts = run.new_record(BLOCK), np.array([tally.new_counts() for tally in tallies])
        for first in firsts:
            count = min(BLOCK, paths - first)
            ends[:, first : first + count] = run.block(first, count, record)
            for tally, counted, values in zip(tallies, counts, record, strict=True):
                tally.add(counted, values, count)
        return counts

    counts = np.sum(share_blocks(work, paths, threads), axis=0)
    driver_fan, pressure_fan = (
        Fan(tally.quantiles(counted, FAN_LEVELS), values[:, :_SAMPLE_PATHS].T.astype(float))
        for tally, counted, values in zip(tallies, counts, pilot, strict=True)
    )
    # H never falls, though its binned quantiles might by a hair; float32 might lift P a hair over the cap.
    np.maximum.accumulate(pressure_fan.quantiles, axis=1, out=pressure_fan.quantiles)
    for values in (driver_fan.quantiles, driver_fan.samples):
        np.minimum(values, driver.cap, out=values)
    return Futures(plan.times, driver_fan, pressure_fan, *ends)


def simulate_ends(driver: Driver, phi: Intervention, plan: Schedule, paths: int, seed: int) -> Array:
    """Three rows with a column a path: P and H at the horizon, and H as t → ∞. The paths are those of `simulate`."""
    run, ends = _Run(driver, phi, plan, seed), np.empty((3, paths))

    def work(firsts: Iterator[int]) -> None:
        record = run.new_record(BLOCK)
        for first in firsts:
            ends[:, first : first + BLOCK] = run.block(first, min(BLOCK, paths - first), record)

    share_blocks(work, paths)
    return ends


def count_passing(driver: Driver, phi: Intervention, plan: Schedule, paths: int, seed: int, level: float) -> Array:
    """How many paths have H ≥ level at each of the plan's times and, last, as t → ∞."""
    run = _Run(driver, phi, plan, seed)

    def work(firsts: Iterator[int]) -> Array:
        record, counts = run.new_record(BLOCK), np.zeros(len(plan.times) + 1, int)
        for first in firsts:
            count = min(BLOCK, paths - first)
            counts[-1] += np.count_nonzero(run.block(first, count, record)[2] >= level)
            counts[:-1] += np.count_nonzero(record[PRESSURE, :, :count] >= level, axis=1)
        return counts

    return np.maximum.accumulate(np.sum(share_blocks(work, paths), axis=0))


class _Run:
    """What all blocks of one simulation share."""

    def __init__(self, driver: Driver, phi: Intervention, plan: Schedule, seed: int) -> None:
        self.driver, self.phi, self.plan, self.seed = driver, phi, plan, seed
        self.jumps = jump_law(driver.jumps)
        self.whole = self._leg(0, plan.whole_steps, plan.step, plan.step)
        self.last = self._leg(plan.whole_steps, 1, plan.step, plan.remainder)
        first = plan.final_first_step
        self.final = self._leg(first, plan.final_steps - first, plan.final_step, plan.final_step)
        end = plan.final_steps * plan.final_step or plan.horizon
        self.left, self.left_remembered = phi.remaining(end), phi.remaining(end, driver.speed)

    def new_record(self, paths: int) -> Array:
        return np.empty((2, len(self.plan.times), paths), np.float32)

    def block(self, first: int, count: int, record: Array, to_the_end: bool = True) -> Array:
        """Record the paths up to the horizon; return P and H there, and H as t → ∞."""
        keys = path_keys(self.seed, first, count)
        start = np.array([np.full(count, float(self.driver.start)), np.zeros(count)])
        record[:, 0, :count] = start
        whole = self._advance(self.whole, keys, start, record, self.plan.stride)
        horizon = self._advance(self.last, keys, whole, record)
        record[:, -1, :count] = horizon
        if math.isinf(self.left) or not to_the_end:
            return np.vstack([horizon, np.full(count, np.inf)])
        end = horizon
        if self.final:
            end = self._advance(self.final, keys, whole if self.final.first_step else start, record)
        mean = self.driver.mean
        final = end[PRESSURE] + mean * self.left + (end[DRIVER] - mean) * self.left_remembered
        return np.vstack([horizon, np.maximum(final, horizon[PRESSURE])])

    def _advance(self, leg: Leg | None, keys: Array, state: Array, record: Array, stride: int = 0) -> Array:
        if leg is not None:
            state = state.copy()
            _advance(leg, self.jumps, keys, state, record, stride)
        return state

    def _leg(self, first_step: int, steps: int, spacing: float, duration: float) -> Leg | None:
        if steps <= 0 or duration == 0:
            return None
        whole, before, after = _bridge_integrals(self.phi, self.driver.speed, first_step * spacing, steps, duration)
        constant = self.driver.mean * np.maximum(whole - before - after, 0)
        weights = np.column_stack([constant, before, after])
        return Leg(first_step, spacing, duration, weights, transition(self.driver, duration))


@lru_cache(maxsize=12)  # most moves of a slider leave these as they were
def _bridge_integrals(phi: Intervention, speed: float, start: float, steps: int, duration: float) -> Array:
    """Over each step: ∫φ, and the parts of it that go with P before and with P after."""

    def weights(times: Array) -> Array:
        gone = (times - start) / duration % 1
        bridges = np.sinh(speed * duration * np.array([1 - gone, gone])) / math.sinh(speed * duration)
        return np.array([np.ones_like(times), *bridges])

    return phi.integrate(start + np.arange(steps + 1) * duration, weights)


@njit(cache=True, nogil=True, fastmath={"contract"})
def _advance(leg: Leg, jumps: JumpLaw, keys: Array, state: Array, record: Array, stride: int) -> None:
    """Take a leg's steps in place, recording every `stride`-th unless that is 0."""
    count = len(keys)
    values, pressure = state[DRIVER], state[PRESSURE]
    pending = np.empty((ROOT_LEVEL - round(np.log2(leg.spacing)), count), np.float32)
    normals = np.empty(count, np.float32)
    upcoming = next_jumps(jumps, keys, leg.first_step * leg.spacing)
    for index in range(len(leg.weights)):
        step = leg.first_step + index
        start = step * leg.spacing
        constant, before, after = leg.weights[index]
        for path in range(count):
            pressure[path] += constant + before * values[path]
        brownian_step(keys, step, index > 0, pending, normals)
        jump(jumps, keys, values, upcoming, start, start + leg.duration / 2)
        diffuse(leg.transition, values, normals)
        jump(jumps, keys, values, upcoming, start + leg.duration / 2, start + leg.duration)
        for path in range(count):
            pressure[path] += after * values[path]
        if stride and (step + 1) % stride == 0:
            for quantity in range(2):
                source, target = state[quantity], record[quantity, (step + 1) // stride]
                for path in range(count):
                    target[path] = source[path]
