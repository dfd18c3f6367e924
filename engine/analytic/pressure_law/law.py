"""P(H(t) ≥ M) and Chernoff's bound on it. A value counts only when two solvers of different fineness agree on it."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from engine import progress
from engine.analytic.moments import Moments, moments
from engine.analytic.pressure_law.inversion import along_hyperbola, along_line, exponent, saddle
from engine.analytic.pressure_law.staircase import staircase, staircase_mean
from engine.analytic.pressure_law.transforms import BASIS, RICCATI, SERIES, Problem
from engine.arrays import Array
from engine.drivers import Cir, Driver, Jacobi
from engine.interventions import Intervention

_NEGLIGIBLE = 1e-10
_AGREEMENT = {RICCATI: 5e-4, BASIS: 2e-3, SERIES: 5e-4}  # relative; the finer of the two is several times closer
# (stretches of the staircase, terms, step tolerance), from coarse to fine.
_SOLVERS = {
    RICCATI: [(fineness, 0, 0.0) for fineness in (12, 24, 48, 96, 192, 384)],
    BASIS: [(8, 12, 0.3), (14, 18, 0.1), (28, 30, 0.03), (56, 56, 0.005), (96, 100, 0.001)],
    SERIES: [(8, 6, 1.5), (14, 9, 1.2), (28, 13, 0.8), (56, 18, 0.5)],
}


@dataclass(frozen=True)
class Tail:
    """NaN marks what could not be had to full accuracy."""

    probability: float = math.nan
    chernoff: float = math.nan
    tilt: float = math.nan  # the λ that gives the bound
    problem: Problem | None = None  # the solver that gave these
    shift: float = 0.0  # what the staircase takes off E[H]

    def exponent(self, level: float, tilt: float) -> float:
        """ln f(λ), for this or any other threshold."""
        return exponent(self.problem, level - self.shift, tilt) if self.problem else math.nan


def has_exact_law(driver: Driver) -> bool:
    return not driver.is_random or (isinstance(driver, Cir | Jacobi) and not driver.jumps.active)


def published_edge(driver: Driver) -> float:
    """λc, where Valencia et al. (2026, Prop. 2.7) stop. They treat only CIR."""
    if not isinstance(driver, Cir) or driver.jumps.active:
        return math.nan
    return driver.speed**2 / (2 * driver.volatility**2) if driver.volatility**2 else math.inf


class PressureLaw:
    """For drivers with `has_exact_law`. All calls share one allowance of work, in rough seconds."""

    def __init__(self, driver: Driver, phi: Intervention, allowance: float = 2.0) -> None:
        self.driver, self.phi = driver, phi
        self._work_left = allowance * 1e9

    def tail(self, time: float, level: float) -> Tail:
        return self.tails(np.array([time]), level)[0]

    def tails(self, times: Array, level: float, known: Moments | None = None) -> list[Tail]:
        """At ascending times. The last is served first, in case the allowance runs out.

        `known` are the moments at those times, if the caller has them.
        """
        exact = known or moments(self.driver, self.phi, times)
        rows = list(zip(times, exact.pressure_mean, np.sqrt(exact.pressure_variance), strict=True))
        return [self._tail(float(time), float(level), mean, sd) for time, mean, sd in rows[::-1]][::-1]

    def edge(self, tail: Tail) -> float:
        """The λ at which E[e^(λH)] turns infinite."""
        if tail.problem is None or tail.problem.method != RICCATI:
            return math.inf
        low, high = 0.0, 1.0
        while tail.exponent(0, high) < math.inf:
            low, high = high, 4 * high
        while high - low > 1e-10 * high:
            middle = (low + high) / 2
            low, high = (middle, high) if tail.exponent(0, middle) < math.inf else (low, middle)
        return low

    def _tail(self, time: float, level: float, mean: float, sd: float) -> Tail:
        if level <= 0 or sd <= 1e-9 * mean:
            return Tail(1.0, 1.0, 0.0) if mean >= level else Tail(0.0, 0.0, math.inf)
        best = Tail()
        for method in self._methods(time):
            before = Tail()
            for fineness, terms, tolerance in _SOLVERS[method]:
                progress.check()
                stairs = staircase(self.phi.table, time, fineness)
                if level >= self.driver.cap * (stairs[:, 0] @ stairs[:, 1]):
                    return Tail(0.0, 0.0, math.inf)
                allowed = min(self._work_left, 4e8 if method == RICCATI else 2.5e8)
                problem = self._problem(method, terms, tolerance, stairs, allowed)
                found = self._solve(problem, level, mean, sd, before.tilt)
                self._work_left -= allowed - problem.work_left[0]
                spent, problem.work_left[0] = problem.work_left[0] < 0, 2e8  # more, for drawing f
                if method == RICCATI and not self.phi.table[:, 2].any():
                    before = found  # the staircase is φ itself
                if abs(found.chernoff - before.chernoff) <= _AGREEMENT[method] * found.chernoff + _NEGLIGIBLE:
                    smaller = min(found.probability, 1 - found.probability + 1e-4)
                    if abs(found.probability - before.probability) <= _AGREEMENT[method] * smaller + _NEGLIGIBLE:
                        return found
                    best = Tail(math.nan, found.chernoff, found.tilt, problem, found.shift)
                if spent:
                    break
                before = found
        return best

    def _methods(self, time: float) -> Iterator[int]:
        if isinstance(self.driver, Cir):
            yield RICCATI
            return
        stairs = staircase(self.phi.table, time, 1)
        acting = stairs[:, 0] @ stairs[:, 1] / stairs[:, 1].max()
        brief = (self.driver.speed + self.driver.volatility**2) * acting < 1
        yield from (SERIES, BASIS) if brief else (BASIS, SERIES)

    def _problem(self, method: int, terms: int, tolerance: float, stairs: Array, work: float) -> Problem:
        driver = self.driver
        speed, mean, start, cap = map(float, (driver.speed, driver.mean, driver.start, driver.cap))
        variance = float(driver.volatility**2)
        return Problem(method, terms, tolerance, speed, mean, variance, start, cap, stairs, np.array([work]))

    def _solve(self, problem: Problem, level: float, mean: float, sd: float, guess: float) -> Tail:
        shift = mean - staircase_mean(problem.stairs, problem.speed, problem.mean, problem.start)
        upper, target = level > mean, level - shift
        # Past these floors the tail is 0 for every purpose, and the Jacobi solvers could not follow it further.
        floor = -700.0 if problem.method == RICCATI and upper else math.log(_NEGLIGIBLE)
        first = min(abs(level - mean) / sd + 0.01, 2.0) / sd * (1 if upper else -1)
        least, bound, width = 0.0, 1.0, 1 / sd
        if upper:
            least, height, width = saddle(problem, target, guess if guess > 0 else first, width, 0.0, floor)
            bound = math.exp(min(height, 0.0))
            if not height >= floor:
                return Tail(0 * bound, bound, least, problem, shift)
            first = max(least, first / 100)
        tilt, height, width = saddle(problem, target, first, width, 1.0, floor)
        if not height >= floor:
            side = 0 * height
        elif problem.method == RICCATI:
            side = along_hyperbola(problem, target, tilt, height, width)
        else:
            room = problem.cap * (problem.stairs[:, 0] @ problem.stairs[:, 1]) - target if upper else target
            side = along_line(problem, target, tilt, height, width, room)
        probability = side if upper else 1 - side
        return Tail(min(probability, bound) if 0 <= side <= 1 else math.nan, bound, least, problem, shift)
