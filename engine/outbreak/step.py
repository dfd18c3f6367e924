"""The one fluid step, which simulation, planning, the filter and the forecast all take.

Infection, with I held, is split in halves around everything else, which is linear and solved exactly (Strang). The
step is of order 2 with an exact R0, conserves people, and keeps every compartment non-negative for any β.
Several groups take the same step, each under a force that is mixed from all of their I.
"""

import math
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np
from numba import njit
from numba.np.unsafe.ndarray import to_fixed_tuple

from engine.arrays import Array
from engine.kernel_parts import UNCOUNTED, kernel_part
from engine.outbreak.blocks import FORCE, INFECTING, LANES, PEAK, TO_PEAK
from engine.outbreak.declaration import INFECTED, INFECTION, INFECTIOUS
from engine.outbreak.extremes import higher
from engine.outbreak.linear import CONSTANT, TERMS, propagator, tally_propagator
from engine.outbreak.mixing import Mixing, meet
from engine.outbreak.tallies import Kept
from engine.seird import Rates

_VECTOR_MATH = {"contract", "nnan", "nsz"}
_FEWEST_SUSCEPTIBLE = 1e-100  # so that a share that is used up never becomes a slow denormal number
_MOST_PACE = 0.18  # growth times the step, whose square the error goes with
_ERROR_PER_SPREAD = 0.16
_USUAL_FUTURES = 2048
_TERM_COUNT = len(TERMS)
_TALLY_TERM_COUNT = len(INFECTED) + 1

_part = kernel_part(fastmath=_VECTOR_MATH, error_model="numpy", **UNCOUNTED)
_inlined = kernel_part(fastmath=_VECTOR_MATH, error_model="numpy", forceinline=True, **UNCOUNTED)


class Linear(NamedTuple):
    """The propagators of one step."""

    factors: Array  # by group and term
    tally_rows: Array  # of the tallies in use
    tally_factors: Array  # by group, tally and term


def build_linear(by_group: Sequence[Rates], step: float, tallies: Sequence[Kept] = ()) -> Linear:
    """For a step of so many days. Without tallies, a block needs only ROWS rows."""
    tally_factors = np.empty((len(by_group), len(tallies), _TALLY_TERM_COUNT))
    for group, rates in enumerate(by_group):
        for place, each in enumerate(tallies):
            share = each.shares[group]
            tally_factors[group, place] = tally_propagator(rates, step, each.tally.leaving, share, each.stay)
    return Linear(
        factors=np.array([propagator(rates, step) for rates in by_group]),
        tally_rows=np.array([each.row for each in tallies], np.int64),
        tally_factors=tally_factors,
    )


def step_length(rates: Rates, transmission: float) -> float:
    """A power of two, at most half a day, at which peaks and totals err by about 0.1% at most for β up to this."""
    leaving = rates.recovery + rates.fatality + rates.mortality
    fastest = max(transmission, math.sqrt(transmission * max(rates.incubation, leaving)), 0.3 * leaving, 0.3)
    return _step_for(fastest)


def step_for_growth(rates: Rates, transmission: float) -> float:
    """A longer step, at which they err by under 0.5%. It follows the growth, which latency slows, and not β."""
    leaving = rates.recovery + rates.fatality + rates.mortality
    growth = math.sqrt(transmission * max(rates.incubation, leaving))
    return _step_for(max(growth, 0.3 * transmission, 0.3 * leaving, 0.3))


def is_lost_in_noise(rates: Rates, transmission: float, step: float, spread: float, futures: int) -> bool:
    """Whether this step errs by under a quarter of the standard errors of peaks and totals, and by 0.3% at most.

    `spread` is the relative standard deviation of β over a month. The limits were measured, over R0 from 1.2 to 10.
    """
    leaving = rates.recovery + rates.fatality + rates.mortality
    growth = math.sqrt(transmission * max(rates.incubation, leaving))
    pace = step * max(growth, transmission / 2, leaving / 2)
    # Fewer futures than usual take the usual step, so that a draft shows the first futures of the full run.
    return pace <= _MOST_PACE and pace**2 <= _ERROR_PER_SPREAD * spread / math.sqrt(max(futures / _USUAL_FUTURES, 1))


def _step_for(fastest: float) -> float:
    return 2.0 ** max(math.floor(math.log2(0.15 / fastest)), -7)


@njit(inline="always")
def infected_share(exposure: float) -> float:
    """1 − e^(−exposure) to third order, and below 1 for any exposure."""
    odds = exposure * (1 + exposure * (0.5 + exposure * (1 / 6)))
    return odds / (1 + odds)


