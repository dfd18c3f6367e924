"""Simulated futures of an epidemic: each path's peaks and totals, and fans over time."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from numba import njit

from engine.arrays import Array
from engine.outbreak.epidemic import Epidemic
from engine.outbreak.step import BEDS, CASES, DEATHS, FORCE, LANES, PEAK, PEAK_BEDS, SUSCEPTIBLE, seird_step
from engine.simulation.pressure import FAN_LEVELS, Fan
from engine.simulation.threads import share_blocks

_FAN_PATHS, _SAMPLE_PATHS, _MOST_TIMES = 4096, 3, 190
_NEAR_IN_RANK = 0.004  # of the paths, to each side: their peaks agree to the two digits that are shown
# What is recorded over time, and each one's row in the record. The compartments are in the block's order.
TRACKED = ("cases", "beds", "deaths", "effective", "driver", "susceptible", "exposed", "infectious", "recovered")
_DAILY_CASES, _BEDS_IN_USE, _DEATHS_SO_FAR, _EFFECTIVE, _DRIVER, _FIRST_COMPARTMENT = range(6)
_TOTALS = {"peak": PEAK, "cases": CASES, "deaths": DEATHS, "peak_beds": PEAK_BEDS, "susceptible": SUSCEPTIBLE}
_TIMINGS = ("days_over", "peak_day", "first_over_day")  # the last is infinite where capacity is never passed


@dataclass(frozen=True)
class Futures:
    days: Array
    fans: dict[str, Fan]  # `cases` is those of the day before, and `effective` is P·S
    outcomes: dict[str, Array]  # a value a path


def simulate(epidemic: Epidemic, capacity: float, paths: int, seed: int, compartments: bool = False) -> Futures:
    days = np.union1d(np.arange(0, epidemic.days, math.ceil(epidemic.days / _MOST_TIMES)), [epidemic.days])
    tracked, fan_paths = TRACKED if compartments else TRACKED[:_FIRST_COMPARTMENT], min(paths, _FAN_PATHS)
    record = np.empty((len(tracked), len(days), math.ceil(fan_paths / LANES) * LANES), np.float32)
    outcomes = np.empty((len(_TOTALS) + len(_TIMINGS), math.ceil(paths / LANES) * LANES))
    linear, exposures = epidemic.linear, epidemic.exposures

    def work(firsts: Iterator[int]) -> None:
        for first in firsts:
            block, kept = epidemic.new_block(), days if first < fan_paths else days[:0]
            timings = _run(linear, exposures, epidemic.draw_driver(seed, first), block, capacity, kept, record, first)
            outcomes[:, first : first + LANES] = [*block.reshape(-1, LANES)[list(_TOTALS.values())], *timings]

    share_blocks(work, paths, block=LANES)
    fans = {}

    def summarise(rows: Iterator[int]) -> None:
        for row in rows:
            values = record[row, :, :fan_paths]
            samples = values[:, :_SAMPLE_PATHS].T.astype(float)
            values.sort(axis=1)
            fans[tracked[row]] = Fan(
                values[:, np.round(FAN_LEVELS * (fan_paths - 1)).astype(int)].T.astype(float), samples
            )

    share_blocks(summarise, len(tracked), block=1)
    return Futures(
        days,
        {name: fans[name] for name in tracked},
        dict(zip((*_TOTALS, *_TIMINGS), outcomes[:, :paths], strict=True)),
    )


def representative(peaks: Array, peak_days: Array, level: float) -> int:
    """A path whose peak lies at this quantile: of those nearest in rank, the one whose day is the most usual."""
    rank, reach = round(level * (len(peaks) - 1)), round(_NEAR_IN_RANK * len(peaks) * 2 * min(level, 1 - level))
    near = np.argsort(peaks, kind="stable")[rank - reach : rank + reach + 1]
    return int(near[np.abs(peak_days[near] - np.median(peak_days)).argmin()])


def replay(epidemic: Epidemic, seed: int, path: int) -> dict[str, Array]:
    """One path again, on every day, since the fans' days may step over its peak."""
    days, lane = np.arange(epidemic.days + 1), path % LANES
    record = np.empty((_FIRST_COMPARTMENT, len(days), LANES), np.float32)
    driver = epidemic.draw_driver(seed, path - lane)
    _run(epidemic.linear, epidemic.exposures, driver, epidemic.new_block(), 0.0, days, record, 0)
    return dict(zip(TRACKED, record[:, :, lane].astype(float), strict=False))


@njit(cache=True, nogil=True, fastmath={"contract"})
def run_day(linear: tuple[float, ...], exposures: Array, driver: Array, day: int, block: Array, left: Array) -> None:
    """P runs straight between its own steps, and each lane's β is scaled by `left`."""
    steps = exposures.shape[1]
    per_driver_step = exposures.size // (len(driver) - 1)
    force = block[FORCE * LANES : (FORCE + 1) * LANES]
    for step in range(steps):
        row, within = divmod(day * steps + step, per_driver_step)
        later = exposures[day, step] * (within + 0.5) / per_driver_step
        earlier, before, after = exposures[day, step] - later, driver[row], driver[row + 1]
        for lane in range(LANES):
            force[lane] = left[lane] * (earlier * before[lane] + later * after[lane])
        seird_step(linear, block)


@njit(cache=True, nogil=True)
def _run(
    linear: tuple[float, ...],
    exposures: Array,
    driver: Array,
    block: Array,
    capacity: float,
    days: Array,
    record: Array,
    first: int,
) -> tuple[Array, Array, Array]:
    """Returns each lane's _TIMINGS."""
    rows, whole = block.reshape(-1, LANES), np.ones(LANES)
    over, counted, slot = np.zeros(LANES), np.zeros(LANES), 0
    most_beds, peak_day, first_over = np.zeros(LANES), np.zeros(LANES), np.full(LANES, np.inf)
    for day in range(len(exposures) + 1):
        if day:
            for lane in range(LANES):
                counted[lane] = rows[CASES, lane]
            run_day(linear, exposures, driver, day - 1, block, whole)
            for lane in range(LANES):
                over[lane] += rows[BEDS, lane] > capacity
                peak_day[lane] = day if rows[BEDS, lane] > most_beds[lane] else peak_day[lane]
                most_beds[lane] = max(most_beds[lane], rows[BEDS, lane])
                first_over[lane] = min(first_over[lane], day if rows[PEAK_BEDS, lane] > capacity else np.inf)
        if slot < len(days) and days[slot] == day:
            now = driver[day * (len(driver) - 1) // len(exposures)]
            for lane in range(LANES):
                record[_DAILY_CASES, slot, first + lane] = rows[CASES, lane] - counted[lane]
                record[_BEDS_IN_USE, slot, first + lane] = rows[BEDS, lane]
                record[_DEATHS_SO_FAR, slot, first + lane] = rows[DEATHS, lane]
                record[_EFFECTIVE, slot, first + lane] = now[lane] * rows[SUSCEPTIBLE, lane]
                record[_DRIVER, slot, first + lane] = now[lane]
            for row in range(_FIRST_COMPARTMENT, len(record)):
                for lane in range(LANES):
                    record[row, slot, first + lane] = rows[SUSCEPTIBLE + row - _FIRST_COMPARTMENT, lane]
            slot += 1
    return over, peak_day, first_over
