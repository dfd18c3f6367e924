"""The pooled method as shipped: what its futures must do on simulated series whose course is known."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import assume, example, given
from hypothesis import strategies as st
from scipy.integrate import simpson

from benchmarks.forecasts.simulated import simulate
from engine.inference.pooled.features import WEEKS_AHEAD
from engine.inference.pooled.futures import FUTURES, Outlook, Series
from engine.inference.pooled.network import FITTED, load_fitted
from engine.inference.reports import FEWEST_REPORTS, read_reports

SEED = 1
VAST = 1e13
FEWEST_DAYS = 10  # that are ever forecast from
CLIMB = [824, 1266, 1769, 2376]


def series_of(counts, period=7, population=VAST):
    reports = read_reports(np.array(counts, float), period, trust_the_last=True)
    return Series(versions=[reports], last_day=None, provisional=False, population=population, usual_share=0.25)


def batch_of(counts, period=7, population=VAST):
    return Outlook(series_of(counts, period, population), SEED).batch(SEED)


def after_lower_waves(years, weeks_late=0):
    """Simulated yearly waves that peak at 1,000, and then a rise into CLIMB, which ends so late after their peak."""
    weeks = np.arange(-52 * years - 20, -6) + weeks_late
    from_the_peak = (weeks + 26) % 52 - 26
    earlier = 40 + 960 * np.exp(-((from_the_peak / 4) ** 2) / 2) * (weeks < -26)
    return [*np.random.default_rng(2).poisson(earlier), 110, 240, 470, *CLIMB]


def falls_short(reason):
    return pytest.mark.xfail(reason=reason, raises=AssertionError, strict=True)


@pytest.mark.parametrize(
    "counts",
    [
        pytest.param(CLIMB, id="alone"),
        pytest.param(after_lower_waves(years=1), id="after one year"),
        pytest.param(after_lower_waves(years=3), id="after three years"),
        pytest.param(after_lower_waves(years=3, weeks_late=-6), id="earlier than in other years"),
        pytest.param(after_lower_waves(years=3, weeks_late=6), id="later than in other years"),
    ],
)
def test_a_wave_that_climbs_past_its_record_keeps_rising(counts):
    reported = batch_of(counts).reported(4)
    assert np.median(reported[0]) > CLIMB[-1]
    assert np.quantile(reported[3], 0.95) > 1.5 * CLIMB[-1]


@pytest.mark.parametrize(
    "counts",
    [
        pytest.param(CLIMB, id="alone"),
        pytest.param(after_lower_waves(years=3, weeks_late=-6), id="earlier than in other years"),
        pytest.param(after_lower_waves(years=3), id="when other years peaked"),
    ],
)
def test_a_record_wave_may_well_double_within_four_weeks(counts):
    # That takes 19% a week, and it has just grown by 34%.
    assert np.quantile(batch_of(counts).reported(4)[3], 0.95) > 2 * CLIMB[-1]


@pytest.mark.parametrize(
    ("last_weeks", "share"),
    [([82, 127, 177, 238], 0), ([*CLIMB, 2900, 2700, 2100, 1700], 0), (CLIMB, 0.5)],
    ids=["below the record", "past it but falling", "far past it and rising"],
)
def test_futures_forget_earlier_years_only_in_a_wave_that_grows_past_them(last_weeks, share):
    counts = [*after_lower_waves(years=3)[:-7], *last_weeks]
    assert Outlook(series_of(counts), SEED).share_forgetting == share


def test_the_ranges_hold_as_often_as_they_say_on_simulated_series_that_the_fit_never_saw():
    generator = np.random.default_rng(3)
    weeks = 8
    ranks = []
    for counts in simulate(series=600, weeks=180, seed=987_654):
        end = generator.integers(12, len(counts) - weeks)
        # Any range holds a run of zeros.
        if counts[end - 4 : end].mean() < 10:
            continue
        reported = np.round(batch_of(counts[:end]).reported(weeks))
        observed = counts[end : end + weeks, None]
        ranks.append((reported < observed).mean(axis=1) + (reported == observed).mean(axis=1) / 2)
    assert len(ranks) > 400
    from_the_median = np.abs(np.array(ranks) - 0.5)
    # A standard error is about 0.015. The margins also allow for ranges that are a little wide on simulated series.
    assert np.mean(from_the_median < 0.45) == pytest.approx(0.9, abs=0.05)
    assert np.mean(from_the_median < 0.25) == pytest.approx(0.5, abs=0.09)
    assert np.mean(ranks) == pytest.approx(0.5, abs=0.05)


@pytest.mark.parametrize(
    ("weekly", "period"),
    [(50, 7), (5000, 7), pytest.param(5000, 1, marks=falls_short("The filter takes the last days' noise for a trend"))],
)
def test_a_steady_series_stays_steady(weekly, period):
    counts = np.random.default_rng(4).poisson(weekly * period / 7, 80 * 7 // period)
    reported = batch_of(counts, period).reported(13)
    np.testing.assert_allclose(np.median(reported, axis=1), weekly, rtol=0.1)
    assert np.quantile(reported[:4], 0.05, axis=1).min() > weekly / 2
    assert np.quantile(reported[:4], 0.95, axis=1).max() < weekly * 2


def test_the_same_seed_gives_the_same_futures():
    first = batch_of(CLIMB).reported()
    # So many others come between that the first one's luck has to be drawn again.
    outlook = Outlook(series_of(CLIMB), SEED)
    for number in range(1, 12):
        outlook.batch(SEED, number)
    np.testing.assert_array_equal(batch_of(CLIMB).reported(), first)


@pytest.mark.parametrize(("seed", "number"), [(SEED + 1, 0), (SEED, 1)])
def test_another_seed_or_batch_gives_other_futures_of_the_same_forecast(seed, number):
    outlook = Outlook(series_of(CLIMB), SEED)
    first = outlook.batch(SEED).reported(4)
    other = outlook.batch(seed, number).reported(4)
    assert np.mean(first == other) < 0.01
    levels = [0.1, 0.5, 0.9]
    np.testing.assert_allclose(np.quantile(other, levels, axis=1), np.quantile(first, levels, axis=1), rtol=0.06)


def test_asking_for_fewer_weeks_and_futures_gives_the_first_of_them():
    batch = batch_of(CLIMB)
    np.testing.assert_array_equal(batch.reported(weeks=3, futures=100), batch.reported()[:3, :100])


@pytest.mark.parametrize("population", [10_000, 50_000])
def test_totals_stay_within_the_population(population):
    without_a_limit = batch_of(CLIMB)
    assert np.median(without_a_limit.ahead.sum(axis=0)) > population
    batch = batch_of(CLIMB, population=population)
    assert batch.ahead.sum(axis=0).max() + sum(CLIMB) <= population
    assert batch.reported().sum(axis=0).max() <= population


COUNTS = st.just(0) | st.just(np.nan) | st.integers(0, 20) | st.integers(0, 10**9)


@given(
    counts=st.lists(COUNTS, min_size=3, max_size=120),
    period=st.sampled_from([1, 7]),
    population=st.sampled_from([100, VAST]),
)
@example(counts=[0, 0, 0], period=7, population=VAST)
@example(counts=[0] * 300, period=7, population=100)
@example(counts=[0] * 30, period=1, population=VAST)
@example(counts=[0] * 60 + [10**9], period=7, population=VAST)
@example(counts=[1, 1000, 10**6, 10**9], period=7, population=VAST)
@example(counts=[10**9] * 60, period=7, population=100)
@example(counts=[5, 50, 500] + [np.nan] * 8, period=7, population=VAST)
def test_any_series_has_finite_futures_that_are_not_negative(counts, period, population):
    assume(np.isfinite(counts).any())
    assume(len(counts) * period >= FEWEST_DAYS)
    series = series_of(counts, period, population)
    assume(len(series.versions[0].totals) >= FEWEST_REPORTS)
    batch = Outlook(series, SEED).batch(SEED)
    assert batch.reported().shape == (WEEKS_AHEAD, FUTURES)
    for values in (batch.expected, batch.reported(), batch.pace(np.arange(7 * WEEKS_AHEAD + 1))):
        assert np.isfinite(values).all()
        assert values.min() >= 0


@pytest.mark.parametrize("growth", [-0.1, 0, 0.1])
def test_the_pace_behind_exponential_weekly_totals_is_that_exponential(growth):
    days = np.arange(7 * WEEKS_AHEAD + 1)
    of_each_week = 7 * np.arange(-2, WEEKS_AHEAD)[:, None] + np.linspace(0, 7, 29)
    totals = simpson(100 * np.exp(growth * of_each_week), x=of_each_week)
    batch = replace(batch_of(CLIMB), expected=totals[:, None])
    np.testing.assert_allclose(batch.pace(days)[:, 0], 100 * np.exp(growth * days), rtol=1e-3)


def test_the_pace_adds_up_to_each_weeks_expected_count():
    batch = batch_of(after_lower_waves(years=3))
    days = np.linspace(0, 7, 15)
    totals = np.array([simpson(batch.pace(7 * week + days), x=days, axis=0) for week in range(WEEKS_AHEAD)])
    # The correction for a week's bend is of second order, so the few futures that turn sharply miss by more.
    misses = np.abs(totals / batch.ahead - 1)
    assert np.median(misses) < 0.001
    assert np.quantile(misses, 0.99) < 0.01
    np.testing.assert_allclose(totals, batch.ahead, rtol=0.03, atol=0.5)


def test_the_shipped_model_is_under_two_megabytes():
    assert FITTED.stat().st_size < 2_000_000


def test_the_shipped_model_survives_saving_and_loading(tmp_path):
    shipped = load_fitted()
    shipped.save(tmp_path / "copy.npz")
    copy = load_fitted(tmp_path / "copy.npz")
    np.testing.assert_equal(copy, shipped)
    np.testing.assert_array_equal(Outlook(series_of(CLIMB), SEED, copy).batch(SEED).expected, batch_of(CLIMB).expected)
