"""The seasonal trend and the blend, on simulated seasons."""

import numpy as np
import pytest

from engine.inference import seasonal, tuning
from engine.inference.backtest import interval_score, no_change
from engine.inference.forecast import HUB_LEVELS


def seasons(seed, size=300, weeks=170):
    rng, time = np.random.default_rng(seed), np.arange(weeks)
    waves = [
        rng.lognormal(0, 0.3) / np.cosh((time - 15 - 52.18 * year - rng.normal(0, 2)) / 5) ** 2 for year in range(4)
    ]
    return rng.poisson(size * (0.01 + sum(waves)) * rng.lognormal(0, 0.1, weeks)).astype(float)


def test_one_filter_of_the_bank_is_the_textbook_kalman_filter(monkeypatch):
    monkeypatch.setattr(seasonal, "_noises", lambda: (np.array([[0.1], [0.2]]), np.zeros(1)))
    counts = seasons(1)[:40]
    counts[7] = np.nan
    move = np.array([[1, tuning.SLOPE_DAMPING], [0, tuning.SLOPE_DAMPING]])
    state, doubt = np.array([np.log1p(counts[0]), 0]), np.diag([1, tuning.FIRST_SLOPE_SPREAD**2])
    for count in counts:
        state, doubt = move @ state, move @ doubt @ move.T + 0.1**2
        if np.isfinite(count):
            gain = doubt[0] / (doubt[0, 0] + 0.2**2 + seasonal._counting((np.expm1(state[0]) + count) / 2))
            state, doubt = state + gain * (np.log1p(count) - state[0]), doubt - np.outer(gain, doubt[0])
    assert np.array(seasonal.smooth(counts))[:, -1] == pytest.approx([*state, doubt[0, 0]])


@pytest.mark.parametrize("size", [8, 300])
def test_earlier_seasons_help_and_the_bands_hold(size):
    scores, held = np.zeros(3), []
    for seed in range(4):
        counts = seasons(seed, size)
        for week in range(108, 136, 2):
            made = [seasonal.forecast_trend(counts[first:week], 4).quantiles(HUB_LEVELS) for first in (0, week - 30)]
            made = [*np.maximum(np.expm1(made), 0).round(), no_change(counts[:week])]
            scores += [interval_score(each, counts[week : week + 4]).sum() for each in made]
            held += list((made[0][:, 1] <= counts[week : week + 4]) & (counts[week : week + 4] <= made[0][:, -2]))
    assert scores[0] < 0.85 * min(scores[1:])
    assert np.mean(held) > 0.9


@pytest.mark.parametrize("counts", [[0] * 120, [5], [np.nan] * 60 + [3, 4, 9], [7] * 60 + [np.nan] * 6])
def test_any_series_gives_a_trend(counts):
    trend = seasonal.forecast_trend(np.array(counts, float), 48)
    assert np.isfinite(trend.quantiles(HUB_LEVELS)).all()
    assert np.expm1(trend.centre[0]) <= 1.5 * np.nanmax(counts) + 0.5
