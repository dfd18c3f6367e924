"""The epidemic as the kernels see it: a start, and a day's step for a block of futures.

The first block holds the whole population's shares, which is all that is recorded or watched. A fluid of one group
needs no other. Otherwise a block follows for each group, in shares of that group or in whole people.
"""

from typing import NamedTuple

import numpy as np
from numba import njit

from engine.arrays import Array
from engine.outbreak.people import STEPS_A_LEAP, Chain, people_step
from engine.outbreak.step import (
    BEDS,
    CASES,
    DEATHS,
    EXPOSED,
    FORCE,
    INFECTIOUS,
    LANES,
    PEAK,
    PEAK_BEDS,
    RECOVERED,
    SEVERITY,
    infected_share,
    mixing_step,
    seird_step,
)

# The rows of a block's alerts. From SINCE on, each trigger has one: the day on which it came on, or −1.
DAYS_ON, BURDEN, FIRST_ON, TIMES_ON, CUT, _COUNTED, SINCE = range(7)
_SIGNAL, _ON, _OFF, _REDUCTION, _SETTING, _REACTION, _SHORTEST = range(7)


class Tally(NamedTuple):
    """What a continued run counts, such as admissions."""

    weights: Array  # by group: what is counted if all of it is infected, as a share of the population
    on_leaving: bool  # whether people are counted as they leave I, or else as they enter it


NO_TALLY = Tally(np.zeros(0), False)


class Model(NamedTuple):
    """A layer is a setting, or all of them together where nothing tells them apart."""

    linear: Array  # by group
    weights: Array  # by group: what turns its block into shares of the population
    contacts: Array  # by layer, group and group
    exposures: Array  # ∫ of φ, the layer's measures and the season: by layer, day and step
    measures: Array  # what φ and the layer's measures leave: by layer and day
    layer_shares: Array  # of all contacts
    spared: Array  # by half step and group: the susceptible whom no dose protects. Empty with no campaign
    imported: float  # the exposure from outside in a step
    chain: Chain
    tally: Tally = NO_TALLY
    holds_driver: bool = False  # through each of the driver's steps


class State(NamedTuple):
    blocks: Array
    keys: Array
    left: Array  # what the triggers leave of each layer, by lane
    alerts: Array
    signals: Array  # those of the last days, in a ring: by signal, day and lane


@njit(cache=True, nogil=True)
def new_state(model: Model, blocks: Array, keys: Array, triggers: Array) -> State:
    alerts = np.zeros((SINCE + len(triggers), LANES))
    alerts[FIRST_ON], alerts[SINCE:] = np.inf, -1
    remembered = 1 + int(triggers[:, _REACTION].max()) if len(triggers) else 0
    return State(blocks.copy(), keys, np.ones((len(model.contacts), LANES)), alerts, np.zeros((2, remembered, LANES)))


@njit(cache=True, nogil=True, fastmath={"contract"})
def run_day(model: Model, state: State, triggers: Array, driver: Array, day: int, left: Array) -> None:
    """P runs straight between its own steps unless the model holds it, and each lane's β is scaled by `left`."""
    if len(triggers):
        _react(model, state, triggers, day)
    whole, groups, steps = state.blocks[0], state.blocks[1:], model.exposures.shape[2]
    per_driver_step = model.exposures[0].size // (len(driver) - 1)
    force, allowed = whole[FORCE * LANES : (FORCE + 1) * LANES], state.left[0]
    leap = min(steps, STEPS_A_LEAP) if len(model.chain.people) else 1
    mixing = np.empty((leap, len(groups), len(groups), LANES))
    for step in range(day * steps, (day + 1) * steps):
        row, within = divmod(step, per_driver_step)
        later = 0.0 if model.holds_driver else (within + 0.5) / per_driver_step
        before, after = driver[row], driver[row + 1]
        for lane in range(LANES):
            force[lane] = left[lane] * ((1 - later) * before[lane] + later * after[lane])
        exposures = model.exposures[:, day, step % steps]
        if not len(groups):
            exposure, outside = exposures[0], model.imported > 0 or len(model.spared) > 0
            for lane in range(LANES):
                force[lane] *= exposure * allowed[lane]
            if outside:
                _from_outside(model, state.blocks, 2 * step, model.imported / 2)
            seird_step(model.linear[0], whole)
            if outside:
                _from_outside(model, state.blocks, 2 * step + 1, model.imported / 2)
            continue
        mix(model.contacts, exposures, state.left, force, mixing[step % leap])
        if not len(model.chain.people):
            _from_outside(model, groups, 2 * step, 0.0)
            mixing_step(model.linear, groups, mixing[0], model.imported)
            _from_outside(model, groups, 2 * step + 1, 0.0)
            _add_up(model.weights, 1.0, groups, whole, (step + 1) % steps == 0)
        elif (step + 1) % leap == 0:
            # The doses from the middle of this leap to the middle of the next are given between the two.
            spared, middle = np.ones(len(groups)), 2 * (step + 1) - leap
            for half in range(middle if step >= leap else 0, min(middle + 2 * leap, len(model.spared))):
                for group in range(len(groups)):
                    spared[group] *= model.spared[half, group]
            people_step(model.chain, model.linear, groups, mixing, model.imported, spared, state.keys, step + 1 - leap)
    if len(model.chain.people):
        # So their peaks are those of whole days. Counts add up exactly, where shares could come to just over 1.
        _add_up(np.ones(len(groups)), model.weights[0], groups, whole, True)


