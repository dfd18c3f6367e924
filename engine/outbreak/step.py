"""The one SEIRD step, which simulation, planning, the filter and the forecast all take.

Infection, with I held, is split in halves around everything else, which is linear and solved exactly (Strang). The
step is of order 2 with an exact R0, conserves people, and keeps every compartment non-negative for any β.
"""

import math

import numpy as np
from numba import njit
from scipy.linalg import expm

from engine.arrays import Array
from engine.seird import Rates

# The rows of a block of paths. CASES and DEATHS add up over time, and BEDS is a tally beside the compartments.
SUSCEPTIBLE, EXPOSED, INFECTIOUS, RECOVERED, BEDS, CASES, DEATHS, FORCE, PEAK, PEAK_BEDS = range(10)
ROWS = 10
_ONE, _MEAN_INFECTIOUS = 7, 8  # two more rows of the linear part: a constant for births, and I added up
# A fixed distance between the rows of one flat array is what lets the step compile to vector instructions.
LANES = 256


def step_length(rates: Rates, transmission: float) -> float:
    """A power of two, at most half a day, at which peaks and totals err by about 0.1% at most for β up to this."""
    leaving = rates.recovery + rates.fatality + rates.mortality
    fastest = max(transmission, math.sqrt(transmission * max(rates.incubation, leaving)), 0.3 * leaving, 0.3)
    return 2.0 ** max(math.floor(math.log2(0.15 / fastest)), -7)


def propagator(rates: Rates, step: float, bed_share: float = 0.0, stay: float = 1.0) -> tuple[float, ...]:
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
    return tuple(np.maximum(expm(flows * step)[rows, columns], 0).tolist())


@njit(cache=True, nogil=True)
def new_block(susceptible: float, exposed: float, infectious: float, recovered: float) -> Array:
    block = np.zeros(ROWS * LANES)
    for row, share in enumerate((susceptible, exposed, infectious, recovered)):
        block[row * LANES : (row + 1) * LANES] = share
    block[PEAK * LANES : (PEAK + 1) * LANES] = infectious
    return block


@njit(inline="always")
def _infected_share(exposure: float) -> float:
    """1 − e^(−exposure) to third order, and below 1 for any exposure."""
    odds = exposure * (1 + exposure * (0.5 + exposure * (1 / 6)))
    return odds / (1 + odds)


@njit(cache=True, nogil=True, fastmath={"contract", "nnan", "nsz"}, error_model="numpy")
def seird_step(linear: tuple[float, ...], block: Array) -> None:
    """Move a block on by one step, in place. Its FORCE row holds ∫β over the step."""
    ss, se, si, sr, born, ee, ie, ii, re, ri, rr, be, bi, bb, ce, de, di, me, mi = linear
    for lane in range(LANES):
        s, e, i = block[lane], block[EXPOSED * LANES + lane], block[INFECTIOUS * LANES + lane]
        r, half = block[RECOVERED * LANES + lane], block[FORCE * LANES + lane] / 2
        caught = s * _infected_share(half * i)
        s, e = s - caught, e + caught
        beds = be * e + bi * i + bb * block[BEDS * LANES + lane]
        block[CASES * LANES + lane] += ce * e
        block[DEATHS * LANES + lane] += de * e + di * i
        block[RECOVERED * LANES + lane] = re * e + ri * i + rr * r + 1e-200
        infecting = max(me * e + (mi - 1) * i, 0.0)  # so that the two halves together see the exact mean of I
        # The trace that is added keeps a spent epidemic from slow denormal numbers.
        s, e, i = ss * s + se * e + si * i + sr * r + born, ee * e + 1e-200, ie * e + ii * i
        caught = s * _infected_share(half * infecting)
        block[lane], block[EXPOSED * LANES + lane] = max(s - caught, 1e-100), e + caught
        block[INFECTIOUS * LANES + lane], block[BEDS * LANES + lane] = i, beds
        block[PEAK * LANES + lane] = max(block[PEAK * LANES + lane], i)
        block[PEAK_BEDS * LANES + lane] = max(block[PEAK_BEDS * LANES + lane], beds)
