"""The game's last words agree with its table, whatever the luck and the play."""

import itertools
import re

import numpy as np
import pytest

from pages.game.ending import Score, against_the_rule
from service.runs import game

ROWS = {"deaths": "Deaths", "days short of beds": "Days without enough beds", "burden": "Burden"}
STYLES = {
    "nothing": [0] * 40,
    "light": [15] * 40,
    "steady": [35] * 40,
    "firmest": [70] * 40,
    "late": [0] * 14 + [70] * 10 + [0] * 16,
    "early only": [60] * 12 + [0] * 28,
    "on and off": [0, 0, 0, 0, 50, 50, 50, 0] * 5,
}


def played(client, seed, cuts):
    reply = client.post("/_epifan/game", data={"seed": seed, "cuts": ",".join(map(str, cuts))}).json
    return reply["answer"], {heading.split("\n")[0]: cells for heading, *cells in reply["tables"]["scores"]["rows"]}


def claims(answer):
    """The counts on which it says that the player did better, and worse."""
    verdict = answer.split(". ")[0]
    first, _, worse = verdict.partition("worse")
    _, _, better = first.partition("better")
    return {name for name in ROWS if name in better}, {name for name in ROWS if name in worse}


def test_few_deaths_for_much_burden_are_a_trade_off(client):
    answer, table = played(client, 771, STYLES["firmest"])
    assert table["Deaths"][:2] == ["6", "2,200"]
    assert answer.startswith("It is a trade-off: you did better than Plan's rule on deaths, and worse on burden.")


@pytest.mark.parametrize("signs", list(itertools.product((-1, 0, 1), repeat=3)), ids=str)
def test_every_mix_of_better_and_worse_is_told(signs):
    deaths, days, burden = signs
    answer = against_the_rule(Score(1000 + 500 * deaths, 5 + 5 * days, 50 + 20 * burden), Score(1000, 5, 50))
    better, worse = claims(answer)
    assert better == {name for name, sign in zip(ROWS, signs, strict=True) if sign < 0}
    assert worse == {name for name, sign in zip(ROWS, signs, strict=True) if sign > 0}
    openings = {(1, 1): "It is a trade-off", (1, 0): "You beat", (0, 1): "Plan's rule beat", (0, 0): "It is a draw"}
    assert answer.startswith(openings[bool(better), bool(worse)])


@pytest.mark.parametrize("style", STYLES)
def test_the_sentence_agrees_with_the_table(client, style):
    for seed in range(765, 777):
        answer, table = played(client, seed, STYLES[style])
        better, worse = claims(answer)
        for name, heading in ROWS.items():
            own, rule, _ = (int(cell.replace(",", "")) for cell in table[heading])
            slack = {"deaths": 0.05 * max(own, rule), "burden": 2}.get(name, 0)
            assert (name in better, name in worse) == (own < rule - slack, own > rule + slack), answer
        records = re.findall(r"had (\S+) deaths? and (?:kept|ran out of beds for (\d+)).*?burden of (\d+)", answer)
        for column in (0, 1):
            deaths, days, burden = records[column]
            assert [deaths, days or "0", burden] == [table[heading][column] for heading in ROWS.values()]
            assert bool(days) == (int(table["Most beds in use"][column].replace(",", "")) > game.BEDS)


def test_luck_is_the_epidemics_rank_among_other_games_however_it_is_played(client):
    peaks = {seed: game.by_rule(seed, "").beds.max() for seed in range(1000, 1200)}
    ranked = sorted(peaks, key=peaks.get)
    for place, words in ((20, "You were lucky"), (100, "Your luck was ordinary"), (180, "You were unlucky")):
        told = {played(client, ranked[place], STYLES[style])[0].partition(words)[2] for style in ("late", "firmest")}
        (luck,) = told
        # Three standard errors of a rank among 200 games.
        assert int(re.search(r"(\d+) in 100", luck)[1]) == pytest.approx(100 - place / 2, abs=11)


def test_the_same_play_on_other_luck_holds_as_often_as_in_other_games(client):
    cuts = [cut / 100 for cut in STYLES["light"]]
    held = np.mean([game.steered(seed, cuts).beds.max() <= game.BEDS for seed in range(1000, 1150)])
    own, rule, _ = played(client, 7, STYLES["light"])[1]["Games in which the beds would hold"]
    assert int(own.split()[0]) == pytest.approx(100 * held, abs=12)
    assert int(rule.split()[0]) >= 94
