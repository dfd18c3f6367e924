"""A leap of the Markov chain on whole people, with the rates of the fluid model.

While few are infected, each infection and recovery happens at its own time (Gillespie 1977). With more, the
leap's flows are binomial around those of the fluid steps that it spans, so their means keep that order 2.
Beds, waning, births and doses are slow, and are binomial in both cases. A birth takes the place of someone who has
died, so births keep the fluid's mean and the living never outnumber the population.
"""

import math
from typing import NamedTuple

import numpy as np
from numba import njit

from engine.arrays import Array
from engine.outbreak.step import BEDS, CASES, DEATHS, EXPOSED, INFECTIOUS, LANES, PEAK_BEDS, RECOVERED, mixing_step
from engine.simulation.streams import EVENTS, LEAPS, normal, uniform

FEW = 64  # infected; from so many, even R = 1.1 dies out by chance only once in 400 times
_NEARLY_NORMAL = 8  # a binomial's mean, from which a rounded normal with its skew stands in
_DRAWS = 16  # places in the stream for each group and step
_MOST_EVENTS = 2**14  # places for each step; only a wild spike of β could use them up
STEPS_A_LEAP = 4  # at most, and within a day: β·leap is then about a half


class Chain(NamedTuple):
    """Rates are for one leap, and arrays have an entry for each group."""

    people: Array  # empty for a fluid
    bed_shares: Array
    death_shares: Array
    incubation: float
    leaving: float
    discharge: float
    waning: float
    mortality: float


@njit(cache=True, nogil=True, fastmath=True, error_model="numpy", forceinline=True)
def binomial(count: float, chance: float, key: np.uint64, position: int) -> float:
    """From one random number, and rising with the count and the chance, so that two scenarios share their luck."""
    rare = min(chance, 1 - chance)
    mean, drawn = count * rare, 0.0
    if mean >= _NEARLY_NORMAL:
        score = normal(key, LEAPS, position)
        drawn = mean + math.sqrt(mean * (1 - rare) - 1 / 12) * score + (1 - 2 * rare) * (score * score - 1) / 6
        drawn = min(max(np.floor(drawn + 0.5), 0.0), count)
    elif mean > 0:
        left = uniform(key, LEAPS, position)
        if left < 1 - mean:  # the chance of none is at least this
            return count if chance > 0.5 else 0.0
        term, odds = math.exp(count * math.log1p(-rare)), rare / (1 - rare)
        while left > term and drawn < count and term > 1e-300:
            left, drawn = left - term, drawn + 1
            term *= odds * (count + 1 - drawn) / drawn
    return count - drawn if chance > 0.5 else drawn


@njit(cache=True, nogil=True, fastmath=True, error_model="numpy")
def people_step(
    chain: Chain, linear: Array, groups: Array, mixing: Array, imported: float, spared: Array, keys: Array, step: int
) -> None:
    """As `mixing_step` for each of the steps in `mixing`, on counts. `linear` must leave out waning and mortality."""
    count, outside = len(groups), imported * len(mixing) * chain.people.sum()
    infected, rows = np.full(LANES, outside), groups.reshape(count, -1, LANES)
    for group in range(count):
        for lane in range(LANES):
            infected[lane] += rows[group, EXPOSED, lane] + rows[group, INFECTIOUS, lane]
    flows = np.zeros((count, 3, LANES))  # of infections, of onsets, and out of I
    if infected.max() >= FEW:
        _leap(chain, linear, groups, mixing, imported, keys, step, infected, flows)
    _events(chain, rows, mixing, imported, keys, step, infected, flows)
    stays, new_stays = math.exp(-chain.discharge), -math.expm1(-chain.discharge) / chain.discharge
    everyone = chain.people.sum()
    for group in range(count):
        own, first = rows[group], (step * count + group) * _DRAWS
        dying, admitted = chain.death_shares[group], chain.bed_shares[group] * new_stays
        for lane in range(LANES):
            key, caught, onsets, left = keys[lane], flows[group, 0, lane], flows[group, 1, lane], flows[group, 2, lane]
            if own[BEDS, lane] > 0:
                own[BEDS, lane] = binomial(own[BEDS, lane], stays, key, first + 3)
            if caught + onsets + left > 0:
                dead = binomial(left, dying, key, first + 4)
                admissions = binomial(left, admitted, key, first + 5)
                if admissions > 0:
                    # Beds are a tally beside the compartments, so someone who falls ill again could be given a second.
                    own[BEDS, lane] += min(admissions, everyone - _in_beds(rows, lane))
                own[PEAK_BEDS, lane] = max(own[PEAK_BEDS, lane], own[BEDS, lane])
                own[0, lane] -= caught
                own[EXPOSED, lane] += caught - onsets
                own[INFECTIOUS, lane] += onsets - left
                own[RECOVERED, lane] += left - dead
                own[CASES, lane] += onsets
                own[DEATHS, lane] += dead
        if spared[group] < 1 or chain.waning > 0 or chain.mortality > 0:
            _slow_flows(chain, own, chain.people[group], spared[group], keys, first + 6)


