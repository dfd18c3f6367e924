import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import special

from engine.duration.law import duration_quantile, laplace, over_by
from engine.duration.model import NotYetImmune, clear_probability, mean_duration
from engine.duration.paths import simulate

CASES = pytest.mark.parametrize(
    "model", [NotYetImmune(rate, 2.0, power, 5.0) for rate in (0.0, 0.4) for power in (0, 1)]
)


def transform(model, starts, discount=0.3):
    return laplace(model, starts, np.array([discount]))[:, 0].real


@CASES
def test_each_formula_solves_its_equation_and_boundary_conditions(model):
    middles, step = np.array([0.5, 2, 4.5]), 0.005

    def generator(formula):
        low, middle, high = formula(model, np.concatenate([middles - step, middles, middles + step])).reshape(3, 3)
        return (
            middles**model.power * (high - 2 * middle + low) / step**2 - model.rate * middles * (high - low) / 2 / step
        )

    assert generator(mean_duration) == pytest.approx(-1, abs=1e-4)
    assert generator(clear_probability) == pytest.approx(0, abs=1e-4)
    assert generator(transform) == pytest.approx(0.3 * transform(model, middles), abs=1e-4)
    ends = np.array([0, 5 - 1e-4, 5])
    assert clear_probability(model, ends)[::2] == pytest.approx([1, 0])
    for formula, at_zero in ((mean_duration, 0), (transform, 1)):
        first, near, last = formula(model, ends)
        assert (first, (last - near) / 1e-4) == pytest.approx((at_zero, 0), abs=1e-4)


def test_the_transform_meets_the_corrected_closed_forms():
    starts, gamma = np.array([0.01, 2, 5]), np.sqrt(8 * 0.3 / 2)
    first = np.cosh(np.sqrt(0.3) * (5 - starts)) / np.cosh(np.sqrt(0.3) * 5)
    here, top = gamma * np.sqrt(starts), gamma * np.sqrt(5)
    second = here * (special.k0(top) * special.i1(here) / special.i0(top) + special.k1(here))
    assert transform(NotYetImmune(0.0, 2.0, 0, 5.0), starts) == pytest.approx(first, rel=1e-7)
    assert transform(NotYetImmune(0.0, 2.0, 1, 5.0), starts) == pytest.approx(second, rel=1e-7)


@pytest.mark.parametrize(("start", "variance"), [(3.0, 2.0), (7e5, 1.0), (7e5, 0.01)])
def test_the_law_in_a_large_population_is_the_one_without_a_ceiling(start, variance):
    for rate, power in ((0.05, 0), (0.05, 1)):
        model = NotYetImmune(rate, variance, power, 1e6)
        times = np.array([duration_quantile(model, start, level) for level in (0.05, 0.5, 0.95)])
        clock = variance * np.expm1((2 - power) * rate * times) / ((2 - power) * rate)
        free = np.exp(-2 * start / clock) if power else special.erfc(start / np.sqrt(2 * clock))
        assert free == pytest.approx([0.05, 0.5, 0.95], abs=3e-5)


@CASES
def test_simulated_durations_follow_the_law(model):
    times = np.linspace(0, 1.4 * duration_quantile(model, 4.0, 0.95), 241)
    assert simulate(model, 4.0, times, 40_000, 1)[0] == pytest.approx(over_by(model, 4.0, times), abs=1.63 / 200)


@given(st.sampled_from([0.0, 0.01, 1.0]), st.floats(-2, 5), st.integers(0, 1), st.floats(0.7, 6), st.floats(0.001, 1))
def test_the_transform_starts_down_at_the_mean_at_any_size(rate, variance, power, size, share):
    model = NotYetImmune(rate, 10**variance, power, 10**size)
    starts = np.array([share, 1]) * 10**size
    mean, longest = mean_duration(model, starts)
    assert -laplace(model, starts, np.array([1e-6j / longest]))[0, 0].imag * longest * 1e6 == pytest.approx(
        mean, rel=1e-6
    )
    assert 0 <= clear_probability(model, starts)[0] <= 1
