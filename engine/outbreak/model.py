"""The epidemic as the kernels see it: a start, and a day's step for a block of futures.

The first block holds the whole population's shares, which is all that is recorded or watched. A fluid of one group
needs no other. Otherwise a block follows for each group, in shares of that group or in whole people.
"""

from typing import NamedTuple

import numpy as np
from numba import njit

from engine.arrays import Array
from engine.kernel_parts import UNCOUNTED, kernel_part
from engine.outbreak.blocks import DECLARED, FORCE, LANES, PEAK, SEVERITY, TO_PEAK
from engine.outbreak.declaration import CASES, DEATHS, INFECTION, INFECTIOUS, RECOVERED, VACCINATION
from engine.outbreak.extremes import higher
from engine.outbreak.mixing import Mixing, mix, new_mixing, weigh
from engine.outbreak.overflows import include_in_deaths, overflow
from engine.outbreak.people import STEPS_A_LEAP, Chain, people_step
from engine.outbreak.step import Linear, infected_share, mixing_step, seird_step
from engine.outbreak.triggers import Watch, new_watch, react

_LINE_BYTES = 64


class Counted(NamedTuple):
    """What a continued run counts, such as admissions."""

    weights: Array  # by group: what is counted if all of it is infected, as a share of the population
    on_leaving: bool  # whether people are counted as they leave I, or else as they enter it


NOTHING_COUNTED = Counted(np.zeros(0), False)


class Model(NamedTuple):
    """A layer is a setting, or all of them together where nothing tells them apart."""

    linear: Linear
    tally_rows: Array  # of those in use
    overflows: Array  # a row for each excess
    weights: Array  # by group: what turns its block into shares of the population
    contacts: Array  # by layer, group and group
    exposures: Array  # ∫ of φ, the layer's measures and the season: by layer, day and step
    measures: Array  # what φ and the layer's measures leave: by layer and day
    layer_shares: Array  # of all contacts
    spared: Array  # by half step and group: the susceptible whom no dose protects. Empty with no campaign
    imported: float  # the exposure from outside in a step
    chain: Chain
    counted: Counted = NOTHING_COUNTED
    holds_driver: bool = False  # through each of the driver's steps


class State(NamedTuple):
    blocks: Array
    keys: Array  # one for each lane in use. The lanes after those are not stepped
    left: Array  # what the triggers leave of each layer, by lane
    watch: Watch
    mixing: Mixing  # over the steps that are taken at once


