import numpy as np
import pytest


def test_table_one_is_corrected(ask):
    summary = ask("drivers", paths=100_000)["summary"]
    assert summary["jacobi_final_largest_seen"] <= summary["jacobi_final_largest"] == pytest.approx(0.110, abs=5e-4)
    for name, value in {"jacobi_final_q95": 0.0858625, "cir_final_q95": 0.0964742, "cir_final_mean": 0.0479191}.items():
        assert summary[name] == pytest.approx(value, abs=4 * summary[f"{name}_se"])
    assert summary["cir_final_q95"] < summary["cir_final_worst"] < summary["cir_final_q99"]


@pytest.mark.parametrize(
    ("keys", "tolerance"),
    [
        ({"across": "speed", "up": "mean", "driver": "jacobi"}, 1e-9),
        ({"across": "jump_sd", "up": "jump_scale", "driver": "linear"}, 0.003),
    ],
)
def test_a_cell_of_the_map_is_the_scenario_at_that_place(ask, keys, tolerance):
    series = ask("endemic", cells=6, **keys)["series"]
    there = {keys["across"]: series["across"][4], keys["up"]: series["up"][3]}
    summary = ask("endemic", cells=4, **keys, **there)["summary"]
    assert series["probability"][3][4] == pytest.approx(summary["probability"], abs=tolerance)
    assert (series["variance_damping"][3][4] > 0) == (summary["stationary_variance"] is not None)


def test_only_the_lasting_reduction_counts(ask):
    lasting = ask("endemic", phi="measures", measures="Kept:3::40,Lifted:0:50:90", mean=0.5, driver="linear")
    assert lasting["summary"]["probability"] == pytest.approx(
        ask("endemic", mean=0.3, driver="linear")["summary"]["probability"]
    )
    assert ask("endemic", phi="exponential")["summary"]["probability"] == 0


def test_a_term_moves_its_keys_and_holds_the_other_terms(client):
    before = client.post("/_epifan/show/endemic", json={"values": {"fatality": 0.05}, "before": {}}).json["values"]
    moved = {"values": before | {"infectious_days": 8.125}, "before": before}
    after = client.post("/_epifan/show/endemic", json=moved).json["values"]
    assert after["recovery"] + after["fatality"] == pytest.approx(1 / 8.125)
    assert (after["infectious_days"], after["death_share"], after["waning"]) == (8.125, 0.2, before["waning"])


@pytest.mark.parametrize(
    ("keys", "word"),
    [
        ({"mean": 0.3, "volatility": 1}, "Yes"),
        ({"mean": 0.19, "volatility": 0.2}, "No"),
        ({"mean": 0.5, "waning": 0, "mortality": 0}, "No"),
    ],
)
def test_the_answer_follows_the_growth_rate_and_not_the_share_of_the_time(client, ask, keys, word):
    assert ask("endemic", **keys)["summary"]["persists"] == (word == "Yes")
    shown = client.post("/_epifan/show/endemic", json={"values": keys, "before": {}}).json
    assert shown["display"]["answer"].startswith(word)


def test_the_line_on_the_map_is_where_the_scenario_stops_persisting(ask):
    series = ask("endemic", across="mean", up="volatility")["series"]
    for row in (5, 30):
        mean = float(np.interp(0, series["growth_rate"][row], series["across"]))
        there = ask("endemic", cells=4, mean=mean, volatility=series["up"][row])["summary"]
        assert there["growth_rate"] == pytest.approx(0, abs=3e-4)