@njit(cache=True, nogil=True, fastmath={"contract"})
def mix(contacts: Array, scales: Array, left: Array, transmission: Array, mixing: Array) -> None:
    """Each lane's contacts between groups, with each layer scaled."""
    for layer in range(len(contacts)):
        allowed = left[layer]
        for group in range(len(mixing)):
            for other in range(len(mixing)):
                weight, target = scales[layer] * contacts[layer, group, other], mixing[group, other]
                if layer == 0:
                    for lane in range(LANES):
                        target[lane] = weight * allowed[lane] * transmission[lane]
                elif weight > 0:
                    for lane in range(LANES):
                        target[lane] += weight * allowed[lane] * transmission[lane]


@njit(cache=True, nogil=True, fastmath={"contract"}, error_model="numpy")
def _from_outside(model: Model, groups: Array, half: int, exposure: float) -> None:
    """Doses and imported infections over half a step."""
    for group in range(len(groups)):
        block, infected = groups[group], infected_share(exposure)
        protected = 1 - model.spared[half, group] if len(model.spared) else 0.0
        if protected > 0 or infected > 0:
            for lane in range(LANES):
                immune, caught = block[lane] * protected, block[lane] * (1 - protected) * infected
                block[lane] -= immune + caught
                block[EXPOSED * LANES + lane] += caught
                block[RECOVERED * LANES + lane] += immune


@njit(cache=True, nogil=True, fastmath={"contract", "nnan", "nsz"})
def _add_up(weights: Array, unit: float, groups: Array, whole: Array, every_row: bool) -> None:
    """`unit` turns the weighted sum into a share of the population."""
    for row in range(DEATHS + 1):
        if every_row or row in (INFECTIOUS, BEDS):
            target = whole[row * LANES :]
            for lane in range(LANES):
                target[lane] = 0
            for group in range(len(groups)):
                weight, source = weights[group], groups[group, row * LANES :]
                for lane in range(LANES):
                    target[lane] += weight * source[lane]
            if unit != 1:
                for lane in range(LANES):
                    target[lane] *= unit
    severity = whole[SEVERITY * LANES :]
    for lane in range(LANES):
        whole[BEDS * LANES + lane] *= severity[lane]
    if every_row:
        for lane in range(LANES):
            more_deaths = (severity[lane] - 1) * whole[DEATHS * LANES + lane]
            whole[DEATHS * LANES + lane] += more_deaths
            whole[RECOVERED * LANES + lane] -= more_deaths
    for lane in range(LANES):
        whole[PEAK * LANES + lane] = max(whole[PEAK * LANES + lane], whole[INFECTIOUS * LANES + lane])
        whole[PEAK_BEDS * LANES + lane] = max(whole[PEAK_BEDS * LANES + lane], whole[BEDS * LANES + lane])


@njit(cache=True, nogil=True)
def tallied(tally: Tally, state: State) -> Array:
    """What has been counted in each lane, from a start that differences remove, and before its severity."""
    found = np.zeros(LANES)
    for group, weight in enumerate(tally.weights):
        block = state.blocks[1 + group]
        for lane in range(LANES):
            still_infectious = block[INFECTIOUS * LANES + lane] if tally.on_leaving else 0.0
            found[lane] += weight * (block[CASES * LANES + lane] - still_infectious)
    return found


@njit(cache=True, nogil=True, fastmath={"contract", "nsz"})
def _react(model: Model, state: State, triggers: Array, day: int) -> None:
    """At the start of a day: note the signals, switch the triggers, and add up what they cost."""
    whole, alerts, left, remembered = state.blocks[0], state.alerts, state.left, state.signals.shape[1]
    beds, cases, counted = state.signals[0, day % remembered], state.signals[1, day % remembered], alerts[_COUNTED]
    was_on, is_on, cut = np.zeros(LANES), np.zeros(LANES), alerts[CUT]
    for lane in range(LANES):
        beds[lane], cases[lane] = whole[BEDS * LANES + lane], whole[CASES * LANES + lane] - counted[lane]
        counted[lane] = whole[CASES * LANES + lane]
    for allowed in left:
        for lane in range(LANES):
            allowed[lane] = 1
    for place, trigger in enumerate(triggers):
        # Until the ring has filled, the day that is read lies before day 0 and still holds zeros.
        seen = state.signals[int(trigger[_SIGNAL]), (day - int(trigger[_REACTION])) % remembered]
        since, on, off, old_enough = alerts[SINCE + place], trigger[_ON], trigger[_OFF], day - trigger[_SHORTEST]
        for lane in range(LANES):
            began, level = since[lane], seen[lane]
            was_on[lane] += began >= 0
            starting = float(day) if level >= on else -1.0
            stopping = -1.0 if (level < off) & (began <= old_enough) else began
            since[lane] = stopping if began >= 0 else starting
            is_on[lane] += since[lane] >= 0
        for layer, allowed in enumerate(left):
            if trigger[_SETTING] < 0 or trigger[_SETTING] == layer:
                kept = 1 - trigger[_REDUCTION]
                for lane in range(LANES):
                    allowed[lane] *= kept if since[lane] >= 0 else 1.0
    for lane in range(LANES):
        cut[lane] = 0
    burden, days_on, times_on, first_on = alerts[BURDEN], alerts[DAYS_ON], alerts[TIMES_ON], alerts[FIRST_ON]
    for layer, allowed in enumerate(left):
        share, fixed = model.layer_shares[layer], min(model.measures[layer, day], 1.0)
        for lane in range(LANES):
            cut[lane] += share * (1 - allowed[lane])
            burden[lane] += share * fixed * (1 - allowed[lane])
    for lane in range(LANES):
        days_on[lane] += is_on[lane] > 0
        times_on[lane] += (is_on[lane] > 0) & (was_on[lane] == 0)
        first_on[lane] = min(first_on[lane], float(day) if is_on[lane] > 0 else np.inf)
