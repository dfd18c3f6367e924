"""An SEIRD epidemic, and the paths of its driver."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numba import njit

from engine.arrays import Array
from engine.drivers import Driver
from engine.interventions import Intervention
from engine.outbreak.step import LANES, new_block, propagator, step_length
from engine.seird import Rates
from engine.simulation.jumps import JumpLaw, jump, jump_law, next_jumps
from engine.simulation.schedule import longest_step
from engine.simulation.streams import ROOT_LEVEL, brownian_step, path_keys
from engine.simulation.transition import Transition, diffuse, transition


@dataclass(frozen=True)
class Epidemic:
    drivers: tuple[tuple[int, Driver], ...]  # each from its day on; the first from day 0
    phi: Intervention
    rates: Rates
    exposed: float  # shares on day 0
    infectious: float
    immune: float
    bed_share: float
    stay: float
    days: int

    @cached_property
    def driver_step(self) -> float:
        return 2.0 ** math.floor(math.log2(min(0.5, *(longest_step(driver) for _, driver in self.drivers))))

    @cached_property
    def step(self) -> float:
        """It ignores any cut in φ, so that scenarios which differ only in their measures take the same steps."""
        highest = max(max(driver.mean, driver.start) for _, driver in self.drivers)
        return min(self.driver_step, step_length(self.rates, highest * max(self.phi.outline(self.days)[1].max(), 1)))

    @property
    def work_per_path(self) -> float:
        """In nanoseconds, roughly."""
        jumps = self.drivers[0][1].jumps
        return self.days * (2 / self.step + 6 / self.driver_step + 40 * jumps.active * (jumps.rate + 0.2))

    @cached_property
    def exposures(self) -> Array:
        """∫φ over each step, a row a day."""
        return self.phi.integrate(np.arange(round(self.days / self.step) + 1) * self.step).reshape(self.days, -1)

    @cached_property
    def linear(self) -> tuple[float, ...]:
        return propagator(self.rates, self.step, self.bed_share, self.stay)

    def new_block(self) -> Array:
        return new_block(
            max(1 - self.exposed - self.infectious - self.immune, 0.0), self.exposed, self.infectious, self.immune
        )

    def draw_driver(self, seed: int, first_path: int) -> Array:
        """P at every driver step, a row a step, for one block of paths."""
        per_day = round(1 / self.driver_step)
        record = np.empty((self.days * per_day + 1, LANES), np.float32)
        keys, values = path_keys(seed, first_path, LANES), np.full(LANES, float(self.drivers[0][1].start))
        ends = [*(day for day, _ in self.drivers[1:]), self.days]
        for (day, driver), end in zip(self.drivers, ends, strict=True):
            steps = day * per_day, min(end, self.days) * per_day
            _draw(
                transition(driver, self.driver_step),
                jump_law(driver.jumps),
                keys,
                values,
                *steps,
                self.driver_step,
                record,
            )
        return record


@njit(cache=True, nogil=True)
def _draw(
    table: Transition, jumps: JumpLaw, keys: Array, values: Array, first: int, last: int, spacing: float, record: Array
) -> None:
    pending = np.empty((ROOT_LEVEL - round(np.log2(spacing)), LANES), np.float32)
    normals, upcoming = np.empty(LANES, np.float32), next_jumps(jumps, keys, first * spacing)
    for step in range(first, last):
        for lane in range(LANES):
            record[step, lane] = values[lane]
        brownian_step(keys, step, step > first, pending, normals)
        jump(jumps, keys, values, upcoming, step * spacing, (step + 0.5) * spacing)
        diffuse(table, values, normals)
        jump(jumps, keys, values, upcoming, (step + 0.5) * spacing, (step + 1) * spacing)
    for lane in range(LANES):
        record[last, lane] = values[lane]
