"""Counts read backwards, against the closed form for exponential growth and against SEIR integrated forward."""

from typing import NamedTuple

import numpy as np
import pytest
from scipy.integrate import solve_ivp

from engine.arrays import Array
from engine.outbreak.inversion import unwind
from engine.seird import Rates

RATES = Rates(incubation=0.3, recovery=0.18, fatality=0.02)
LEAVING = 0.2
BOTH_WAYS_OF_COUNTING = pytest.mark.parametrize("on_leaving", [False, True], ids=["on entering", "on leaving"])


class Compartments(NamedTuple):
    susceptible: Array | float
    exposed: Array | float
    infectious: Array | float


def exponential_pace(growths, days=30):
    return 100 * np.exp(np.outer(np.arange(days + 1), growths))


def simulated_wave():
    """A whole wave under a transmission rate that swings, in a million people, from its twentieth day."""

    def flow(day, state):
        now = Compartments(*state)
        infections = 0.45 * (1 + 0.2 * np.sin(day / 10)) * now.susceptible * now.infectious / 1e6
        onsets = RATES.incubation * now.exposed
        return Compartments(-infections, infections - onsets, onsets - LEAVING * now.infectious)

    start = Compartments(susceptible=1e6, exposed=100, infectious=100)
    return Compartments(*solve_ivp(flow, (0, 140), start, t_eval=np.arange(20, 141), rtol=1e-10, atol=1e-8).y)


@BOTH_WAYS_OF_COUNTING
def test_exponential_counts_unwind_to_the_closed_form(on_leaving):
    growths = np.array([-0.1, 1e-6, 0.05, 0.2])
    pace = exponential_pace(growths)
    # With everything growing at r, I′ = σE − γI gives σE = (r + γ)I, and the infections are (r + σ)E.
    infectious = pace / LEAVING if on_leaving else pace / (growths + LEAVING)
    exposed = (growths + LEAVING) * infectious / RATES.incubation
    over_each_day = (growths + RATES.incubation) * exposed[:-1] * np.expm1(growths) / growths
    unwound = unwind(pace, RATES, on_leaving)
    np.testing.assert_allclose(unwound.growth, growths, atol=1e-12)
    np.testing.assert_allclose(unwound.exposed, exposed[0])
    np.testing.assert_allclose(unwound.infectious, infectious[0])
    # A day's counts are taken at its middle, which is short by r²/24.
    np.testing.assert_allclose(unwound.infections, over_each_day, rtol=0.2**2 / 24)


@BOTH_WAYS_OF_COUNTING
def test_a_simulated_wave_unwinds_to_the_infections_that_made_it(on_leaving):
    wave = simulated_wave()
    pace = LEAVING * wave.infectious if on_leaving else RATES.incubation * wave.exposed
    infections = -np.diff(wave.susceptible)
    unwound = unwind(pace[:, None], RATES, on_leaving)
    np.testing.assert_allclose(unwound.infections[1:-1, 0], infections[1:-1], rtol=0.005)
    # The growth at either end is seen from one side only.
    np.testing.assert_allclose(unwound.infections[:, 0], infections, rtol=0.03)
    assert unwound.exposed == pytest.approx(wave.exposed[0], rel=0.01)
    assert unwound.infectious == pytest.approx(wave.infectious[0], rel=0.03)


@BOTH_WAYS_OF_COUNTING
def test_counts_that_fall_faster_than_the_rates_allow_need_no_infections(on_leaving):
    unwound = unwind(exponential_pace([-0.4, -2]), RATES, on_leaving)
    assert (unwound.infections == 0).all()
    assert (unwound.exposed > 0).all()
    assert (unwound.infectious > 0).all()
