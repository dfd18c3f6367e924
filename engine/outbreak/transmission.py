"""Paths of the driver for a block of futures. They depend on neither the disease nor what is done, so they are kept."""

import math
from dataclasses import replace
from functools import lru_cache

import numpy as np
from numba import njit

from engine.arrays import Array
from engine.drivers import Driver, Linear
from engine.outbreak.blocks import LANES
from engine.simulation.jumps import JumpLaw, jump, jump_law, next_jumps
from engine.simulation.streams import DOUBTS, brownian_step, new_motion, normal, path_keys
from engine.simulation.transition import Transition, diffuse, new_scratch, transition

Drivers = tuple[tuple[int, Driver], ...]  # each from its day on; the first from day 0
_MONTH = 30  # days
_SLOW_RATE = 0.1  # per day. The share of variance that is lost is about its square over 12.
_KEPT_BLOCKS, _KEPT_STEPS = 24, 1500  # at most 37 MB, and half as much again for the normals


def monthly_spread(driver: Driver, days: int) -> float:
    """The relative standard deviation of P's mean over a month, or a shorter run, roughly and without the jumps."""
    span = min(days, _MONTH)
    linear, quadratic = driver.noise
    # It joins the limits of a free random walk and of a fast return to the mean.
    return math.sqrt(max(linear / driver.mean + quadratic, 0) * span / (3 + (driver.speed * span) ** 2))


def changes_slowly(driver: Driver) -> bool:
    """Whether straight lines between whole days follow it. They then lose under 0.1% of the variance of its sums."""
    return not driver.jumps.active and max(driver.speed, driver.noise_rate) <= _SLOW_RATE


def draw_driver(
    drivers: Drivers, step: float, days: int, start_doubt: float, seed: int, first_path: int
) -> tuple[Array, float]:
    """P at every driver step, a row a step, in the unit that is returned with it. Do not write to it."""
    scaled, unit = _in_its_unit(drivers)
    keep = days / step <= _KEPT_STEPS and first_path < LANES * _KEPT_BLOCKS // 2
    return (_kept if keep else _drawn)(scaled, step, days, start_doubt, seed, first_path, keep), unit


@lru_cache(maxsize=8)
def _in_its_unit(drivers: Drivers) -> tuple[Drivers, float]:
    """With proportional noise, paths scale with the mean, so one set serves every R0."""
    unit = drivers[0][1].mean if isinstance(drivers[0][1], Linear) else 1.0
    if unit == 1:
        return drivers, unit

    def scaled(driver: Driver) -> Driver:
        return replace(driver, mean=float(f"{driver.mean / unit:.12g}"), start=float(f"{driver.start / unit:.12g}"))

    return tuple((day, scaled(driver)) for day, driver in drivers), unit


def _drawn(
    drivers: Drivers, step: float, days: int, start_doubt: float, seed: int, first_path: int, keep: bool
) -> Array:
    per_day, keys, first = round(1 / step), path_keys(seed, first_path, LANES), drivers[0][1]
    normals = (_kept_normals if keep else _normals)(seed, first_path, step, days * per_day)
    # Each step reads its normals before its result takes their place.
    record = np.empty_like(normals) if keep else normals
    values = np.minimum(first.start * doubt_factors(keys, 1, start_doubt), first.cap)
    for (day, driver), end in zip(drivers, [*(day for day, _ in drivers[1:]), days], strict=True):
        steps = day * per_day, min(end, days) * per_day
        _draw(transition(driver, step), jump_law(driver.jumps), keys, normals, values, *steps, step, record)
    return record


def _normals(seed: int, first_path: int, step: float, steps: int) -> Array:
    """A row for each time, with the Brownian increments that lead to it. They are the same for every driver."""
    normals = np.empty((steps + 1, LANES), np.float32)
    _fill_normals(path_keys(seed, first_path, LANES), step, normals)
    return normals


_kept = lru_cache(maxsize=_KEPT_BLOCKS)(_drawn)
_kept_normals = lru_cache(maxsize=_KEPT_BLOCKS // 2)(_normals)


@njit(cache=True, nogil=True)
def doubt_factors(keys: Array, which: int, doubt: float) -> Array:
    factors = np.ones(LANES)
    for lane in range(LANES if doubt else 0):
        factors[lane] = np.exp(doubt * normal(keys[lane], DOUBTS, which))
    return factors


@njit(cache=True, nogil=True)
def _fill_normals(keys: Array, spacing: float, normals: Array) -> None:
    motion = new_motion(keys, spacing)
    for step in range(len(normals) - 1):
        drawn = brownian_step(motion, step, step > 0)
        for lane in range(LANES):
            normals[step + 1, lane] = drawn[lane]


@njit(cache=True, nogil=True)
def _draw(
    table: Transition,
    jumps: JumpLaw,
    keys: Array,
    normals: Array,
    values: Array,
    first: int,
    last: int,
    spacing: float,
    record: Array,
) -> None:
    scratch = new_scratch(LANES)
    upcoming = next_jumps(jumps, keys, first * spacing)
    for step in range(first, last):
        for lane in range(LANES):
            record[step, lane] = values[lane]
        if jumps.rate:
            jump(jumps, keys, values, upcoming, step * spacing, (step + 0.5) * spacing)
        diffuse(table, values, normals[step + 1], scratch)
        if jumps.rate:
            jump(jumps, keys, values, upcoming, (step + 0.5) * spacing, (step + 1) * spacing)
    for lane in range(LANES):
        record[last, lane] = values[lane]
