"""Rates as counts: hand-worked conversions, and the scale behind simulated Poisson counts."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from engine.inference.rates import Scale, scale_of

PERCENT = Scale(whole=100, per_odds=2000, period=7)


def simulated_percentages(count_at_the_top, seed, weeks=260):
    """A yearly wave up to odds of 1 to 20, where the mean count is `count_at_the_top`."""
    shape = np.exp(np.cos(2 * np.pi * np.arange(weeks) / 52) - 1)
    counts = np.random.default_rng(seed).poisson(count_at_the_top * shape)
    return 100 * counts / (counts + 20 * count_at_the_top)


def test_counts_are_in_proportion_to_the_odds():
    np.testing.assert_allclose(PERCENT.to_counts(np.array([0, 20, 50, 75, np.nan])), [0, 500, 2000, 6000, np.nan])


@pytest.mark.parametrize("period", [1, 7])
@pytest.mark.parametrize("whole", [1, 100, 100_000])
def test_a_rate_comes_back_from_its_counts(whole, period):
    scale = Scale(whole=whole, per_odds=350, period=period)
    rates = whole * np.array([0, 1e-7, 0.02, 0.5, 0.998])
    np.testing.assert_allclose(scale.from_counts(scale.to_counts(rates), days=period), rates, rtol=1e-12)


def test_a_total_over_several_days_gives_their_mean_rate():
    daily = PERCENT._replace(period=1)
    # A rate of 20% is 500 counts a day.
    np.testing.assert_allclose(daily.from_counts(np.array([3500, 2500]), days=np.array([7, 5])), 20)


def test_no_count_gives_a_rate_beyond_everyone():
    rates = PERCENT.from_counts(np.append(0, np.logspace(-3, 15, 50)))
    assert rates.min() == 0
    assert rates.max() <= 100
    assert (np.diff(rates) > 0).all()


def test_everyone_is_a_finite_count_and_a_negative_rate_stays_negative():
    np.testing.assert_allclose(PERCENT.to_counts(np.array([100, -5])), [999 * 2000, -100])


def test_counts_are_left_alone_and_only_they_are_published_whole():
    counts = np.array([0.4, 12.6])
    np.testing.assert_array_equal(Scale().to_counts(counts), counts)
    np.testing.assert_array_equal(Scale().from_counts(counts), counts)
    np.testing.assert_array_equal(Scale().as_published(counts), [0, 13])
    np.testing.assert_allclose(PERCENT.as_published(counts), 100 * counts / (counts + 2000))


@pytest.mark.parametrize("weeks", [4, 30, 260])
@pytest.mark.parametrize("whole", [1, 1000, 100_000])
def test_the_same_rates_in_another_unit_stand_for_the_same_counts(whole, weeks):
    percentages = simulated_percentages(1000, seed=1, weeks=weeks)
    rates = percentages * whole / 100
    expected = scale_of(percentages, 100, 7).to_counts(percentages)
    np.testing.assert_allclose(scale_of(rates, whole, 7).to_counts(rates), expected, rtol=1e-9)


@pytest.mark.parametrize("count_at_the_top", [400, 1000, 3000])
def test_the_scale_is_recovered_from_poisson_noise(count_at_the_top):
    # One series tells its noise to about a sixth, so the mean of 40 tells it to under 3%.
    found = [scale_of(simulated_percentages(count_at_the_top, seed), 100, 7).per_odds for seed in range(40)]
    assert np.mean(found) == pytest.approx(20 * count_at_the_top, rel=0.1)


@pytest.mark.parametrize(
    ("rates", "count"),
    [
        pytest.param(np.full(30, 20.0), 5000, id="no noise"),
        pytest.param(np.tile([20.0, 1.0], 15), 200, id="all noise"),
        pytest.param(np.array([5.0, 10.0, 20.0]), 1000, id="too short to tell"),
    ],
)
def test_a_high_week_stands_for_a_count_within_bounds(rates, count):
    assert scale_of(rates, 100, 7).to_counts(np.array(20.0)) == pytest.approx(count)


def test_missing_weeks_and_those_over_five_years_old_do_not_change_the_scale():
    recent = simulated_percentages(1000, seed=2)
    longer = np.concatenate([np.tile([1.0, 60.0], 50), np.insert(recent, [40, 41, 200], np.nan)])
    assert scale_of(longer, 100, 7) == scale_of(recent, 100, 7)


@given(st.lists(st.just(0.0) | st.just(np.nan) | st.floats(1e-9, 100), min_size=1, max_size=80))
def test_any_percentages_have_a_finite_and_positive_scale(percentages):
    assert 0 < scale_of(np.array(percentages), 100, 7).per_odds < np.inf
