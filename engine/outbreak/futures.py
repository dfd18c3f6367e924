"""Simulated futures of an epidemic: each path's peaks and totals, and fans over time."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numba import njit

from engine.arrays import Array
from engine.outbreak.epidemic import Epidemic, Luck
from engine.outbreak.model import (
    BURDEN,
    CUT,
    DAYS_ON,
    FIRST_ON,
    TIMES_ON,
    Model,
    State,
    mix,
    new_state,
    run_day,
    tallied,
)
from engine.outbreak.step import BEDS, CASES, DEATHS, EXPOSED, INFECTIOUS, LANES, PEAK, PEAK_BEDS, SEVERITY, SUSCEPTIBLE
from engine.simulation.pressure import FAN_LEVELS, Fan
from engine.simulation.ranks import at_ranks
from engine.simulation.threads import share_blocks

_FAN_PATHS, _SAMPLE_PATHS, _MOST_TIMES = 4096, 3, 190
_NEAR_IN_RANK = 0.004  # of the paths, to each side: their peaks agree to the two digits that are shown
# What is recorded over time, and each one's row in the record. The compartments are in the block's order.
TRACKED = ("cases", "beds", "deaths", "effective", "driver", "cut", "susceptible", "exposed", "infectious", "recovered")
_DAILY_CASES, _BEDS_IN_USE, _DEATHS_SO_FAR, _EFFECTIVE, _DRIVER, _CUT, _FIRST_COMPARTMENT = range(7)
_TOTALS = {
    "peak": PEAK,
    "cases": CASES,
    "deaths": DEATHS,
    "peak_beds": PEAK_BEDS,
    "susceptible": SUSCEPTIBLE,
    "infectious": INFECTIOUS,
}
_ALERTS = {"days_restricted": DAYS_ON, "burden": BURDEN, "first_trigger_day": FIRST_ON, "times_triggered": TIMES_ON}
_BY_AGE = {"cases": CASES, "deaths": DEATHS, "peak_beds": PEAK_BEDS}
# A day that never comes is infinite. `revived` is 1 where fewer than one were infected, and later many.
_TIMINGS = ("days_over", "peak_day", "first_over_day", "last_case_day", "revived")
_MANY = 10
_POWER_STEPS = 3  # towards the largest eigenvalue, from the last day's vector


class Limits(NamedTuple):
    """As shares of the population."""

    capacity: float
    one_person: float = 0.0


@dataclass(frozen=True)
class Futures:
    days: Array
    fans: dict[
        str, Fan
    ]  # `cases` is those of the day before. `effective` and `driver` lack φ, the season and 1/critical
    outcomes: dict[str, Array]  # a value a path
    by_age: dict[str, Array]  # shares of the whole population, by group and path
    restricted: Array  # on each of `days`, the chance that a trigger is on
    tallies: Array  # what a continued run counts, by whole week and path; empty for any other


class _Followed(NamedTuple):
    state: State
    timings: Array
    tallies: Array  # at the start and at the end of each whole week


def simulate(
    epidemic: Epidemic, limits: Limits, paths: int, seed: int, compartments: bool = False, days: Array | None = None
) -> Futures:
    if days is None:
        days = np.union1d(np.arange(0, epidemic.days, math.ceil(epidemic.days / _MOST_TIMES)), [epidemic.days])
    tracked, fan_paths = TRACKED if compartments else TRACKED[:_FIRST_COMPARTMENT], min(paths, _FAN_PATHS)
    record = np.empty((len(tracked), len(days), math.ceil(fan_paths / LANES) * LANES), np.float32)
    names, model, lanes = (*_TOTALS, *_ALERTS, *_TIMINGS), epidemic.model, math.ceil(paths / LANES) * LANES
    outcomes = np.empty((len(names), lanes))
    by_age = np.empty((len(_BY_AGE), len(model.weights) if epidemic.community.ages else 0, lanes), np.float32)
    tallies = np.empty((_weeks_tallied(model), lanes))

    def work(firsts: Iterator[int]) -> None:
        for first in firsts:
            state, timings, so_far = _follow(
                epidemic, epidemic.luck(seed, first), limits, days if first < fan_paths else days[:0], record, first
            )
            blocks, own = state.blocks.reshape(len(state.blocks), -1, LANES), slice(first, first + LANES)
            outcomes[:, own] = [*blocks[0, list(_TOTALS.values())], *state.alerts[list(_ALERTS.values())], *timings]
            if by_age.size:
                by_age[:, :, own] = blocks[1:, list(_BY_AGE.values())].transpose(1, 0, 2) * model.weights[:, None]
                by_age[1:, :, own] *= blocks[0, SEVERITY]  # all but the cases
            tallies[:, own] = np.diff(so_far, axis=0)

    share_blocks(work, paths, block=LANES)
    fans, restricted = {}, (record[_CUT, :, :fan_paths] > 0).mean(axis=1) if len(epidemic.triggers) else 0.0 * days
    ranks = np.round(FAN_LEVELS * (fan_paths - 1)).astype(int)

    def summarise(rows: Iterator[int]) -> None:
        for row in rows:
            if row != _CUT:
                samples = record[row, :, : min(fan_paths, _SAMPLE_PATHS)].T.astype(float)
                fans[tracked[row]] = Fan(at_ranks(record[row], fan_paths, ranks).T.astype(float), samples)

    share_blocks(summarise, len(tracked), block=1)
    found = dict(zip(names, outcomes[:, :paths], strict=True))
    found["burden"] += epidemic.fixed_burden
    ordered = {name: fans[name] for name in tracked if name in fans}
    ages = dict(zip(_BY_AGE, by_age[:, :, :paths], strict=True))
    return Futures(days, ordered, found, ages, restricted, tallies[:, :paths])


def _weeks_tallied(model: Model) -> int:
    return model.exposures.shape[1] // 7 if len(model.tally.weights) else 0


def representative(peaks: Array, peak_days: Array, level: float) -> int:
    """A path whose peak lies at this quantile: of those nearest in rank, the one whose day is the most usual."""
    rank, reach = round(level * (len(peaks) - 1)), round(_NEAR_IN_RANK * len(peaks) * 2 * min(level, 1 - level))
    near = np.argsort(peaks, kind="stable")[rank - reach : rank + reach + 1]
    return int(near[np.abs(peak_days[near] - np.median(peak_days)).argmin()])


def replay(epidemic: Epidemic, seed: int, paths: list[int]) -> dict[str, Array]:
    """These paths again, a row each and on every day, since the fans' days may step over a peak."""
    lanes = [(epidemic.luck(seed, path - path % LANES), path % LANES) for path in paths]
    luck = Luck(*(part.copy() for part in lanes[0][0]))
    for place, (other, lane) in enumerate(lanes):
        luck.blocks[:, place::LANES], luck.driver[:, place] = other.blocks[:, lane::LANES], other.driver[:, lane]
        luck.keys[place], luck.scale[place] = other.keys[lane], other.scale[lane]
    days = np.arange(epidemic.days + 1)
    record = np.empty((_FIRST_COMPARTMENT, len(days), LANES), np.float32)
    _follow(epidemic, luck, Limits(0.0), days, record, 0)
    return dict(zip(TRACKED, record[:, :, : len(paths)].transpose(0, 2, 1).astype(float), strict=False))


