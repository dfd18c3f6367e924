import numpy as np
import pytest


def chance(ask, percent, **keys):
    """Of running out of beds in Outbreak, under Plan's defaults and a measure begun now."""
    keys = {"infected": 0.0005, "horizon": 240, "measures": f"New:0::{round(percent)}", "paths": 2048} | keys
    return ask("outbreak", **keys)["summary"]["over_capacity"]


def test_the_recommendation_is_enough_and_the_frontier_is_the_lightest(ask):
    reply = ask("plan", weeks=2)
    summary, lightest = reply["summary"], 100 * reply["series"]["frontier"][0]
    assert chance(ask, lightest) <= 0.05 < chance(ask, lightest - 1)
    assert summary["confirmed_chance"] <= 0.05
    assert chance(ask, 100 * summary["reduction"], seed=99, paths=20_000) < 0.055
    calm = 100 * summary["reduction_no_noise"]
    assert (chance(ask, calm, volatility=0, paths=10), chance(ask, calm - 1, volatility=0, paths=10)) == (0, 1)
    assert summary["chance_no_noise"] == pytest.approx(chance(ask, calm))


@pytest.mark.parametrize(
    ("keys", "verdict"), [({"beds": 50_000}, "none_needed"), ({"beds": 1}, "impossible"), ({"duration": 30}, "returns")]
)
def test_plan_says_when_there_is_no_lightest_measure(ask, keys, verdict):
    assert ask("plan", weeks=2, paths=256, **keys)["summary"]["verdict"] == verdict


def test_four_scenarios_are_each_set_against_the_first(ask):
    pins = {"pin.phi": "none", "pin2.phi": "none", "pin3.measures": "Firm:0::70"}
    summary = ask("outbreak", paths=300, **pins)["summary"]
    assert summary["pinned2_difference_deaths_q95"] == summary["pinned2_difference_cases_mean"] == 0
    assert summary["pinned3_difference_deaths_mean"] < summary["difference_deaths_mean"] < 0
    assert summary["difference_cases_mean"] == pytest.approx(summary["cases_mean"] - summary["pinned_cases_mean"])


def test_peaks_are_taken_path_by_path(ask):
    reply = ask("outbreak", phi="none")
    assert reply["summary"]["peak_beds_q50"] > 1.3 * max(reply["series"]["beds_q50"])


@pytest.mark.parametrize(
    ("query", "key"),
    [
        ("start_date=2026-02-30", "start_date"),
        ("measures=a:1:9:50:school", "measures"),
        ("campaigns=a:1:9:50:5", "campaigns"),
        ("triggers=a:beds:10:20:50", "triggers"),
        ("ages=yes&mixing=own", "contacts"),
        ("ages=yes&age_groups=a:50:1:1", "age_groups"),
        ("immune=0.9&exposed=0.2", "immune"),
        ("changes=a:1.5:100::", "changes"),
        ("driver=jacobi&changes=a:9:900::", "changes"),
        ("paths=200000&horizon=3650&mean=20", "paths"),
    ],
)
def test_bad_epidemics_are_refused(client, query, key):
    assert client.get(f"/api/v1/outbreak?{query}").json["key"] == key


def test_the_whole_futures_peak_where_the_summary_says(ask):
    reply = ask("outbreak")
    summary, series = reply["summary"], reply["series"]
    assert max(series["typical_beds"]) == pytest.approx(summary["peak_beds_q50"], rel=0.02)
    assert max(series["bad_beds"]) == pytest.approx(summary["peak_beds_q95"], rel=0.02)
    assert np.mean(np.array(series["peaks_beds"]) > 0.0015) == pytest.approx(summary["over_capacity"], abs=0.01)


def test_the_days_of_the_peak_and_of_running_out_with_no_noise(ask):
    reply = ask("outbreak", volatility=0, phi="none", paths=10)
    beds = np.array(reply["series"]["typical_beds"])
    assert reply["summary"]["peak_day_mean"] == beds.argmax()
    assert reply["summary"]["first_over_day_q50"] == (beds > 0.0015).argmax()


def test_the_planned_rule_holds_on_fresh_futures_and_is_light(ask):
    keys = {"horizon": 540, "reaction": 3, "shortest": 14}
    plan = ask("plan", strategy="triggered", firmest=0.7, **keys)["summary"]
    fresh = ask("outbreak", phi="none", infected=0.0005, triggers=plan["triggers"], paths=20_000, seed=77, **keys)[
        "summary"
    ]
    assert fresh["over_capacity"] <= 0.05
    assert fresh["burden_mean"] == pytest.approx(plan["burden_mean"], rel=0.03)
    assert fresh["burden_mean"] <= 55
    assert (plan["fixed_reduction"], plan["fixed_deaths_mean"] < plan["deaths_mean"]) == (0.42, True)


def test_a_rule_that_only_puts_the_wave_off_says_so(client):
    values = {"strategy": "triggered", "horizon": 90, "paths": 256}
    answer = client.post("/_epifan/show/plan", json={"values": values, "before": {}}).json["display"]["answer"]
    assert "The wave is then not over" in answer


def test_one_case_in_a_school_fizzles_half_the_time_and_the_outbreaks_are_described_apart(ask):
    summary = ask("outbreak", population=800, infected=1 / 800, individuals="yes", phi="none", volatility=0)["summary"]
    assert summary["fizzled"] == pytest.approx(0.5, abs=4 * summary["fizzled_se"])
    assert summary["outbreak_cases_mean"] == pytest.approx(0.797, abs=0.01)


def moved(client, before, **moves):
    before = client.post("/_epifan/show/outbreak", json={"values": before | {"paths": 10}, "before": {}}).json["values"]
    return client.post("/_epifan/show/outbreak", json={"values": before | moves, "before": before}).json["values"]


def test_a_change_to_the_situation_applies_to_every_option_unless_assumptions_are_compared(client):
    kept = {"pin.phi": "none", "pin.stay": 3}
    after = moved(client, kept, r0=3, measures="Schools:1:9:90:school")
    assert (after["pin.mean"], after["pin.ages"], after["pin.stay"], after["pin.phi"]) == (
        after["mean"],
        "yes",
        3,
        "none",
    )
    assert moved(client, kept | {"compare": "assumptions"}, r0=3)["pin.mean"] == 0.4


def test_doubt_is_entered_as_a_range_and_own_tables_start_from_those_in_force(client, ask):
    after = moved(client, {}, r0_high=3)
    assert (after["r0_low"], after["r0"], after["doubt"]) == pytest.approx((2, 2.45, np.log(1.5) / 3.29), rel=1e-3)
    own = moved(client, {"ages": "yes", "mixing": "young"}, mixing="own")
    keys = {"ages": "yes", "paths": 10, "volatility": 0}
    by_hand = ask("outbreak", **keys, **{name: own[name] for name in ("mixing", "contacts", "age_groups")})["summary"]
    assert by_hand["deaths_mean"] == pytest.approx(
        ask("outbreak", mixing="young", **keys)["summary"]["deaths_mean"], rel=0.01
    )