@_inlined
def _infect(block: Array, lane: int, exposure: float) -> None:
    susceptible = block[INFECTION.source * LANES + lane]
    caught = susceptible * infected_share(exposure)
    block[INFECTION.source * LANES + lane] = higher(susceptible - caught, _FEWEST_SUSCEPTIBLE)
    block[INFECTION.target * LANES + lane] += caught


@_inlined
def _apply_nothing(factors: tuple[float, ...], block: Array, lane: int) -> None:
    pass


def _applying(first: int) -> Callable[[tuple[float, ...], Array, int], None]:
    """A function that updates one lane by TERMS from this one on: the first row itself, and the rest by another.

    Each knows its rows as constants, so together they compile to the formulas that one would write by hand. A plain
    loop over TERMS is not turned into vector instructions, and takes ten times as long.
    """
    if first == len(TERMS):
        return _apply_nothing
    target = TERMS[first].target
    sources = tuple(term.source for term in TERMS if term.target == target)
    apply_the_rest = _applying(first + len(sources))

    @_inlined
    def apply(factors: tuple[float, ...], block: Array, lane: int) -> None:
        total = 0.0
        for place, source in enumerate(sources):
            total += factors[first + place] * (1.0 if source == CONSTANT else block[source * LANES + lane])
        block[target * LANES + lane] = total
        apply_the_rest(factors, block, lane)

    return apply


_apply_terms = _applying(0)


@_part
def _feed_tallies(tally_rows: Array, tally_factors: Array, block: Array, lanes: int) -> None:
    """The linear part for a group's tallies. It comes before that for the compartments that feed them."""
    for tally, row in enumerate(tally_rows):
        # As plain numbers, which a loop need not read again after each of its writes.
        feeding = to_fixed_tuple(tally_factors[tally], _TALLY_TERM_COUNT)
        own = block[row * LANES :]
        for lane in range(lanes):
            total = feeding[-1] * own[lane]
            for term, stage in enumerate(INFECTED):
                total += feeding[term] * block[stage * LANES + lane]
            own[lane] = total
            own[TO_PEAK * LANES + lane] = higher(own[TO_PEAK * LANES + lane], total)


@_inlined
def _flow(factors: tuple[float, ...], block: Array, lane: int) -> None:
    """The linear part for the compartments. It leaves in INFECTING what the second half of infection must see."""
    _apply_terms(factors, block, lane)
    block[INFECTING * LANES + lane] = higher(block[INFECTING * LANES + lane], 0.0)
    block[PEAK * LANES + lane] = higher(block[PEAK * LANES + lane], block[INFECTIOUS * LANES + lane])


@njit(cache=True, nogil=True, fastmath=_VECTOR_MATH, error_model="numpy", **UNCOUNTED)
def seird_step(linear: Linear, block: Array, lanes: int = LANES) -> None:
    """Move the first lanes of a block of one group on by one step, in place. Its FORCE row holds ∫β over the step."""
    for lane in range(lanes):
        _infect(block, lane, block[FORCE * LANES + lane] / 2 * block[INFECTIOUS * LANES + lane])
    _feed_tallies(linear.tally_rows, linear.tally_factors[0], block, lanes)
    flowing = to_fixed_tuple(linear.factors[0], _TERM_COUNT)
    # In one loop, the flows fill the time that the processor would spend waiting for infection's division.
    for lane in range(lanes):
        _flow(flowing, block, lane)
        _infect(block, lane, block[FORCE * LANES + lane] / 2 * block[INFECTING * LANES + lane])


@_part
def mixing_step(linear: Linear, groups: Array, mixing: Mixing, step: int, imported: float, lanes: int) -> None:
    """The same for a block a group, under this step of `mixing`. `imported` is the exposure from outside over it."""
    for infecting in (INFECTIOUS, INFECTING):
        for group in range(len(groups)):
            meet(mixing, step, group, groups, infecting, groups[group, FORCE * LANES : FORCE * LANES + lanes])
        for group in range(len(groups)):
            block = groups[group]
            for lane in range(lanes):
                _infect(block, lane, (imported + block[FORCE * LANES + lane]) / 2)
            if infecting == INFECTIOUS:
                _feed_tallies(linear.tally_rows, linear.tally_factors[group], block, lanes)
                flowing = to_fixed_tuple(linear.factors[group], _TERM_COUNT)
                for lane in range(lanes):
                    _flow(flowing, block, lane)
