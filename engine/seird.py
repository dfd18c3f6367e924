"""The rates of the SEIRD model (Albani and Zubelli 2023), and what follows from them in closed form.

In shares of the population, with births equal to the mortality μ:

    S′ = μ − βSI − μS + waning·R                      E′ = βSI − (incubation + μ)E
    I′ = incubation·E − (recovery + fatality + μ)I    R′ = recovery·I − (μ + waning)R
"""

import math
from typing import NamedTuple


class Rates(NamedTuple):
    """Per day."""

    incubation: float
    recovery: float
    fatality: float = 0.0
    mortality: float = 0.0
    waning: float = 0.0


def critical_rate(rates: Rates) -> float:
    """The β at which R0 = 1."""
    return (rates.incubation + rates.mortality) * (rates.recovery + rates.fatality + rates.mortality) / rates.incubation


def endemic_equilibrium(rates: Rates, transmission: float) -> tuple[float, float, float, float]:
    """(S, E, I, R) at rest with I > 0 under a constant β, or NaN if there is no such state."""
    incubation, recovery, fatality, mortality, waning = rates
    susceptible = critical_rate(rates) / transmission if transmission > 0 else math.inf
    if susceptible >= 1 or mortality + waning == 0 or (mortality == 0 and fatality > 0):
        return math.nan, math.nan, math.nan, math.nan
    exposed, recovered = (recovery + fatality + mortality) / incubation, recovery / (mortality + waning)  # for I = 1
    lost = fatality / mortality if fatality else 0.0
    infectious = (1 - susceptible) / (1 + exposed + recovered + lost)
    return susceptible, exposed * infectious, infectious, recovered * infectious
