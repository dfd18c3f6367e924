import math
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from engine.analytic.stationary import survival
from engine.drivers import Cir, Jacobi, Jumps, Linear, matched
from engine.interventions import Intervention
from engine.seird import Rates, endemic_equilibrium
from engine.simulation.pressure import simulate_ends
from engine.simulation.schedule import schedule
from tests.engine.examples import DRIVERS

VALUES = np.array([0.02, 0.15, 0.3, 0.45, 1.0])


@pytest.mark.parametrize(
    ("name", "law"),
    [
        ("cir at zero", stats.gamma(0.3 / 1.44, scale=1.44)),
        ("jacobi at both ends", stats.beta(0.3 / 1.125, 0.2 / 1.125, scale=0.5)),
        ("linear", stats.invgamma(1 / 0.16 + 1, scale=0.3 / 0.16)),
    ],
)
def test_the_closed_forms(name, law):
    assert survival(DRIVERS[name], VALUES) == pytest.approx(law.sf(VALUES), abs=1e-12)
    assert DRIVERS[name].stationary_variance == pytest.approx(law.var())


@pytest.mark.parametrize("name", ["cir", "cir at zero", "linear"])
def test_the_grid_meets_the_closed_form_as_the_jumps_vanish(name):
    faint = replace(DRIVERS[name], jumps=Jumps(1e-4, 1, 0, 0.5))
    assert survival(faint, VALUES) == pytest.approx(survival(DRIVERS[name], VALUES), abs=2e-5)


@pytest.mark.parametrize(
    "driver",
    [
        DRIVERS["cir with jumps"],
        DRIVERS["linear with jumps"],
        Cir(speed=0.5, mean=0.3, volatility=1, start=0.3, jumps=Jumps(1, 0.5, 0.3, 1)),
        Linear(speed=0.5, mean=0.3, volatility=0, start=0.3, jumps=Jumps(0.8, 0.3, 0, 0.7)),
        Linear(speed=0.3, mean=0.3, volatility=0.4, start=0.3, jumps=Jumps(1, 1, -1, 0.5)),
        Linear(speed=1, mean=0.3, volatility=0.4, start=0.3, jumps=Jumps(1, 1, 1, 1)),
    ],
)
def test_the_grid_agrees_with_long_simulations(driver):
    plan = schedule(driver, Intervention(), 15 / driver.speed, final=False)
    ends = simulate_ends(driver, Intervention(), replace(plan, step=plan.step / 4), 60_000, 1)[0]
    seen = (ends >= VALUES[:, None]).mean(axis=1)
    assert (np.abs(survival(driver, VALUES) - seen) <= 4 * np.sqrt(seen * (1 - seen) / 60_000) + 1e-4).all()


def test_the_grid_has_the_exact_mean_and_variance():
    driver, values = DRIVERS["cir with jumps"], np.geomspace(1e-6, 1e3, 8000)
    above = survival(driver, values)
    assert np.trapezoid(above, values) == pytest.approx(0.3, rel=1e-4)
    assert np.trapezoid(2 * values * above, values) - 0.09 == pytest.approx(driver.stationary_variance, rel=2e-3)


@given(st.floats(0.05, 5), st.floats(0.05, 0.95), st.floats(0.01, 2))
def test_matched_drivers_share_the_stationary_variance(speed, mean, volatility):
    jacobi = Jacobi(speed=speed, mean=mean, volatility=volatility, start=mean, cap=1)
    for kind in (Cir, Linear):
        assert matched(kind, jacobi).stationary_variance == pytest.approx(jacobi.stationary_variance)


@pytest.mark.parametrize("rates", [Rates(0.2, 0.1, 0.01, 0.001, 0.004), Rates(0.2, 0.1, 0, 0, 0.01)])
def test_the_endemic_equilibrium_is_at_rest(rates):
    (s, e, i, r), (incubation, recovery, fatality, mu, waning) = endemic_equilibrium(rates, 0.4), rates
    slopes = (
        mu - 0.4 * s * i - mu * s + waning * r,
        0.4 * s * i - (incubation + mu) * e,
        incubation * e - (recovery + fatality + mu) * i,
        recovery * i - (mu + waning) * r,
    )
    assert i > 0
    assert slopes == pytest.approx([0] * 4, abs=1e-15)
    assert math.isnan(endemic_equilibrium(rates, 0.05)[2])
