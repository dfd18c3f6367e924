"""Over many seeds, a 95% margin covers the exact value about 95% of the time."""

import numpy as np
import pytest
from scipy.optimize import brentq
from scipy.stats import binom

from engine.analytic.pressure_law.law import PressureLaw
from engine.si import infected_share, pressure_to_reach
from service.views import VIEWS

pytestmark = pytest.mark.usefixtures("no_second_start")
SEEDS = range(400)
# With a true coverage of 95%, the count lies outside these once in 2,000 tries.
FEWEST, MOST = binom.interval(0.9995, len(SEEDS), 0.95)


def summaries(name, **keys):
    view = VIEWS[name]
    return [view.compute(view.scenario.parse(keys | {"seed": seed})).summary for seed in SEEDS]


def assert_covers(found, name, exact):
    covered = sum(abs(each[name] - exact) <= 1.96 * each[f"{name}_se"] for each in found)
    assert FEWEST <= covered <= MOST, name


@pytest.mark.parametrize("keys", [{}, {"driver": "jacobi", "decay": 0.2, "horizon": 20}])
def test_spread_against_the_inverted_transform(keys):
    scenario = VIEWS["spread"].scenario.parse(keys)
    driver, phi = scenario.build_driver(), scenario.build_intervention()

    def chance_of_passing(pressure):
        return PressureLaw(driver, phi).tail(scenario.horizon, pressure).probability

    found = summaries("spread", **keys)
    for level in (5, 50, 95):
        simulated = pressure_to_reach(found[0][f"size_q{level:02}"], scenario.infected)
        pressure = brentq(
            lambda at, level=level: chance_of_passing(at) - 1 + level / 100, 0.9 * simulated, 1.1 * simulated
        )
        assert_covers(found, f"size_q{level:02}", float(infected_share(np.array(pressure), scenario.infected)))


def test_spreads_mean_against_a_closed_form():
    """So few are infected that the share is I₀·e^H, and CIR's E[e^H] has a closed form."""
    speed, mean, volatility, horizon, infected = 0.5, 0.3, 0.2, 10, 1e-9
    root = np.sqrt(speed**2 - 2 * volatility**2)
    growth = np.expm1(root * horizon)
    below = (root + speed) * growth + 2 * root
    factor = (2 * root * np.exp((root + speed) * horizon / 2) / below) ** (2 * speed * mean / volatility**2)
    found = summaries("spread", phi="none", volatility=volatility, horizon=horizon, infected=infected, paths=2000)
    assert_covers(found, "size_mean", infected * factor * np.exp(2 * growth / below * mean))


def test_risks_simulated_chance_against_its_exact_one():
    found = summaries("risk")
    covered = sum(each["simulated_low"] <= each["probability"] <= each["simulated_high"] for each in found)
    assert found[0]["method"] == "exact"
    assert FEWEST <= covered <= MOST


def test_outbreak_against_all_the_seeds_together():
    """It has no exact values. The 400 runs together have a twentieth of one run's error."""
    found = summaries("outbreak", paths=512, horizon=200, measures="")
    for name in ("over_capacity", "deaths_mean", "deaths_q50", "peak_beds_q50"):
        assert_covers(found, name, np.mean([each[name] for each in found]))
