"""The tracker against textbook Kalman filters in matrix form, and against simulated counts of a known growth."""

from itertools import product
from typing import NamedTuple

import numpy as np
import pytest
from scipy import special, stats

from engine.inference.pooled.tracking import Tracked, track

WEEKS = np.arange(60.0)
SQUARED_SCALE = 3 / 4  # of the Student's t that judges a miss, over the miss's variance


class Filtered(NamedTuple):
    level: float
    growth: float
    fit: float


def matrix_filter(weeks, pace, totals, turning, scatter):
    """The state x is the level and the growth, and P is its covariance."""
    x = np.array([np.log1p(pace[0]), 0])
    P = np.diag([1, 0.15])
    H = np.array([1, 0])
    fit = 0
    for step, seen, total in zip(np.diff(weeks, prepend=weeks[0]), np.log1p(pace), totals, strict=True):
        F = np.array([[1, step * 0.8**step], [0, 0.8**step]])
        G = np.array([step, 1])
        Q = turning**2 * min(step, 1 / (1 - 0.8**2)) * np.outer(G, G)
        x = F @ x
        P = F @ P @ F.T + Q
        S = H @ P @ H + scatter**2 + (total + 0.2) / (total + 1) ** 2
        K = P @ H / S
        fit = 0.97**step * fit + stats.t.logpdf(seen, 4, H @ x, np.sqrt(SQUARED_SCALE * S))
        x = x + K * (seen - H @ x)
        P = (np.eye(2) - np.outer(K, H)) @ P
        yield Filtered(*x, fit)


def averaged_filters(weeks, pace, totals):
    """Each pair of noises counts by its prior times its recent likelihood."""
    estimates = []
    log_weights = []
    for turning_score, scatter_score in product(range(-2, 3), repeat=2):
        turning = 0.12 * np.exp(0.6 * turning_score)
        scatter = 0.08 * np.exp(0.9 * scatter_score)
        prior = stats.norm.logpdf([turning_score, scatter_score]).sum()
        filtered = list(matrix_filter(weeks, pace, totals, turning, scatter))
        estimates.append([Tracked(each.level, each.growth, turning_score, scatter_score) for each in filtered])
        log_weights.append([prior + each.fit for each in filtered])
    weights = special.softmax(log_weights, axis=0)
    return Tracked(*(weights[..., None] * estimates).sum(axis=0).T)


@pytest.mark.parametrize(
    ("weeks", "weeks_a_count"),
    [
        pytest.param(WEEKS[:30], 1, id="weekly"),
        pytest.param(np.array([0, 1, 2, 4, 5, 15, 16, 17, 20, 21.0]), 1, id="with gaps"),
        pytest.param(np.arange(-30, 0) / 7, 1 / 7, id="daily"),
        pytest.param(WEEKS[:1], 1, id="one count"),
    ],
)
@pytest.mark.parametrize("size", [0.5, 3000])
def test_the_tracker_is_an_average_of_matrix_kalman_filters(weeks, weeks_a_count, size):
    totals = np.random.default_rng(1).poisson(size * weeks_a_count * np.exp(np.sin(weeks / 3)))
    pace = totals / weeks_a_count
    np.testing.assert_allclose(track(weeks, pace, totals), averaged_filters(weeks, pace, totals), atol=1e-10)


@pytest.mark.parametrize("growth", [-0.3, 0, 0.1, 0.4])
def test_a_known_exponential_growth_is_recovered(growth):
    weeks = WEEKS[:14]
    means = 5000 * np.exp(growth * (weeks - weeks[-1]))
    counts = np.random.default_rng(2).poisson(means)
    tracked = track(weeks, counts, counts)
    # Counting noise is 1.4% at this level, and growth that is expected to fade is held a little low.
    assert tracked.level[-1] == pytest.approx(np.log(5000), abs=0.04)
    assert tracked.growth[-1] == pytest.approx(growth, rel=0.1, abs=0.02)


def test_scattered_counts_are_recognised_and_smoothed():
    generator = np.random.default_rng(3)
    calm = generator.poisson(5000, len(WEEKS))
    scattered = generator.poisson(5000 * generator.lognormal(0, 0.4, len(WEEKS)))
    tracked = track(WEEKS, scattered, scattered)
    assert 0.08 * np.exp(0.9 * tracked.scatter[-1]) == pytest.approx(0.4, rel=0.3)
    assert track(WEEKS, calm, calm).scatter[-1] < -1
    assert tracked.level[10:].std() < 0.75 * np.log(scattered[10:]).std()


def test_later_counts_do_not_change_what_was_known_earlier():
    counts = np.random.default_rng(4).poisson(200 * np.exp(np.sin(WEEKS / 5)))
    whole = np.array(track(WEEKS, counts, counts))
    np.testing.assert_array_equal(track(WEEKS[:25], counts[:25], counts[:25]), whole[:, :25])