def weekly_infections(epidemic: Epidemic, paths: int, seed: int) -> Array:
    """A row a whole week, and a column a path."""
    days, weeks = np.arange(1, epidemic.days // 7 * 7 + 1), []
    record = np.empty((_FIRST_COMPARTMENT, len(days), LANES), np.float32)
    for first in range(0, paths, LANES):
        _follow(epidemic, epidemic.luck(seed, first), Limits(0.0), days, record, 0)
        weeks.append(record[_DAILY_CASES].reshape(-1, 7, LANES).sum(axis=1, dtype=float))
    return np.hstack(weeks)[:, :paths]


def _follow(epidemic: Epidemic, luck: Luck, limits: Limits, days: Array, record: Array, first: int) -> _Followed:
    model, settings = epidemic.model, epidemic.community.in_settings
    state = new_state(model, luck.blocks, luck.keys, epidemic.triggers)
    layers = (
        np.array([each(days) for each in settings]).T.copy() if settings else np.ones((len(days), len(model.contacts)))
    )
    limits = Limits(
        limits.capacity * (1 + 1e-9), float(limits.one_person)
    )  # whole people who fill the beds do not pass them
    tallies = np.empty((_weeks_tallied(model) + 1, LANES))
    timings = _run(model, state, epidemic.triggers, luck, limits, days, layers, record, first, tallies)
    return _Followed(state, timings, tallies)


@njit(cache=True, nogil=True)
def _run(
    model: Model,
    state: State,
    triggers: Array,
    luck: Luck,
    limits: Limits,
    days: Array,
    layers: Array,
    record: Array,
    first: int,
    tallies: Array,
) -> Array:
    """Returns each lane's _TIMINGS. `layers` is what measures leave of each layer on each of `days`."""
    rows, last_day, slot = state.blocks[0].reshape(-1, LANES), model.exposures.shape[1], 0
    timings, counted, most_beds, dipped = np.zeros((5, LANES)), np.zeros(LANES), rows[BEDS].copy(), np.zeros(LANES)
    over, peak_day, first_over, last_case, revived = timings
    first_over[:], vectors = np.inf, np.ones((2, len(state.blocks) - 1, LANES))
    beds, peaks, cases, exposed, infectious = rows[BEDS], rows[PEAK_BEDS], rows[CASES], rows[EXPOSED], rows[INFECTIOUS]
    capacity, one_person = limits
    for day in range(last_day + 1):
        if day:
            for lane in range(LANES):
                counted[lane] = cases[lane]
            run_day(model, state, triggers, luck.driver, day - 1, luck.scale)
            for lane in range(LANES):
                over[lane] += beds[lane] > capacity
                peak_day[lane] = day if beds[lane] > most_beds[lane] else peak_day[lane]
                most_beds[lane] = max(most_beds[lane], beds[lane])
        for lane in range(LANES):
            first_over[lane] = min(first_over[lane], day if peaks[lane] > capacity else np.inf)
        for lane in range(LANES):
            infected = exposed[lane] + infectious[lane]
            last_case[lane] = day + 1 if infected > one_person / 2 else last_case[lane]
            dipped[lane] += (infected < one_person) & (cases[lane] > one_person)
            revived[lane] = 1 if (dipped[lane] > 0) & (infected > _MANY * one_person) else revived[lane]
        if day % 7 == 0 and day // 7 < len(tallies):
            _note(tallies[day // 7], tallied(model.tally, state))
        if slot < len(days) and days[slot] == day:
            now = luck.driver[day * (len(luck.driver) - 1) // last_day] * luck.scale
            _note(record[_DAILY_CASES, slot, first:], cases - counted)
            _note(record[_BEDS_IN_USE, slot, first:], beds)
            _note(record[_DEATHS_SO_FAR, slot, first:], rows[DEATHS])
            _note(record[_CUT, slot, first:], state.alerts[CUT])
            if len(model.weights) == 1:
                now *= state.left[0]
                _note(record[_EFFECTIVE, slot, first:], now * rows[SUSCEPTIBLE])
                _note(record[_DRIVER, slot, first:], now)
            else:
                for immunity, row in enumerate((_DRIVER, _EFFECTIVE)):
                    _note(
                        record[row, slot, first:],
                        _radius(model, state, layers[slot], now, immunity, vectors[immunity], day),
                    )
            for row in range(_FIRST_COMPARTMENT, len(record)):
                _note(record[row, slot, first:], rows[SUSCEPTIBLE + row - _FIRST_COMPARTMENT])
            slot += 1
    for lane in range(LANES):
        last_case[lane] = np.inf if last_case[lane] > last_day else last_case[lane]
    return timings


@njit(cache=True, nogil=True)
def _note(target: Array, values: Array) -> None:
    for lane in range(LANES):
        target[lane] = values[lane]


@njit(cache=True, nogil=True, fastmath={"contract"}, error_model="numpy")
def _radius(
    model: Model, state: State, layers: Array, transmission: Array, immunity: int, vector: Array, day: int
) -> Array:
    """The spectral radius of the next generation, by power iteration."""
    count, radius = len(vector), np.zeros(LANES)
    mixing, moved = np.empty((count, count, LANES)), np.empty((count, LANES))
    mix(model.contacts, layers, state.left, transmission, mixing)
    for _ in range(_POWER_STEPS if day else 10 * _POWER_STEPS):
        radius[:] = 0
        for group in range(count):
            target, susceptible = moved[group], state.blocks[1 + group]
            everyone = model.chain.people[group] if len(model.chain.people) else 1.0
            target[:] = 0
            for other in range(count):
                weights, source = mixing[group, other], vector[other]
                for lane in range(LANES):
                    target[lane] += weights[lane] * source[lane]
            for lane in range(LANES):
                target[lane] *= susceptible[lane] if immunity else everyone
                radius[lane] += target[lane]
        for group in range(count):
            target, source = vector[group], moved[group]
            for lane in range(LANES):
                target[lane] = (source[lane] + 1e-200) / (radius[lane] + count * 1e-200)
    return radius
