"""The game shows only the past, and scores everyone on one future."""

from dataclasses import replace

import numpy as np
import pytest
from scipy.integrate import solve_ivp

from service.runs import game


def test_what_is_seen_does_not_depend_on_later_moves_and_no_cut_is_doing_nothing():
    short, long = game.steered(7, [0.1, 0.3]), game.steered(7, [0.1, 0.3, 0.7, 0.7])
    assert len(short.beds) == 15
    assert short.beds == pytest.approx(long.beds[:15], rel=1e-6)
    assert game.steered(7, [0.0] * game.WEEKS).beds == pytest.approx(game.by_rule(7, "").beds, rel=1e-6)
    assert game.by_rule(8, "").beds.max() != game.by_rule(7, "").beds.max()


def test_a_steered_future_follows_the_equations():
    cuts, scenario = [0.0] * 6 + [0.6] * 4 + [0.2] * 30, game.PLANNED.scenario
    # The game draws its one future at the shorter step, which many futures would not need.
    luck = replace(scenario.build_epidemic(), futures=None).luck(7, 0)
    driver = luck.driver[:, 0] * luck.scale[0]
    days, leaving = np.linspace(0, 280, len(driver)), scenario.recovery + scenario.fatality

    def flow(day, state):
        well, latent, ill, beds = state
        new = np.interp(day, days, driver) * (1 - cuts[min(int(day // 7), 39)]) * well * ill
        onset = scenario.incubation * latent
        return -new, new - onset, onset - leaving * ill, scenario.bed_share * leaving * ill - beds / scenario.stay

    start = [1 - scenario.infected - scenario.exposed, scenario.exposed, scenario.infected, 0]
    twin = solve_ivp(flow, (0, 280), start, t_eval=np.arange(281), max_step=0.25).y[3] * scenario.population
    course = game.steered(7, cuts)
    assert course.beds == pytest.approx(twin, abs=0.005 * twin.max())
    assert course.cut.sum() == pytest.approx(7 * sum(cuts))


def test_the_end_sets_the_player_beside_the_rule_and_doing_nothing(client):
    def play(cuts, seed="7"):
        return client.post("/_epifan/game", data={"seed": seed, "cuts": cuts}).json

    assert play("0,20")["tables"] == {}
    table = play(",".join(["0"] * game.WEEKS))["tables"]["scores"]
    assert table["columns"] == ["", "You", "Plan's rule", "Doing nothing"]
    assert [row[1] for row in table["rows"]] == [row[3] for row in table["rows"]]
    assert (play("71")["key"], play("", "-1")["key"], play(",".join(["0"] * 41))["key"]) == ("cuts", "seed", "cuts")