@njit(fastmath=True, forceinline=True)
def _in_beds(rows: Array, lane: int) -> float:
    total = 0.0
    for group in range(len(rows)):
        total += rows[group, BEDS, lane]
    return total


@njit(cache=True, nogil=True, fastmath=True, error_model="numpy")
def _leap(
    chain: Chain,
    linear: Array,
    groups: Array,
    mixing: Array,
    imported: float,
    keys: Array,
    step: int,
    infected: Array,
    flows: Array,
) -> None:
    fluid = groups.copy()
    for each in mixing:
        mixing_step(linear, fluid, each, imported)
    # The chances that one who enters E, or I, during the leap has left it again by the end.
    through_latency = 1 + math.expm1(-chain.incubation) / chain.incubation
    through_illness = 1 + math.expm1(-chain.leaving) / chain.leaving
    for group in range(len(groups)):
        before, after = groups[group].reshape(-1, LANES), fluid[group].reshape(-1, LANES)
        first = (step * len(groups) + group) * _DRAWS
        for lane in range(LANES):
            if infected[lane] >= FEW:
                s, e, i, key = before[0, lane], before[EXPOSED, lane], before[INFECTIOUS, lane], keys[lane]
                infections, onsets = s - after[0, lane], after[CASES, lane] - before[CASES, lane]
                caught = binomial(s, infections / max(s, 1), key, first)
                turned = binomial(
                    e + caught, (onsets + through_latency * (caught - infections)) / max(e + caught, 1), key, first + 1
                )
                leaving = i + onsets - after[INFECTIOUS, lane] + through_illness * (turned - onsets)
                flows[group, 0, lane], flows[group, 1, lane] = caught, turned
                flows[group, 2, lane] = binomial(i + turned, leaving / max(i + turned, 1), key, first + 2)


@njit(cache=True, nogil=True, fastmath=True, error_model="numpy")
def _events(
    chain: Chain, rows: Array, mixing: Array, imported: float, keys: Array, step: int, infected: Array, flows: Array
) -> None:
    count = len(rows)
    held, each = np.empty((count, 3)), np.empty((count, 3))  # S, E and I; and the rate at which one of them moves on
    for lane in range(LANES):
        if not 0 < infected[lane] < FEW:
            continue
        for group in range(count):
            each[group, 1], each[group, 2] = chain.incubation / len(mixing), chain.leaving / len(mixing)
            for kind in range(3):
                held[group, kind] = rows[group, kind, lane]
        for part in range(len(mixing)):
            for group in range(count):
                each[group, 0] = imported
                for other in range(count):
                    each[group, 0] += mixing[part, group, other, lane] * held[other, 2]
            time, first = 0.0, (step + part) * _MOST_EVENTS
            for position in range(first, first + _MOST_EVENTS, 2):
                total = 0.0
                for group in range(count):
                    for kind in range(3):
                        total += held[group, kind] * each[group, kind]
                if total <= 0:
                    break
                time -= math.log(uniform(keys[lane], EVENTS, position)) / total
                if time > 1:
                    break
                left, moved, way = total * uniform(keys[lane], EVENTS, position + 1), 0, 0
                for group in range(count):
                    for kind in range(3):
                        if left >= 0 and held[group, kind] * each[group, kind] > 0:
                            left, moved, way = left - held[group, kind] * each[group, kind], group, kind
                flows[moved, way, lane] += 1
                held[moved, way] -= 1
                if way < 2:
                    held[moved, way + 1] += 1
                for group in range(count if way else 0):
                    change = mixing[part, group, moved, lane] * (1 if way == 1 else -1)
                    each[group, 0] = max(each[group, 0] + change, 0.0)


@njit(cache=True, nogil=True, fastmath=True, error_model="numpy")
def _slow_flows(chain: Chain, own: Array, people: float, spared: float, keys: Array, first: int) -> None:
    wanes, dies = -math.expm1(-chain.waning), -math.expm1(-chain.mortality)
    for lane in range(LANES):
        key = keys[lane]
        protected = binomial(own[0, lane], 1 - spared, key, first) - binomial(
            own[RECOVERED, lane], wanes, key, first + 1
        )
        own[0, lane] -= protected
        own[RECOVERED, lane] += protected
        if dies > 0:
            vacant = people  # In the end these are the places that the disease has emptied.
            replaced = 0.0
            for row in range(RECOVERED + 1):
                vacant -= own[row, lane]
                dead = binomial(own[row, lane], dies, key, first + 2 + row)
                own[row, lane] -= dead
                replaced += dead
            own[0, lane] += replaced + binomial(vacant, dies, key, first + 6)
