"""The reporting delay and the filled-in counts, on simulated lists of cases whose truth is known."""

from typing import NamedTuple

import numpy as np
import pytest
from scipy.stats import gamma

from engine.inference.nowcast import estimate_delay, fill_in

DAYS = 56
TODAY = DAYS - 1
SHAPE = 3  # of the gamma distribution of delays


class Cases(NamedTuple):
    """All of them, reported yet or not."""

    onsets: np.ndarray
    reports: np.ndarray

    def delay(self):
        known = self.reports <= TODAY
        return estimate_delay(self.onsets[known], self.reports[known], TODAY)

    def counts(self, reported_by=np.inf):
        return np.bincount(self.onsets[self.reports <= reported_by], minlength=DAYS).astype(float)


def simulate(rng, last_mean, growth, mean_delay=5.0, closed=()):
    """`mean_delay` is one number or one a day. Reports that are due on a `closed` weekday wait for an open one."""
    means = last_mean * np.exp(growth * (np.arange(DAYS) - TODAY) + rng.normal(0, 0.1, DAYS))
    onsets = np.repeat(np.arange(DAYS), rng.poisson(means))
    scales = np.broadcast_to(mean_delay, DAYS)[onsets] / SHAPE
    reports = onsets + np.round(rng.gamma(SHAPE, scales)).astype(int)
    for _ in closed:
        reports += np.isin(reports % 7, closed)
    return Cases(onsets, reports)


def true_shares(days):
    return gamma.cdf(np.arange(days) + 0.5, SHAPE, scale=5 / SHAPE)


@pytest.mark.parametrize("growth", [0.12, 0, -0.05])
def test_the_delay_is_recovered_however_the_wave_moves(growth):
    delay = simulate(np.random.default_rng(1), 2000, growth).delay()
    assert delay.within[:20] == pytest.approx(true_shares(20), abs=0.02)
    assert delay.median == 4


@pytest.mark.parametrize("closed", [(5, 6), (4, 5), (1, 2)])
def test_the_shares_follow_the_days_on_which_nobody_reports(closed):
    cases = simulate(np.random.default_rng(2), 3000, 0.03, closed=closed)
    truth = (cases.counts(TODAY) / cases.counts())[::-1]
    assert cases.delay().arrived[:14] == pytest.approx(truth[:14], abs=0.03)


def test_early_and_mistyped_reports_do_not_upset_the_delay():
    cases = simulate(np.random.default_rng(3), 500, 0)
    same_day = cases.reports == cases.onsets
    onsets = np.append(cases.onsets, [-365, 40, 400])
    reports = np.append(cases.reports - 3 * same_day, [30, -325, 50])
    assert Cases(onsets, reports).delay().within == pytest.approx(cases.delay().within)


def test_few_cases_give_more_doubt_and_too_few_give_no_estimate():
    rng = np.random.default_rng(4)
    assert simulate(rng, 1000, 0).delay().doubt == pytest.approx(0.25, abs=0.01)
    assert simulate(rng, 1, 0).delay().doubt > 0.33
    assert estimate_delay(np.arange(19), np.arange(19) + 2, TODAY) is None


def test_a_delay_that_changes_gives_more_doubt():
    lengthening = np.interp(np.arange(DAYS), [30, TODAY], [3, 9])
    assert simulate(np.random.default_rng(5), 1000, 0, lengthening).delay().doubt > 0.5


@pytest.mark.parametrize(
    ("last_mean", "growth", "closed"), [(80, 0.15, ()), (40, 0.05, (4, 5)), (10, -0.05, ()), (3, 0.03, ())]
)
def test_the_last_week_lies_in_its_ranges_as_often_as_they_say(last_mean, growth, closed):
    """The delay wanders by 2% a day. With 150 lists, a share has a standard error of 0.025 to 0.04."""
    rng = np.random.default_rng(6)
    ranks = []
    for seed in range(150):
        cases = simulate(rng, last_mean, growth, 5 * np.exp(rng.normal(0, 0.02, DAYS).cumsum()), closed)
        delay = cases.delay()
        totals = fill_in(cases.counts(TODAY), delay.arrived[:18], delay.doubt, 100, seed)[:, -7:].sum(axis=1)
        truth = cases.counts()[-7:].sum()
        ranks.append(np.mean(totals < truth) + rng.random() * np.mean(totals == truth))
    from_the_middle = np.abs(np.array(ranks) - 0.5)
    assert 0.86 <= np.mean(from_the_middle < 0.45) <= 0.99
    assert 0.42 <= np.mean(from_the_middle < 0.25) <= 0.7
    assert np.mean(ranks) == pytest.approx(0.5, abs=0.1)


@pytest.mark.parametrize("in_so_far", [0, 6])
def test_a_day_with_hardly_any_cases_in_follows_the_trend(in_so_far):
    counts = [*[50] * 30, 45, 30, 10, in_so_far]
    last_day = fill_in(np.array(counts), [0.03, 0.2, 0.6, 0.9], 0.25, 16, 0)[:, -1]
    assert 40 < np.median(last_day) < 70
    assert last_day.min() > 20
    assert last_day.max() < 120


def test_weeks_are_filled_in_too():
    weeks = 100 * 1.5 ** np.arange(8)
    counts = np.round(weeks * [1, 1, 1, 1, 1, 1, 0.9, 0.4])
    assert np.median(fill_in(counts, [0.4, 0.9], 0.25, 16, 0), axis=0) == pytest.approx(weeks, rel=0.05)


def test_what_is_in_stays_in_and_what_is_missing_stays_missing():
    counts = np.array([5, np.nan, 7, 9, -2, np.nan, 4, 0])
    filled = fill_in(counts, [0.1, 0.3, 0.5, 0.7, 0.9], 0.4, 16, 7)
    assert filled.shape == (16, 8)
    np.testing.assert_array_equal(filled[:, [0, 1, 2, 4, 5]], np.tile(counts[[0, 1, 2, 4, 5]], (16, 1)))
    assert (filled[:, [3, 6, 7]] >= [9, 4, 0]).all()
    np.testing.assert_array_equal(filled, fill_in(counts, [0.1, 0.3, 0.5, 0.7, 0.9], 0.4, 16, 7))
    np.testing.assert_array_equal(fill_in(counts, [], 0, 2, 7), [counts, counts])


def test_more_doubt_widens_the_total():
    counts = np.array([*[1000] * 20, 800, 500, 200])
    sure, unsure = (fill_in(counts, [0.2, 0.5, 0.8], doubt, 200, 0).sum(axis=1).std() for doubt in (0, 0.5))
    assert unsure > 1.3 * sure


@pytest.mark.parametrize(
    ("counts", "most"), [([0] * 40, 3), ([0] * 39 + [1], 100), ([3], 1000), ([1e9] * 30 + [5e8, 1e8, 1e7], 2e9)]
)
def test_extreme_counts_give_no_absurd_draw(counts, most):
    assert fill_in(np.array(counts), [0.01, 0.1, 0.5], 0.3, 16, 0).max() <= most
