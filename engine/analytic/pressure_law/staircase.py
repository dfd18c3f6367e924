"""φ as a staircase, on whose stairs the equations of the transform have constant coefficients.

Each stretch where φ varies becomes two stairs with the same ∫φ and ∫tφ, which is the commutator-free Magnus method of
order 4 (order 2 where the driver is much faster than the stairs).
"""

import math

import numpy as np
from numba import njit

from engine.arrays import Array


@njit(cache=True, nogil=True)
def staircase(pieces: Array, end: float, fineness: int) -> Array:
    """A row (duration, level) for each stair up to `end`. A full fall of φ takes about `fineness` stretches."""
    stairs = np.empty((2 * (fineness + 1) * len(pieces), 2))
    count = 0
    for index in range(len(pieces)):
        start, level, amount, decay = pieces[index]
        length = (min(end, pieces[index + 1, 0]) if index + 1 < len(pieces) else end) - start
        if length <= 0:
            continue
        if amount == 0:
            stairs[count, 0], stairs[count, 1] = length, level
            count += 1
            continue
        if decay > 0:
            fall = -math.expm1(-decay * length / 3)  # stretches lengthen as what is left of the fall shrinks
        else:
            fall = abs(amount) * length / max(level, level + amount * length) / 2
        stretches, before = min(max(math.ceil(fineness * fall), 1 + fineness // 8), fineness), 0.0
        for number in range(1, stretches + 1):
            after = length * number / stretches
            if decay > 0 and number < stretches:
                after = -3 * math.log1p(-fall * number / stretches) / decay
            width = after - before
            if decay > 0:
                half = decay * width / 2
                part = amount * math.exp(-decay * before) * -math.expm1(-2 * half) / (2 * half)
                tilt = -2 * part * (1 / math.tanh(half) - 1 / half if half > 1e-3 else half / 3)
            else:
                part, tilt = amount * (before + after) / 2, amount * width / 3
            middle = max(level + part, 0.0)
            tilt = min(max(tilt, -middle), middle)
            stairs[count, 0], stairs[count, 1] = width / 2, middle - tilt
            stairs[count + 1, 0], stairs[count + 1, 1] = width / 2, middle + tilt
            count, before = count + 2, after
    return stairs[:count]


@njit(cache=True, nogil=True)
def staircase_mean(stairs: Array, speed: float, mean: float, start: float) -> float:
    """E[H] under the staircase."""
    total, gap = 0.0, start - mean
    for duration, level in stairs:
        total += level * (mean * duration - gap * math.expm1(-speed * duration) / speed)
        gap *= math.exp(-speed * duration)
    return total
