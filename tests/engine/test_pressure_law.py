import math
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.integrate import quad, solve_ivp
from scipy.linalg import expm

from engine.analytic.moments import moments
from engine.analytic.pressure_law.law import PressureLaw
from engine.analytic.pressure_law.staircase import staircase
from engine.analytic.pressure_law.transforms import BASIS, RICCATI, SERIES, Problem, log_transform
from engine.drivers import Cir, Jacobi
from engine.interventions import Intervention, exponential
from engine.simulation.pressure import simulate_ends
from engine.simulation.schedule import schedule
from engine.threshold import Threshold
from tests.engine.examples import DRIVERS, INTERVENTIONS

PAPER = Cir(speed=2.0, mean=0.4, volatility=0.3, start=0.5)


def transform(driver, phi, time, tilt, method, terms=0, tolerance=0.0):
    numbers = driver.speed, driver.mean, driver.volatility**2, driver.start, float(driver.cap)
    stairs = staircase(phi.table, float(time), 200)
    return log_transform(Problem(method, terms, tolerance, *numbers, stairs, np.array([1e10])), complex(tilt))


@pytest.mark.parametrize("tilt", [0.1, -3, 0.2 + 5j, 9 + 30j])
@pytest.mark.parametrize("phi", INTERVENTIONS)
def test_the_riccati_solution_agrees_with_a_plain_ode_solver(phi, tilt):
    driver, phi = DRIVERS["cir"], INTERVENTIONS[phi]

    def slopes(time, state):
        return -0.15 * state[1], -tilt * phi(np.array(time)) + 0.5 * state[1] - 0.045 * state[1] ** 2

    area, slope = solve_ivp(slopes, (10, 0), [0j, 0j], rtol=1e-10, atol=1e-12).y[:, -1]
    assert transform(driver, phi, 10, tilt, RICCATI) == pytest.approx(area + 0.4 * slope, rel=1e-6)


@pytest.mark.parametrize("tilt", [2, -4, 1 + 6j])
@pytest.mark.parametrize(("method", "time", "terms", "tolerance"), [(BASIS, 3, 30, 0.01), (SERIES, 0.5, 14, 0.3)])
def test_the_jacobi_methods_agree_with_a_dense_matrix_exponential(method, time, terms, tolerance, tilt):
    """In powers of P, where the generator is triangular. The series is for short times."""
    n = np.arange(60.0)
    generator = np.diag(-0.5 * n - 0.08 * n * (n - 1)) + np.diag((0.15 * n + 0.08 * n * (n - 1))[1:], 1)
    expected = 0.4**n @ expm(time * (generator + tilt * np.eye(60, k=-1)))[:, 0]
    found = transform(DRIVERS["jacobi"], Intervention(), time, tilt, method, terms, tolerance)
    assert np.exp(found) == pytest.approx(expected, rel=1e-6)


def test_the_transform_is_finite_far_past_the_published_edge():
    law = PressureLaw(PAPER, Intervention())
    assert law.edge(law.tail(1, 0.7)) == pytest.approx(113.7, abs=0.05)


@pytest.mark.parametrize("phi", ["none", "exponential", "points"])
@pytest.mark.parametrize("name", ["cir", "cir at zero", "jacobi", "jacobi at both ends"])
def test_the_exact_law_agrees_with_simulation(name, phi):
    driver, phi = DRIVERS[name], INTERVENTIONS[phi]
    pressures = simulate_ends(driver, phi, schedule(driver, phi, 10, final=False), 100_000, 3)[1]
    for chance in (0.9, 0.3, 0.01):
        found = PressureLaw(driver, phi).tail(10, np.quantile(pressures, 1 - chance)).probability
        assert found == pytest.approx(chance, abs=4 * math.sqrt(chance * (1 - chance) / 100_000))


def test_the_deep_tail_under_an_intervention_has_the_right_exponential_moment():
    """E[e^(λH)] = 1 + λ∫e^(λM)·P(H ≥ M) dM, whose mass lies near P = 1e-6 for this λ."""
    driver, phi = DRIVERS["cir"], INTERVENTIONS["exponential"]
    law = PressureLaw(driver, phi, allowance=60)
    tilt = law.tail(10, 6.0).tilt
    assert law.tail(10, 6.0).probability < 1e-5
    integral = quad(lambda level: math.exp(tilt * level) * law.tail(10, level).probability, 0, 25, epsrel=1e-5)[0]
    assert 1 + tilt * integral == pytest.approx(math.exp(transform(driver, phi, 10, tilt, RICCATI).real), rel=5e-4)


def test_a_faint_noise_gives_the_normal_law():
    for driver in (replace(PAPER, volatility=1e-5), Jacobi(speed=2, mean=0.4, volatility=1e-4, start=0.4, cap=1)):
        exact = moments(driver, exponential(0.2), np.array([5.0]))
        level = exact.pressure_mean[0] + 2 * math.sqrt(exact.pressure_variance[0])
        assert PressureLaw(driver, exponential(0.2)).tail(5, level).probability == pytest.approx(0.02275, rel=2e-3)


def test_a_law_out_of_work_gives_no_number():
    assert math.isnan(PressureLaw(DRIVERS["jacobi"], Intervention(), allowance=0).tail(10, 4).probability)


@given(st.floats(0.01, 3), st.floats(0.5, 50), st.integers(1, 40))
def test_a_staircase_keeps_the_integral_of_phi(decay, end, fineness):
    for phi in (exponential(decay, 2, 0.1), INTERVENTIONS["points"]):
        stairs = staircase(phi.table, end, fineness)
        assert stairs.min() >= 0
        assert stairs[:, 0].sum() == pytest.approx(end)
        assert stairs[:, 0] @ stairs[:, 1] == pytest.approx(phi.integrate(np.array([0, end]))[0])


@pytest.mark.parametrize("name", ["cir", "jacobi"])
def test_the_weakest_decay_is_enough_and_a_little_less_is_not(name):
    found = Threshold(DRIVERS[name], Intervention(), 4.6, 100, 1).weakest_decay(30, 0.01, 2, 0.1)
    enough, less = (PressureLaw(DRIVERS[name], exponential(found.value * k, 2, 0.1)).tail(30, 4.6) for k in (1, 0.99))
    assert found.exact
    assert enough.probability <= 0.01 < less.probability
