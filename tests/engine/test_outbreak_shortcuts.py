"""What Outbreak does to save work must not show in its results."""

from dataclasses import replace

import numpy as np
import pytest

from engine.drivers import Jumps, Linear
from engine.outbreak import transmission
from engine.outbreak.blocks import LANES
from engine.outbreak.futures import replay
from engine.seird import Rates
from engine.simulation.estimates import mean_estimate
from tests.engine.test_community import UNEVEN, in_community
from tests.engine.test_outbreak import NOISY, outcomes

DRIVER = Linear(speed=0.05, mean=0.4, volatility=0.08, start=0.4)
USUAL = replace(NOISY, drivers=((0, DRIVER),), rates=Rates(0.2, 0.199, 0.001), days=365)


@pytest.mark.parametrize("mean", [0.32, 0.4, 0.6])
def test_a_longer_step_errs_by_under_a_quarter_of_the_standard_error(mean):
    fine = replace(USUAL, drivers=((0, replace(DRIVER, mean=mean, start=mean)),))
    sampled = replace(fine, futures=2000)
    assert sampled.step == 2 * fine.step
    vars(fine)["step"] = 1 / 16
    found = outcomes(sampled, 2000)
    expected = outcomes(fine, 2000)
    for name in ("peak", "peak_beds", "cases", "deaths"):
        value, error = mean_estimate(expected[name])
        assert found[name].mean() == pytest.approx(value, abs=error / 4)


def test_the_step_stays_short_with_little_noise_many_futures_or_whole_people():
    sampled = replace(USUAL, futures=2000)
    calm = replace(sampled, drivers=((0, replace(DRIVER, volatility=0.01)),))
    others = (calm, sampled.without_noise(), replace(sampled, futures=50_000), in_community(sampled, people=1000))
    assert {each.step for each in others} == {USUAL.step}
    assert replace(sampled, futures=100).step == sampled.step


@pytest.mark.parametrize(("speed", "volatility"), [(0.05, 0.08), (0.1, 0.22), (0.01, 0.05)])
def test_a_slow_driver_drawn_daily_gives_the_futures_of_one_drawn_twice_a_day(speed, volatility):
    daily = replace(USUAL, drivers=((0, replace(DRIVER, speed=speed, volatility=volatility)),), futures=2000)
    finer = replace(daily)
    vars(finer)["driver_step"] = 0.5
    assert (daily.driver_step, daily.step) == (1, finer.step)
    found = outcomes(daily, 2000)
    expected = outcomes(finer, 2000)
    for name in ("peak", "peak_beds", "cases", "deaths"):
        value, error = mean_estimate(expected[name])
        assert found[name].mean() == pytest.approx(value, abs=error / 4)
        assert found[name].std() == pytest.approx(expected[name].std(), rel=0.005)
        assert np.corrcoef(found[name], expected[name])[0, 1] > 0.995


def test_a_fast_or_jumping_driver_and_whole_people_keep_the_short_step_of_the_driver():
    sampled = replace(USUAL, futures=2000)
    quick = [replace(DRIVER, speed=0.2), replace(DRIVER, volatility=0.5), replace(DRIVER, jumps=Jumps(0.1, 0.2, 0.1))]
    others = [replace(sampled, drivers=((0, each),)) for each in quick] + [in_community(sampled, people=1000), USUAL]
    assert {each.driver_step for each in others} == {0.5}


@pytest.mark.parametrize("parts", [{}, {"ages": UNEVEN}, {"ages": UNEVEN, "people": 20_000}])
def test_a_future_is_the_same_in_a_narrow_block_and_in_a_replay(parts):
    epidemic = in_community(replace(NOISY, days=100), doubts=(0.1, 0.1, 0.5), **parts)
    wide = outcomes(epidemic, 2 * LANES)
    narrow = outcomes(epidemic, LANES + 5)
    assert all(np.array_equal(values, wide[name][: LANES + 5]) for name, values in narrow.items())
    paths = [400, 3, 257]
    assert replay(epidemic, 1, paths)["beds"].max() > 0
    assert replay(epidemic, 1, paths)["cases"].sum(axis=1) == pytest.approx(wide["cases"][paths], rel=1e-5)


def test_kept_normals_give_the_driver_that_fresh_ones_do(monkeypatch):
    def drawn(speed):
        drivers = ((0, replace(DRIVER, speed=speed)), (20, replace(DRIVER, mean=0.2)))
        return transmission.draw_driver(drivers, 0.5, 50, 0.0, 9, LANES)[0]

    drawn(0.06)
    kept = drawn(0.07)
    monkeypatch.setattr(transmission, "_KEPT_STEPS", 0)
    assert drawn(0.07) is not kept
    np.testing.assert_array_equal(drawn(0.07), kept)
