"""The one SEIRD step, which simulation, planning, the filter and the forecast all take.

Infection, with I held, is split in halves around everything else, which is linear and solved exactly (Strang). The
step is of order 2 with an exact R0, conserves people, and keeps every compartment non-negative for any β.
Several groups take the same step, each under a force that is mixed from all of their I.
"""

import math

import numpy as np
from numba import njit
from scipy.linalg import expm

from engine.arrays import Array
from engine.seird import Rates

# The rows of a block of paths. CASES and DEATHS add up over time, and BEDS is a tally beside the compartments.
# SEVERITY scales a future's beds and deaths as its groups are added up.
SUSCEPTIBLE, EXPOSED, INFECTIOUS, RECOVERED, BEDS, CASES, DEATHS, FORCE, PEAK, PEAK_BEDS, SEVERITY = range(11)
ROWS = 11
_ONE, _MEAN_INFECTIOUS = 7, 8  # two more rows of the linear part: a constant for births, and I added up
# A fixed distance between the rows of one flat array is what lets the step compile to vector instructions.
LANES = 256
_VECTOR_MATH = {"contract", "nnan", "nsz"}


def step_length(rates: Rates, transmission: float) -> float:
    """A power of two, at most half a day, at which peaks and totals err by about 0.1% at most for β up to this."""
    leaving = rates.recovery + rates.fatality + rates.mortality
    fastest = max(transmission, math.sqrt(transmission * max(rates.incubation, leaving)), 0.3 * leaving, 0.3)
    return 2.0 ** max(math.floor(math.log2(0.15 / fastest)), -7)


def propagator(rates: Rates, step: float, bed_share: float = 0.0, stay: float = 1.0) -> Array:
    """The entries of the linear part's exponential that are not always 0 or 1. Beds are taken up on leaving I."""
    incubation, recovery, fatality, mortality, waning = rates
    flows = np.zeros((9, 9))
    flows[SUSCEPTIBLE, [SUSCEPTIBLE, RECOVERED, _ONE]] = -mortality, waning, mortality
    flows[EXPOSED, EXPOSED] = -incubation - mortality
    flows[INFECTIOUS, [EXPOSED, INFECTIOUS]] = incubation, -recovery - fatality - mortality
    flows[RECOVERED, [INFECTIOUS, RECOVERED]] = recovery, -mortality - waning
    flows[BEDS, [INFECTIOUS, BEDS]] = bed_share * (recovery + fatality), -1 / stay
    flows[CASES, EXPOSED], flows[DEATHS, INFECTIOUS] = incubation, fatality
    flows[_MEAN_INFECTIOUS, INFECTIOUS] = 2 / step  # twice the mean of I over the step
    rows = 0, 0, 0, 0, 0, 1, 2, 2, 3, 3, 3, 4, 4, 4, 5, 6, 6, 8, 8
    columns = 0, 1, 2, 3, 7, 1, 1, 2, 1, 2, 3, 1, 2, 4, 1, 1, 2, 1, 2
    return np.maximum(expm(flows * step)[rows, columns], 0)


@njit(inline="always")
def infected_share(exposure: float) -> float:
    """1 − e^(−exposure) to third order, and below 1 for any exposure."""
    odds = exposure * (1 + exposure * (0.5 + exposure * (1 / 6)))
    return odds / (1 + odds)


@njit(inline="always")
def _entries(linear: Array) -> tuple[float, ...]:
    """As plain numbers, which a loop need not read again after each of its writes."""
    ss, se, si, sr, born, ee, ie, ii, re, ri, rr, be, bi, bb, ce, de, di, me, mi = linear
    return ss, se, si, sr, born, ee, ie, ii, re, ri, rr, be, bi, bb, ce, de, di, me, mi


@njit(fastmath=_VECTOR_MATH, error_model="numpy", forceinline=True)
def _begin(entries: tuple[float, ...], block: Array, lane: int, exposure: float) -> tuple[float, float, float]:
    """The first half of infection, and the linear part. Returns S, E, and the I that the second half must see."""
    ss, se, si, sr, born, ee, ie, ii, re, ri, rr, be, bi, bb, ce, de, di, me, mi = entries
    s, e, i = block[lane], block[EXPOSED * LANES + lane], block[INFECTIOUS * LANES + lane]
    r, caught = block[RECOVERED * LANES + lane], s * infected_share(exposure)
    s, e = s - caught, e + caught
    beds, later = be * e + bi * i + bb * block[BEDS * LANES + lane], ie * e + ii * i
    block[CASES * LANES + lane] += ce * e
    block[DEATHS * LANES + lane] += de * e + di * i
    # The trace that is added keeps a spent epidemic from slow denormal numbers.
    block[RECOVERED * LANES + lane] = re * e + ri * i + rr * r + 1e-200
    block[INFECTIOUS * LANES + lane], block[BEDS * LANES + lane] = later, beds
    block[PEAK * LANES + lane] = max(block[PEAK * LANES + lane], later)
    block[PEAK_BEDS * LANES + lane] = max(block[PEAK_BEDS * LANES + lane], beds)
    infecting = max(me * e + (mi - 1) * i, 0.0)  # so that the two halves together see the exact mean of I
    return ss * s + se * e + si * i + sr * r + born, ee * e + 1e-200, infecting


@njit(fastmath=_VECTOR_MATH, error_model="numpy", forceinline=True)
def _end(block: Array, lane: int, s: float, e: float, exposure: float) -> None:
    caught = s * infected_share(exposure)
    block[lane], block[EXPOSED * LANES + lane] = max(s - caught, 1e-100), e + caught


@njit(cache=True, nogil=True, fastmath=_VECTOR_MATH, error_model="numpy")
def seird_step(linear: Array, block: Array) -> None:
    """Move a block of one group on by one step, in place. Its FORCE row holds ∫β over the step."""
    entries = _entries(linear)
    for lane in range(LANES):
        half = block[FORCE * LANES + lane] / 2
        s, e, infecting = _begin(entries, block, lane, half * block[INFECTIOUS * LANES + lane])
        _end(block, lane, s, e, half * infecting)


@njit(cache=True, nogil=True, fastmath=_VECTOR_MATH, error_model="numpy")
def mixing_step(linear: Array, groups: Array, mixing: Array, imported: float) -> None:
    """The same for a block a group. `mixing[i, j]` is, by lane, ∫ over the step of the force on i from each of j.

    `imported` is the exposure from outside over the step.
    """
    infecting = np.empty((len(groups), LANES))
    for group in range(len(groups)):
        source, target = groups[group, INFECTIOUS * LANES :], infecting[group]
        for lane in range(LANES):
            target[lane] = source[lane]
    for second_half in (False, True):
        for group in range(len(groups)):
            force = groups[group, FORCE * LANES :]
            for lane in range(LANES):
                force[lane] = imported
            for other in range(len(groups)):
                weights, source = mixing[group, other], infecting[other]
                for lane in range(LANES):
                    force[lane] += weights[lane] * source[lane]
        for group in range(len(groups)):
            block, entries, target = groups[group], _entries(linear[group]), infecting[group]
            if second_half:
                for lane in range(LANES):
                    _end(block, lane, block[lane], block[EXPOSED * LANES + lane], block[FORCE * LANES + lane] / 2)
                continue
            for lane in range(LANES):
                s, e, block[FORCE * LANES + lane] = _begin(entries, block, lane, block[FORCE * LANES + lane] / 2)
                block[lane], block[EXPOSED * LANES + lane] = s, e
            for lane in range(LANES):
                target[lane] = block[FORCE * LANES + lane]
