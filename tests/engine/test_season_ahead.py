"""The season's highest week, total and earlier record, against cases worked by hand."""

import numpy as np
import pytest

from engine.inference.forecast import HUB_LEVELS
from engine.inference.season_ahead import earlier_record, season_ahead

EARLIER_WAVE = [10, 20, 60, 200, 500, 300, 120, 50, 20, 10, 5, 2, 5]


def ahead_of(*futures):
    return season_ahead(np.array(futures, float).T)


def record_of(*weeks):
    return earlier_record(np.array(weeks, float))


def test_the_highest_week_and_the_total_are_those_of_whole_futures():
    # Every week's median is 2, yet no future stays that low.
    season = ahead_of([10, 1, 2], [2, 20, 1], [1, 2, 30])
    lowest_middle_and_highest = np.isin(HUB_LEVELS, [0.01, 0.5, 0.99])
    assert season.highest_week_quantiles[lowest_middle_and_highest].tolist() == [10, 20, 30]
    assert season.total_quantiles[lowest_middle_and_highest].tolist() == [13, 23, 33]


def test_evenly_spread_futures_give_each_level_its_own_quantile():
    sizes = np.random.default_rng(1).permutation(1001)
    season = season_ahead(np.outer([1, 3, 2], sizes))
    np.testing.assert_allclose(season.highest_week_quantiles, 3000 * HUB_LEVELS)
    np.testing.assert_allclose(season.total_quantiles, 6000 * HUB_LEVELS)


def test_a_weeks_chance_is_the_share_of_futures_that_peak_in_it():
    season = ahead_of([9, 1, 1], [1, 1, 5], [1, 2, 3], [0, 0, 700])
    np.testing.assert_allclose(season.highest_week_chance, [0.25, 0, 0.75])


def test_weeks_that_tie_share_the_chance():
    season = ahead_of([4, 4, 1], [0, 0, 0], [1, 2, 3])
    np.testing.assert_allclose(season.highest_week_chance, [5 / 18, 5 / 18, 8 / 18])


def test_a_single_week_is_the_highest_and_the_total():
    season = ahead_of([3], [8], [5])
    assert season.highest_week_chance.tolist() == [1]
    np.testing.assert_array_equal(season.highest_week_quantiles, season.total_quantiles)


@pytest.mark.parametrize("present_wave", [[20, 80], [20, 80, 400, 900], [20, 400, 900, 400, 100]])
def test_the_present_wave_is_no_part_of_the_earlier_record(present_wave):
    assert record_of(*EARLIER_WAVE, *present_wave) == 500


def test_one_weeks_dip_does_not_start_a_new_wave():
    assert record_of(*EARLIER_WAVE, 50, 300, 900, 0, 1100) == 500


def test_a_wave_that_has_died_down_becomes_the_record():
    assert record_of(*EARLIER_WAVE, 50, 900, 50, 1, 1, 1) == 900


def test_the_present_wave_began_within_half_a_year():
    # The lowest weeks of all come before the peak of 900, but too long ago.
    assert record_of(*EARLIER_WAVE, 900, *[100] * 25, 40, 40, 40, 300, 1200) == 900


def test_missing_weeks_are_passed_over():
    assert record_of(np.nan, *EARLIER_WAVE, np.nan, 80, 900, np.nan) == 500


@pytest.mark.parametrize(
    "weeks",
    [
        pytest.param([], id="no weeks"),
        pytest.param([np.nan] * 20, id="all missing"),
        pytest.param([80, 70, 60, 50, 40, 30, 20, 10], id="eight weeks"),
        pytest.param(range(1, 20), id="a first wave"),
        pytest.param([50, 20, 5, 2, 5, *range(10, 200, 20)], id="an early low"),
    ],
)
def test_there_is_no_record_without_eight_weeks_before_the_wave(weeks):
    assert np.isnan(record_of(*weeks))
