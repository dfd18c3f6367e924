"""The long-run law of a driver with jumps, from the balance of flow across each level.

With y = ln P, S(y) the chance of being above y, and ξ the logarithm of one jump's factor, no net flow means

    D·S″ + (D′ − v)·S′ + rate·(E S(y − ξ) − S(y)) = 0,        D = (b·e^−y + c)/2,   v = κθ·e^−y − κ − compensator − D.

This is the integral of Albani and Zubelli's eq. 31, with their eq. 30 corrected. It is solved by differences of order
3 on nodes that crowd around the level where the drift vanishes. They lean upwind, so that no diffusion is needed.
"""

import math

import numpy as np
from numba import njit

from engine.arrays import Array
from engine.drivers import Driver
from engine.simulation.jumps import JumpLaw, jump_law

_REACH = 14.0  # in ln P, past which Markov's inequality leaves under 1e-6
_SECOND = np.array([-1, 16, -30, 16, -1]) / 12
_CENTRAL = np.array([1, -8, 0, 8, -1]) / 12
_LEAN = np.array([-1, 4, -6, 4, -1]) / 12  # added to the central difference, this makes it lean to the right


def survival_with_jumps(driver: Driver, values: Array, nodes: int) -> Array:
    linear, quadratic = driver.noise
    return _solve(
        float(driver.speed), float(driver.mean), linear + 0.0, quadratic + 0.0, jump_law(driver.jumps), values, nodes
    )


@njit(inline="always")
def _cubic(place: float) -> tuple[int, tuple[float, float, float, float]]:
    """The first of the four nodes around a place, and their weights."""
    node = math.floor(place)
    t = place - node
    return node - 1, (
        -t * (t - 1) * (t - 2) / 6,
        (t * t - 1) * (t - 2) / 2,
        -t * (t + 1) * (t - 2) / 2,
        t * (t * t - 1) / 6,
    )


@njit(cache=True, nogil=True)
def _log_jumps(jumps: JumpLaw, count: int) -> tuple[Array, Array]:
    """Values of ξ and their rates, by the trapezoid rule in Z."""
    normals = np.linspace(-5.0, 5.0 + jumps.sd, count) if jumps.sd > 0 else np.zeros(1)
    weights = np.exp(-(normals**2) / 2)
    sizes = np.log(1 - jumps.scale + jumps.scale * np.exp(jumps.mean + jumps.sd * normals))
    return sizes, jumps.rate * weights / weights.sum()


@njit(cache=True, nogil=True, fastmath={"contract", "arcp"})
def _solve(
    speed: float, mean: float, linear: float, quadratic: float, jumps: JumpLaw, values: Array, nodes: int
) -> Array:
    sizes, rates = _log_jumps(jumps, nodes // 2)
    pull = max(speed + jumps.drift, min(speed, jumps.rate) / 4)
    rest = speed * mean / (pull if jumps.drift > -speed / 2 else max(pull, speed / 2))
    spread = (linear / mean + quadratic + 0.1 * (rates * np.minimum(sizes**2, 1)).sum()) / (2 * max(pull, speed))
    centre, width = math.log(rest), min(max(math.sqrt(spread), 1e-7), 1.0)
    lowest = -math.asinh(_REACH / width)
    spacing = (math.asinh((_REACH + max(math.log(mean) - centre, 0)) / width) - lowest) / (nodes - 1)
    lowest = (round(lowest / spacing - 0.5) + 0.5) * spacing  # S may have a cusp at the centre: keep it between nodes

    # Two ghost nodes on each side. To the right S = 0; to the left 1 − S falls as P^foot, CIR's foot at 0.
    matrix, known = np.zeros((nodes, nodes + 6)), np.zeros(nodes)
    foot = 2 * speed * mean / linear if linear > 0 else math.inf
    for row in range(nodes):
        u = lowest + row * spacing
        offset, stretch = width * math.sinh(u), width * math.cosh(u) * spacing
        inverse = math.exp(-centre - offset)
        diffusion = (linear * inverse + quadratic) / 2
        flow = speed + jumps.drift + quadratic / 2 - speed * mean * inverse
        first = flow / stretch - diffusion * math.tanh(u) * spacing / stretch**2
        second = diffusion / stretch**2
        lean = first * abs(first) / (abs(first) + 4 * second + 1e-300)
        for k in range(5):
            matrix[row, row + k + 1] += second * _SECOND[k] + first * _CENTRAL[k] + math.copysign(lean, 1) * _LEAN[k]
        matrix[row, row + 3] -= jumps.rate
        for index in range(len(sizes)):
            place = (math.asinh((offset - sizes[index]) / width) - lowest) / spacing
            node, weights = _cubic(min(max(place, -1.0), float(nodes)))
            for k in range(4):
                matrix[row, node + k + 3] += rates[index] * weights[k]
        for ghost in range(1, 4):
            kept = math.exp(-foot * width * (math.sinh(lowest) - math.sinh(lowest - ghost * spacing)))
            matrix[row, 3] += kept * matrix[row, 3 - ghost]
            known[row] -= (1 - kept) * matrix[row, 3 - ghost]
        size = np.abs(matrix[row]).max()
        matrix[row] /= size
        known[row] /= size
    solved = np.linalg.solve(np.ascontiguousarray(matrix[:, 3:-3]), known)

    chances = np.empty(len(values))
    for index, value in enumerate(values):
        log_value = math.log(min(max(value, 1e-300), 1e300))
        place = (math.asinh((log_value - centre) / width) - lowest) / spacing
        node, weights = _cubic(min(max(place, 1.0), nodes - 2.001))
        chance = 0.0
        for k in range(4):
            chance += weights[k] * solved[node + k]
        if place < 1:
            chance = 1 - (1 - chance) * math.exp(foot * (log_value - centre - width * math.sinh(lowest + spacing)))
        chances[index] = min(max(chance, 0.0), 1.0, mean / max(value, 1e-300)) if value > 0 else 1.0
    return chances
