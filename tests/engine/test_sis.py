import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import special, stats
from scipy.integrate import solve_ivp

from engine.interventions import Intervention, exponential, from_measures, through_points
from engine.sis import published
from engine.sis.fokker_planck import scores_for, solve
from engine.sis.laws import Laws, stationary
from engine.sis.model import Sis
from engine.sis.paths import count_in_bins

NONE, START = Intervention(), math.log(0.05 / 0.95)
FLU = Sis(1.7, 0.5, 1.0002, START)


def laws(model, times, phi=NONE, scores=None, **options):
    scores = scores_for(model) if scores is None else scores
    centres, offsets = solve(model, phi, np.array(times, float), scores, **options)
    return Laws(scores, centres[:, None] + offsets)


def test_the_solver_is_of_second_order():
    model = FLU._replace(noise=1.0)
    means = [
        laws(model, [3], scores=np.linspace(-7, 9, n), tolerance=1e-8).statistics()["mean"][0] for n in (81, 161, 321)
    ]
    assert (means[0] - means[1]) / (means[1] - means[2]) == pytest.approx(4, abs=0.3)


@pytest.mark.parametrize(
    ("noise", "phi"),
    [
        (0.5, NONE),
        (0.02, NONE),
        (20.0, NONE),
        (1.0, exponential(2, 0.2)),
        (1.0, from_measures([(0, 0.1, 1.0), (0.3, 0.6, 1.0)])),
        (1.0, through_points([(0, 0), (0.5, 2)])),
    ],
)
def test_early_laws_agree_with_paths_of_the_exact_solution(noise, phi):
    model, levels = FLU._replace(noise=noise), np.array([0.02, 0.2, 0.5, 0.8, 0.98])
    for time in (0.15, 0.8):
        edges = np.array([laws(model, [time], phi).quantile(level)[0] for level in levels])
        seen = count_in_bins(model, phi, np.array([time]), edges, 20_000, 1)[0].cumsum()[:-1] / 20_000
        assert (np.abs(seen - levels) < 4 * np.sqrt(levels * (1 - levels) / 20_000)).all()


def test_the_series_is_wrong_early_and_right_late():
    model, times = Sis(2.0, 0.4, 1.0002, START), np.array([0.5, 10.0])
    early, late = published.distance(model, times, laws(model, times))
    assert early > 1
    assert late < 2e-3
    assert published.series_density(model, times, np.linspace(-6, 2, 50))[0].min() < 0


def test_the_series_is_the_printed_one():
    x, start = FLU.gamma_rate * np.exp(np.linspace(-4, 1, 9)), FLU.gamma_rate * math.exp(START)
    shape, total = FLU.gamma_shape, 0
    for n in range(math.floor(shape / 2) + 1):
        alpha = shape - 2 * n
        normaliser = math.factorial(n) * alpha / math.gamma(n + alpha + 1)
        both = (x * start) ** -n * special.eval_genlaguerre(n, alpha, x) * special.eval_genlaguerre(n, alpha, start)
        total += normaliser * math.exp(-0.125 * (shape - n) * n * 2) * both * x**shape * np.exp(-x)
    assert published.series_density(FLU, np.array([2.0]), np.log(x / FLU.gamma_rate))[0] == pytest.approx(total)


@pytest.mark.parametrize(("noise", "time"), [(0.001, 40), (0.5, 60), (2.0, 200), (20.0, 12_000)])
def test_the_long_run_is_the_gamma_law(noise, time):
    model = FLU._replace(noise=noise)
    law, limit = stats.gamma(model.gamma_shape, scale=1 / model.gamma_rate), stationary(model)
    odds = {name: values[0] for name, values in limit.statistics(of_odds=True).items()}
    assert [odds["mean"], odds["variance"]] == pytest.approx([law.mean(), law.var()], rel=1e-6)
    assert odds["mode"] == pytest.approx(max(model.gamma_shape - 1, 0) / model.gamma_rate, rel=1e-3)
    assert laws(model, [time]).statistics()["mean"] == pytest.approx(limit.statistics()["mean"], rel=2e-3)


def test_no_noise_follows_the_ode():
    phi = exponential(0.5, 1, 0.3)
    ode = solve_ivp(
        lambda t, i: 1.7 * phi(np.array(t)) * i * (1 - i) - 1.0002 * i, (0, 6), [0.05], rtol=1e-11, atol=1e-13
    )
    found = laws(FLU._replace(noise=0.0), [1.3, 6], phi).statistics()
    assert (found["mean"][1], found["variance"][1]) == (pytest.approx(ode.y[0, -1], rel=1e-6), 0)


@given(st.floats(0.2, 7), st.floats(0, 3), st.floats(0.1, 3), st.floats(-5, 3))
def test_the_density_keeps_its_mass_and_sign(transmission, noise, leaving, start):
    density = laws(Sis(transmission, noise, leaving, start), [0, 0.01, 1, 30], exponential(0.3, 2)).density(
        np.linspace(0, 1, 51)
    )
    assert density.min() >= 0
    assert density.mean(axis=1) == pytest.approx(1)
