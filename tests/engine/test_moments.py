import math

import numpy as np
import pytest
from scipy.integrate import quad, solve_ivp
from scipy.stats import norm

from engine.analytic.moments import final_pressure_moments, moments
from engine.drivers import Jumps, Linear
from engine.interventions import Intervention, exponential
from tests.engine.examples import DRIVERS, INTERVENTIONS


def raw_moments(driver, phi, time):
    """E[P], Var P, E[H] and Var H from the equations of the uncentred moments."""
    linear, quadratic = driver.noise
    jumps = driver.jumps
    square = quad(lambda z: (jumps.scale * math.expm1(jumps.mean + jumps.sd * z)) ** 2 * norm.pdf(z), -12, 12)[0]
    speed, pull = driver.speed, driver.speed * driver.mean

    def slopes(t, state):
        p, pp, h, hp, _ = state
        left = phi(np.array(t))
        growth = quadratic + jumps.rate * square - 2 * speed
        return (
            pull - speed * p,
            (2 * pull + linear) * p + growth * pp,
            left * p,
            left * pp + pull * h - speed * hp,
            2 * left * hp,
        )

    start = [driver.start, driver.start**2, 0, 0, 0]
    p, pp, h, _, hh = solve_ivp(slopes, (0, time), start, rtol=1e-11, atol=1e-13).y[:, -1]
    return p, pp - p * p, h, hh - h * h


@pytest.mark.parametrize("phi", INTERVENTIONS)
@pytest.mark.parametrize("driver", ["cir at zero", "jacobi at both ends", "linear with jumps"])
def test_moments_agree_with_a_plain_ode_solver(driver, phi):
    exact = moments(DRIVERS[driver], INTERVENTIONS[phi], np.array([0, 2, 10.0]))
    found = [values[-1] for values in vars(exact).values()]
    assert found == pytest.approx(raw_moments(DRIVERS[driver], INTERVENTIONS[phi], 10), rel=1e-6)


@pytest.mark.parametrize("driver", DRIVERS)
def test_the_final_moments_are_the_limit(driver):
    phi = INTERVENTIONS["exponential"]
    late = moments(DRIVERS[driver], phi, np.array([200.0]))
    expected = late.pressure_mean[0], late.pressure_variance[0]
    assert final_pressure_moments(DRIVERS[driver], phi) == pytest.approx(expected, rel=1e-9)


def test_jacobi_tends_to_the_variance_of_its_beta_law():
    variance = moments(DRIVERS["jacobi at both ends"], Intervention(), np.array([80.0])).driver_variance[0]
    assert variance == pytest.approx(1.5**2 * 0.3 * 0.2 / (2 * 0.5 + 1.5**2))


def test_an_exploding_variance_is_infinite_and_spares_the_mean():
    wild = Linear(speed=0.1, mean=0.3, volatility=5, start=0.3, jumps=Jumps(1, 1, 0, 1))
    exact = moments(wild, Intervention(), np.array([100.0]))
    assert (exact.pressure_mean[0], exact.pressure_variance[0]) == (pytest.approx(30), math.inf)
    assert final_pressure_moments(wild, exponential(0.1)) == (pytest.approx(3), math.inf)
