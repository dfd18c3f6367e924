"""The SI epidemic as a function of the pressure H = ∫φP (Valencia, Morán-Vásquez and Cataño 2026, eq. 2.2)."""

import math

import numpy as np

from engine.arrays import Array


def infected_share(pressure: Array, infected: float) -> Array:
    return infected / (infected + (1 - infected) * np.exp(-np.asarray(pressure, dtype=float)))


def pressure_to_reach(share: float, infected: float) -> float:
    return math.log(share / infected) + math.log1p(-infected) - math.log1p(-share)
