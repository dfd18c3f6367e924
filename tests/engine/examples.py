"""Drivers and interventions that between them meet every case: boundaries reached or not, jumps, each form of φ."""

import math

from engine.drivers import Cir, Jacobi, Jumps, Linear
from engine.interventions import Intervention, exponential, from_measures, through_points

_COMMON = {"speed": 0.5, "mean": 0.3, "start": 0.4}
DRIVERS = {
    "cir": Cir(volatility=0.3, **_COMMON),
    "cir at zero": Cir(volatility=1.2, **_COMMON),
    "jacobi": Jacobi(volatility=0.4, cap=1, **_COMMON),
    "jacobi at both ends": Jacobi(volatility=1.5, cap=0.5, **_COMMON),
    "linear": Linear(volatility=0.4, **_COMMON),
    "cir with jumps": Cir(volatility=0.2, jumps=Jumps(0.5, 0.6, 0.1, 0.4), **_COMMON),
    "linear with jumps": Linear(volatility=0.2, jumps=Jumps(1, 0.5, -0.5, 0.3), **_COMMON),
}
INTERVENTIONS = {
    "none": Intervention(),
    "exponential": exponential(0.2, 1.3),
    "points": through_points([(0, 1), (3.3, 1), (5, 0.2), (8, 0.7)]),
    "measures": from_measures([(1.1, 6.2, 0.5), (4, math.inf, 0.3)]),
}
