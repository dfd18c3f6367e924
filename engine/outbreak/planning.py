"""The chance of breaking a limit under one more measure, for many start days and reductions on the same futures."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np
from numba import njit

from engine import progress
from engine.arrays import Array
from engine.drivers import Jumps
from engine.outbreak.epidemic import Epidemic
from engine.outbreak.futures import run_day
from engine.outbreak.step import DEATHS, LANES, PEAK_BEDS, SUSCEPTIBLE
from engine.simulation.threads import core_count, share_blocks

REDUCTIONS = np.arange(0, 101, 5)  # in percent
_BROKEN, _BROKEN_IN_FORCE, _LEFT_SUSCEPTIBLE = range(3)  # the rows of `Tried`
_CONFIRMING = 4  # times as many paths
_FIRMER = (np.arange(0, 2), np.arange(2, 5), np.arange(5, 12))  # points, in rounds: the first is nearly always enough


@dataclass(frozen=True)
class Tried:
    """A value for each measure tried."""

    broken: Array  # the chance of breaking the limit
    broken_in_force: Array  # and of doing so before the measure is lifted
    susceptible: Array  # the mean share at the end; meaningful only where the limit mostly holds


@dataclass(frozen=True)
class Confirmed:
    """A value for each start."""

    percents: Array  # NaN where none held
    chances: Array
    paths: int


@dataclass(frozen=True)
class Planner:
    epidemic: Epidemic
    on_deaths: bool  # or else on beds
    limit: float  # a share of the population
    duration: int
    paths: int
    seed: int

    def try_measures(self, starts: Array, percents: Array) -> Tried:
        """Each start day with the reduction at the same place."""
        epidemic, (starts, percents) = self.epidemic, np.broadcast_arrays(starts, percents)
        order = np.argsort(starts.ravel(), kind="stable")
        days, left = starts.ravel()[order].astype(np.int64), np.outer(1 - percents.ravel()[order] / 100, np.ones(LANES))
        linear, exposures = epidemic.linear, epidemic.exposures

        def work(firsts: Iterator[int]) -> list[tuple[int, Array]]:
            sums = []
            for first in firsts:
                driver = epidemic.draw_driver(self.seed, first)
                lanes = _try(linear, exposures, driver, epidemic.new_block(), days, left, self.duration, *self._watched)
                sums.append((first, lanes[:, :, : self.paths - first].sum(axis=2)))
            return sums

        blocks = dict(block for sums in share_blocks(work, self.paths, core_count(), LANES) for block in sums)
        totals = np.empty((3, len(order)))
        totals[:, order] = np.sum([blocks[first] for first in sorted(blocks)], axis=0) / self.paths
        return Tried(*totals.reshape(3, *starts.shape))

    def frontier(self, starts: Array, chances: Array, risk: float) -> Array:
        """For each start, the least whole percent that is enough, or NaN. `chances` has a row a reduction."""
        enough = chances <= risk
        lightest = np.where(enough.any(axis=0), REDUCTIONS[enough.argmax(axis=0)], np.nan)
        if (open_ := lightest > 0).any():
            between = lightest[open_, None] - np.arange(4, 0, -1)
            fine = self.try_measures(starts[open_, None], between).broken <= risk
            lightest[open_] = np.where(fine, between, lightest[open_, None]).min(axis=1)
        return lightest

    def frontier_without_noise(self, starts: Array) -> Array:
        calm = tuple((day, replace(driver, volatility=0, jumps=Jumps())) for day, driver in self.epidemic.drivers)
        epidemic = replace(self.epidemic, drivers=calm)
        left = np.tile(np.maximum(1 - np.arange(LANES) / 100, 0), (len(starts), 1))  # a lane a percent
        run = epidemic.linear, epidemic.exposures, epidemic.draw_driver(0, 0), epidemic.new_block()
        broken = _try(*run, starts.astype(np.int64), left, self.duration, *self._watched)[_BROKEN]
        return np.where(broken.all(axis=1), np.nan, broken.argmin(axis=1))

    def confirm(self, starts: Array, lightest: Array, risk: float) -> Confirmed:
        """On fresh futures, for each start, the first reduction from the lightest up that holds."""
        fresh = replace(self, paths=_CONFIRMING * self.paths, seed=self.seed + 2**32)
        percents, chances = np.full(len(starts), np.nan), np.full(len(starts), np.nan)
        for place, firmer in enumerate(_FIRMER):
            if not (open_ := np.flatnonzero(np.isfinite(lightest) & np.isnan(percents))).size:
                break
            candidates = np.minimum(lightest[open_, None] + firmer, 100)
            with progress.stage(place / len(_FIRMER), (place + 1) / len(_FIRMER)):
                broken = fresh.try_measures(starts[open_, None], candidates).broken
            held, first = (broken <= risk).any(axis=1), (np.arange(len(open_)), (broken <= risk).argmax(axis=1))
            percents[open_] = np.where(held, candidates[first], np.nan)
            chances[open_] = np.where(held, broken[first], broken.min(axis=1))
        return Confirmed(percents, chances, fresh.paths)

    @property
    def _watched(self) -> tuple[int, float]:
        return DEATHS if self.on_deaths else PEAK_BEDS, float(self.limit)


@njit(cache=True, nogil=True)
def _try(
    linear: tuple[float, ...],
    exposures: Array,
    driver: Array,
    unchecked: Array,
    starts: Array,
    left: Array,
    duration: int,
    watched: int,
    limit: float,
) -> Array:
    """The rows of `Tried` by measure and lane. Starts ascend, so all share the days before their measure."""
    found, whole, reached = np.empty((3, len(starts), LANES)), np.ones(LANES), 0
    for measure, start in enumerate(starts):
        for day in range(reached, start):
            run_day(linear, exposures, driver, day, unchecked, whole)
        block, reached = unchecked.copy(), start
        rows, lifted = block.reshape(-1, LANES), min(start + duration, len(exposures))
        for after_lifting, (first, last) in enumerate(((start, lifted), (lifted, len(exposures)))):
            for day in range(first, last):
                if day % 8 == 0 and rows[watched].min() > limit:
                    break
                run_day(linear, exposures, driver, day, block, whole if after_lifting else left[measure])
            for lane in range(LANES):
                found[_BROKEN if after_lifting else _BROKEN_IN_FORCE, measure, lane] = rows[watched, lane] > limit
                found[_LEFT_SUSCEPTIBLE, measure, lane] = rows[SUSCEPTIBLE, lane]
    return found
