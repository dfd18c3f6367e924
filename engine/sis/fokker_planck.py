"""The Fokker–Planck equation, solved for the quantiles of z rather than for its density.

Let z(ξ, t) be the quantile at the level Φ(ξ). With drift v and D = (φ·noise)²/2 the equation becomes

    ∂z/∂t = v(z) + D·(ξ/z′ + z″/z′²)

Each node carries a fixed mass and the nodes never cross, so mass is conserved and the density is positive by
construction. The nodes follow the law from a point to any width, and nothing smears when the noise is faint or off.
Central differences in ξ and Rosenbrock steps (Shampine and Reichelt 1997) are both of order 2.
"""

import math
from itertools import pairwise

import numpy as np
from numba import njit

from engine.analytic.pressure_law.staircase import staircase
from engine.arrays import Array
from engine.interventions import Intervention
from engine.sis.model import Sis, flow

_GAMMA = 1 / (2 + math.sqrt(2))
_MOST_WORK = 60_000_000  # steps × nodes


def scores_for(model: Sis) -> Array:
    """The nodes ξ. Strong noise squeezes the states that are not near 0 into a thin slice of the law."""
    return np.linspace(-7, 9, 1281 if model.gamma_rate < 0.03 else 641 if model.gamma_rate < 1 else 321)


def solve(model: Sis, phi: Intervention, times: Array, scores: Array, tolerance: float = 2e-5) -> tuple[Array, Array]:
    """z without noise, and each quantile's offset from it, a row for each ascending time. NaN past the work limit."""
    ends = np.union1d(times, [0])
    # Stairs are true to φ only at their own ends, so each stretch between two times gets its own.
    stairs = [staircase(_from(phi, before), after - before, 48) for before, after in pairwise(ends)]
    marks = np.cumsum([0, *map(len, stairs)])
    centres, offsets = _march(model, np.vstack([np.empty((0, 2)), *stairs]), marks, scores, tolerance)
    rows = np.searchsorted(ends, times)
    return centres[rows], offsets[rows]


def _from(phi: Intervention, time: float) -> Array:
    """φ's pieces with the clock set to 0 at this time."""
    table = phi.table[np.searchsorted(phi.table[:, 0], time, "right") - 1 :].copy()
    start, level, amount, decay = table[0]
    since = time - start
    table[0, 1:3] = (level, amount * math.exp(-decay * since)) if decay else (level + amount * since, amount)
    table[:, 0] = np.maximum(table[:, 0] - time, 0)
    return table


@njit(cache=True, nogil=True, error_model="numpy")
def _slopes(offsets: Array, scores: Array, drain: float, diffusion: float, slopes: Array, bands: Array) -> bool:
    """Fill in the rates of change and their tridiagonal Jacobian. False if the nodes have crossed."""
    count, spacing = len(offsets), scores[1] - scores[0]
    for node in range(count):
        growth = math.expm1(min(offsets[node], 700.0))
        slopes[node], bands[0, node], bands[1, node], bands[2, node] = -drain * growth, 0, -drain * (1 + growth), 0
        if diffusion == 0:
            continue
        # The flow in ξ is outward, so the end nodes need only their inner neighbours.
        low, high = max(node - 1, 0), min(node + 1, count - 1)
        reach = (high - low) * spacing
        if not offsets[high] > offsets[low]:
            return False
        inverse = reach / (offsets[high] - offsets[low])
        bend = diffusion * (inverse / spacing) ** 2 if high - low == 2 else 0.0
        push, pull = diffusion * scores[node] * inverse, bend * (offsets[high] - 2 * offsets[node] + offsets[low])
        slopes[node] += push + pull
        lean = (push + 2 * pull) * inverse / reach
        bands[1, node] -= 2 * bend
        bands[1 + low - node, node] += bend + lean
        bands[1 + high - node, node] += bend - lean
    return True


