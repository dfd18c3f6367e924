"""The long-run growth rate against a plain simulation of the linearised epidemic."""

import numpy as np
import pytest

from engine.analytic.growth import growth
from engine.drivers import DRIVERS, Jumps
from engine.seird import Rates

RATES = Rates(incubation=0.3, recovery=0.15, fatality=0.02, mortality=0.001, waning=0)


def simulated_growth(driver, left, paths=3000, days=240, step=0.02):
    """Euler steps for P and Heun's for (E, I). The first quarter is left out, while the start is forgotten."""
    rng, (linear, quadratic), jumps = np.random.default_rng(5), driver.noise, driver.jumps
    latent, leaving = RATES.incubation + RATES.mortality, RATES.recovery + RATES.fatality + RATES.mortality
    rate, state, logs = np.full(paths, driver.mean), np.full((2, paths), 0.5), np.zeros(paths)

    def flow(state):
        return np.array([left * rate * state[1] - latent * state[0], RATES.incubation * state[0] - leaving * state[1]])

    for time in np.arange(0, days, step):
        spread = np.sqrt(np.maximum((linear + quadratic * rate) * rate, 0) * step)
        rate = (
            rate + (driver.speed * (driver.mean - rate) - jumps.drift * rate) * step + spread * rng.normal(size=paths)
        )
        struck = rng.random(paths) < jumps.rate * step
        rate[struck] *= 1 + jumps.scale * np.expm1(rng.normal(jumps.mean, jumps.sd, struck.sum()))
        rate = np.clip(rate, 0, driver.cap)
        state = state + step * (flow(state) + flow(state + step * flow(state))) / 2
        logs += np.log(state.sum(axis=0)) * (time >= days / 4)
        state /= state.sum(axis=0)
    rates = logs / (0.75 * days)
    return rates.mean(), rates.std() / np.sqrt(paths)


@pytest.mark.parametrize(
    ("kind", "keys"),
    [
        ("cir", {"volatility": 0.3}),
        ("jacobi", {"volatility": 0.6, "cap": 0.7}),
        ("linear", {"volatility": 0.6, "jumps": Jumps(0.8, 0.2, 0.1, 0.6)}),
    ],
)
def test_the_rate_is_that_of_a_simulation_and_below_the_steady_one(kind, keys):
    driver = DRIVERS[kind](speed=0.3, mean=0.3, start=0.3, **{"cap": np.inf} | keys)
    expected, error = simulated_growth(driver, 0.8)
    assert growth(driver, 0.8, RATES).rate == pytest.approx(expected, abs=4 * error)
    steady = np.linalg.eigvals([[-0.301, 0.24], [0.3, -0.171]]).max()
    assert expected < steady - 8 * error