@kernel_part()
def _aligned_copy(blocks: Array) -> Array:
    """It starts on a cache line. A vector that straddles two lines is slow, which costs the step a quarter more."""
    padded = np.empty(blocks.size + _LINE_BYTES // blocks.itemsize)
    first = -np.int64(padded.ctypes.data) % _LINE_BYTES // blocks.itemsize
    aligned = padded[first : first + blocks.size].reshape(blocks.shape)
    for block in range(len(blocks)):
        for place in range(blocks.shape[1]):
            aligned[block, place] = blocks[block, place]
    return aligned


@njit(cache=True, nogil=True)
def new_state(model: Model, blocks: Array, keys: Array, triggers: Array) -> State:
    layers = len(model.contacts)
    leap = min(model.exposures.shape[2], STEPS_A_LEAP) if len(model.chain.people) else 1
    mixing = new_mixing(leap, layers, len(blocks) - 1)
    return State(_aligned_copy(blocks), keys, np.ones((layers, LANES)), new_watch(triggers), mixing)


@njit(cache=True, nogil=True, fastmath={"contract"}, **UNCOUNTED)
def run_day(model: Model, state: State, triggers: Array, driver: Array, day: int, left: Array) -> None:
    """P runs straight between its own steps unless the model holds it, and each lane's β is scaled by `left`."""
    whole = state.blocks[0]
    groups = state.blocks[1:]
    if len(triggers):
        react(triggers, state.watch, whole, state.left, model.layer_shares, model.measures, day)
    steps = model.exposures.shape[2]
    per_driver_step = model.exposures[0].size // (len(driver) - 1)
    of_whole_people = len(model.chain.people) > 0
    leap = len(state.mixing.contacts)
    lanes = len(state.keys)
    force = whole[FORCE * LANES : FORCE * LANES + lanes]
    allowed = state.left[0]
    # An overflow rises by the trapezoid rule, between the times at which the whole population's block is up to date.
    overflowing = len(model.overflows) > 0
    between = 1.0 if of_whole_people else 1 / steps
    if overflowing:
        include_in_deaths(model.overflows, whole, -1.0)
        overflow(model.overflows, whole, between / 2)
    for within_day in range(steps):
        step = day * steps + within_day
        ends_the_day = within_day == steps - 1
        row, within = divmod(step, per_driver_step)
        later = 0.0 if model.holds_driver else (within + 0.5) / per_driver_step
        before = driver[row]
        after = driver[row + 1]
        exposures = model.exposures[:, day, within_day]
        exposure = exposures[0]
        for lane in range(lanes):
            transmission = left[lane] * ((1 - later) * before[lane] + later * after[lane])
            # Groups get their exposures as they are mixed. A lone one gets its own here, which saves a pass.
            force[lane] = transmission if len(groups) else transmission * (exposure * allowed[lane])
        if not len(groups):
            outside = model.imported > 0 or len(model.spared) > 0
            if outside:
                _from_outside(model.spared, state.blocks, 2 * step, model.imported / 2, lanes)
            seird_step(model.linear, whole, lanes)
            if outside:
                _from_outside(model.spared, state.blocks, 2 * step + 1, model.imported / 2, lanes)
        else:
            mix(model.contacts, exposures, state.left, force, state.mixing, step % leap)
            if not of_whole_people:
                _from_outside(model.spared, groups, 2 * step, 0.0, lanes)
                mixing_step(model.linear, groups, state.mixing, step % leap, model.imported, lanes)
                _from_outside(model.spared, groups, 2 * step + 1, 0.0, lanes)
                _add_up(model.weights, 1.0, model.tally_rows, state.blocks, ends_the_day, lanes)
            elif (step + 1) % leap == 0:
                first = step + 1 - leap
                people_step(
                    model.chain, model.linear, groups, state.mixing, model.imported, model.spared, state.keys, first
                )
        if of_whole_people:
            if ends_the_day:
                # So their peaks are those of whole days. Counts add up exactly, where shares could come to just over 1.
                _add_up(model.chain.ones, model.weights[0], model.tally_rows, state.blocks, ends_the_day, lanes)
        elif overflowing and not ends_the_day:
            overflow(model.overflows, whole, between)
    if overflowing:
        overflow(model.overflows, whole, between / 2)
        include_in_deaths(model.overflows, whole, 1.0)


@kernel_part(fastmath={"contract"}, error_model="numpy", **UNCOUNTED)
def _from_outside(spared: Array, groups: Array, half: int, exposure: float, lanes: int) -> None:
    """Doses and imported infections over half a step."""
    infected = infected_share(exposure)
    for group in range(len(groups)):
        block = groups[group]
        protected = 1 - spared[half, group] if len(spared) else 0.0
        if protected > 0 or infected > 0:
            for lane in range(lanes):
                immune = block[VACCINATION.source * LANES + lane] * protected
                block[VACCINATION.source * LANES + lane] -= immune
                block[VACCINATION.target * LANES + lane] += immune
                caught = block[INFECTION.source * LANES + lane] * infected
                block[INFECTION.source * LANES + lane] -= caught
                block[INFECTION.target * LANES + lane] += caught


@kernel_part(fastmath={"contract", "nnan", "nsz"}, **UNCOUNTED)
def _add_up(weights: Array, unit: float, tally_rows: Array, blocks: Array, every_row: bool, lanes: int) -> None:
    """Fill the whole population's block from the groups': the rows that have peaks, or else every row.

    `unit` turns the weighted sum into a share of the population.
    """
    whole = blocks[0]
    for row in range(DECLARED):
        if every_row or row == INFECTIOUS:
            _add_up_row(weights, unit, blocks, row, lanes)
    for lane in range(lanes):
        whole[PEAK * LANES + lane] = higher(whole[PEAK * LANES + lane], whole[INFECTIOUS * LANES + lane])
    if every_row:
        for lane in range(lanes):
            more_deaths = (whole[SEVERITY * LANES + lane] - 1) * whole[DEATHS * LANES + lane]
            whole[DEATHS * LANES + lane] += more_deaths
            whole[RECOVERED * LANES + lane] -= more_deaths
    for row in tally_rows:
        _add_up_row(weights, unit, blocks, row, lanes)
        own = whole[row * LANES :]
        for lane in range(lanes):
            own[lane] *= whole[SEVERITY * LANES + lane]
            own[TO_PEAK * LANES + lane] = higher(own[TO_PEAK * LANES + lane], own[lane])


@kernel_part(**UNCOUNTED)
def _add_up_row(weights: Array, unit: float, blocks: Array, row: int, lanes: int) -> None:
    target = blocks[0, row * LANES : row * LANES + lanes]
    weigh(weights, blocks[1:], row, None, target, False)
    if unit != 1:
        for lane in range(lanes):
            target[lane] *= unit


@kernel_part(**UNCOUNTED)
def note_counted(counted: Counted, blocks: Array, found: Array) -> None:
    """Fill `found` with each lane's count so far, from a start that differences remove, and before its severity."""
    for lane in range(LANES):
        found[lane] = 0
    for group, weight in enumerate(counted.weights):
        block = blocks[1 + group]
        for lane in range(LANES):
            still_infectious = block[INFECTIOUS * LANES + lane] if counted.on_leaving else 0.0
            found[lane] += weight * (block[CASES * LANES + lane] - still_infectious)