@njit(cache=True, nogil=True, error_model="numpy")
def _solved(bands: Array, factor: float, known: Array) -> Array:
    """x in (1 − factor·Jacobian)·x = known."""
    ratios, values = np.empty(len(known)), np.empty(len(known))
    ratio, value = 0.0, 0.0
    for node in range(len(known)):
        inverse = 1 / (1 - factor * (bands[1, node] - bands[0, node] * ratio))
        ratio = ratios[node] = -factor * bands[2, node] * inverse
        value = values[node] = (known[node] + factor * bands[0, node] * value) * inverse
    for node in range(len(known) - 2, -1, -1):
        values[node] -= ratios[node] * values[node + 1]
    return values


@njit(cache=True, nogil=True, error_model="numpy")
def _try_step(
    model: Sis, level: float, centre: float, offsets: Array, scores: Array, step: float, moved: Array
) -> float:
    """Put the next offsets in `moved`, and return the step's error against the local width of the law."""
    count, rise, diffusion = len(offsets), level * model.transmission - model.leaving, (level * model.noise) ** 2 / 2
    slopes, bands, unused = np.empty((3, count)), np.empty((3, count)), np.empty((3, count))
    drains = [model.leaving * math.exp(flow(centre, rise * s, model.leaving * s)) for s in (0.0, step / 2, step)]
    _slopes(offsets, scores, drains[0], diffusion, slopes[0], bands)
    trend, factor = np.empty(count), _GAMMA * step
    for node in range(count):
        trend[node] = -factor * drains[0] * (rise - drains[0]) * math.expm1(min(offsets[node], 700.0))
    first = _solved(bands, factor, slopes[0] + trend)
    if not _slopes(offsets + step / 2 * first, scores, drains[1], diffusion, slopes[1], unused):
        return math.inf
    second = _solved(bands, factor, slopes[1] - first) + first
    for node in range(count):
        moved[node] = offsets[node] + step * second[node]
    if not _slopes(moved, scores, drains[2], diffusion, slopes[2], unused):
        return math.inf
    third = _solved(
        bands, factor, slopes[2] - (6 + math.sqrt(2)) * (second - slopes[1]) - 2 * (first - slopes[0]) + trend
    )
    error = 0.0
    for node in range(1, count):
        width = (moved[node] - moved[node - 1]) / (scores[1] - scores[0])
        if not width >= 0:
            return math.inf
        width = max(min(width, 1 + 0.05 * abs(centre + moved[node])), 1e-4 * abs(moved[node]))
        miss = step / 6 * abs(first[node] - 2 * second[node] + third[node])
        error = max(error, miss / (width * (1 + (scores[node] / 3) ** 6)))
    return error


@njit(cache=True, nogil=True, error_model="numpy")
def _march(model: Sis, stairs: Array, marks: Array, scores: Array, tolerance: float) -> tuple[Array, Array]:
    centres, record = np.full(len(marks), np.nan), np.full((len(marks), len(scores)), np.nan)
    centre, offsets, moved = model.start, np.zeros(len(scores)), np.zeros(len(scores))
    wanted, work = 0.0, 0
    for mark in range(len(marks)):
        for left, level in stairs[marks[max(mark - 1, 0)] : marks[mark]]:
            rise, noise = level * model.transmission - model.leaving, level * model.noise
            while left > 0:
                step = left / math.ceil(left / wanted) if wanted else left
                if wanted:
                    work += len(scores)
                    if work > _MOST_WORK or wanted < 1e-30:
                        return centres, record
                    excess = _try_step(model, level, centre, offsets, scores, step, moved) / tolerance
                    if not excess <= 1 or step < left:
                        wanted = step * (min(max(0.85 / excess ** (1 / 3), 0.2), 3) if excess >= 0 else 0.2)
                    if not excess <= 1:
                        continue
                    offsets, moved = moved, offsets
                elif noise > 1e-9:
                    # The law leaves its point as a Gaussian.
                    wanted = step = min(left / 100, 1e-4 / (noise**2 + model.leaving * math.exp(centre) + abs(rise)))
                    offsets = noise * math.sqrt(step) * scores
                centre, left = flow(centre, rise * step, model.leaving * step), left - step
        centres[mark] = centre
        for node in range(len(scores)):
            record[mark, node] = offsets[node]
    return centres, record
