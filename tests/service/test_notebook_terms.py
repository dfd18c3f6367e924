"""Presets and everyday terms in a notebook's call."""

import math

import pytest
from hypothesis import given
from hypothesis import strategies as st

import epifan
from benchmarks.harness import ROOT
from components.frame.control_state import read_controls, shown_terms
from components.frame.presets import presets_config
from service.api.notebook.everyday import in_keys
from service.runs import links
from service.views import VIEWS

FILE = ROOT / "docs" / "examples" / "simulated-admissions.csv"


def run_of(view, **keys):
    """It computes nothing."""
    return links.from_pairs(VIEWS[view], in_keys(VIEWS[view], [(name, str(value)) for name, value in keys.items()]))


@pytest.mark.parametrize("view", VIEWS)
def test_each_preset_is_the_pages_own(view):
    assert list(epifan.presets(view)) == [preset["label"] for preset in presets_config(view)]
    for preset in presets_config(view):
        run = run_of(view, preset=preset["label"].upper())
        expected = {name: value for name, value in preset["values"].items() if value is not None}
        assert run.scenario.model_dump().items() >= expected.items()
        assert run.pinned_values() == preset["pins"]


@pytest.mark.parametrize("disease", ["", "covid_2020"])
@pytest.mark.parametrize("view", ["outbreak", "plan", "endemic", "forecast"])
def test_each_term_does_what_its_control_does(view, disease):
    scenario = run_of(view, disease=disease).scenario
    before = scenario.model_dump() | shown_terms(scenario)
    assert epifan.terms(view).keys() == scenario.terms.keys()
    for name in scenario.terms.keys() - scenario.idle_terms():
        value = 0.02 if name == "death_share" else 3.5
        on_the_page = read_controls(VIEWS[view], before | {name: value}, before)
        assert run_of(view, disease=disease, **{name: value}).values() == pytest.approx(on_the_page.values()), name


@given(st.floats(0.5, 15), st.floats(1, 20), st.floats(0, 0.3), st.integers(1, 500))
def test_terms_together_give_the_textbook_rates(r0, days, dying, cases):
    scenario = run_of(
        "outbreak", r0=r0, infectious_days=days, death_share=dying, first_cases=cases, population=5e4
    ).scenario
    rates = (scenario.mean, scenario.start, scenario.fatality, scenario.recovery, scenario.infected)
    assert rates == pytest.approx((r0 / days, r0 / days, dying / days, (1 - dying) / days, cases / 5e4))


def test_the_engine_finds_the_r0_that_was_asked_for():
    result = epifan.run("outbreak", preset="COVID-19 in 2020", r0=2.2, paths=20, horizon=30, **{"pin.r0": 3.1})
    assert (result["summary"]["r0"], result["summary"]["pinned_r0"]) == pytest.approx((2.2, 3.1))
    assert result["scenario"]["pin.start"] == result["scenario"]["pin.mean"]
    assert epifan.run("outbreak", **result["scenario"])["summary"] == result["summary"]


def test_a_key_that_is_given_is_never_moved():
    scenario = run_of("outbreak", infectious_days=10, mean=0.3, start=0.7).scenario
    assert (scenario.mean, scenario.start, scenario.recovery + scenario.fatality) == pytest.approx((0.3, 0.7, 0.1))
    assert run_of("outbreak", waning=0.01, **{"pin.immune_months": "for life"}).pinned.waning == 0
    assert run_of("outbreak", preset="A variant, and waning immunity", immune_months=math.inf).scenario.waning == 0
    assert run_of("outbreak", r0=2, **{"pin.r0": 2}).pinned


def test_a_named_disease_replaces_that_of_the_preset():
    scenario = run_of("outbreak", preset="A care home", disease="measles").scenario
    assert (scenario.population, scenario.mean) == (80, run_of("outbreak", disease="measles").scenario.mean)


def test_a_pin_takes_a_whole_preset_but_keeps_the_users_place():
    run = run_of("spread", preset="Early and firm", **{"pin.preset": "A slow response"})
    assert run.pinned.decay == run_of("spread").scenario.decay != run.scenario.decay
    pinned = run_of("outbreak", beds=77, **{"pin.preset": "COVID-19 in 2020", "pin.latent_days": 4}).pinned
    assert (pinned.beds, pinned.disease, pinned.incubation) == (77, "covid_2020", 0.25)


def test_a_file_takes_presets_and_terms_too():
    pin = {"pin.preset": "What if transmission fell 30%?", "pin.latent_days": 4}
    scenario = epifan.forecast(FILE, preset="The season ahead", latent_days=2.5, sets=16, period="weekly", **pin)[
        "scenario"
    ]
    assert [scenario[key] for key in ("weeks", "incubation", "pin.incubation", "pin.reduction")] == [26, 0.4, 0.25, 0.3]
    assert (scenario["counts_are"], scenario["pin.reported"]) == ("admissions", scenario["reported"])


@pytest.mark.parametrize(
    ("view", "keys", "words"),
    [
        ("outbreak", {"preset": "care home"}, "Did you mean “A care home”. epifan.presets"),
        ("spread", {"pin.preset": "zzz"}, "In the pinned scenario: “zzz” is not a preset of spread"),
        ("outbreak", {"r0": 2, "mean": 0.3}, "r0 sets mean"),
        ("outbreak", {"pin.infectious_days": 4, "pin.recovery": 0.3}, "pinned scenario: infectious_days sets recovery"),
        ("outbreak", {"R0": 2}, "Did you mean r0"),
        ("outbreak", {"r0": "two"}, "r0 must be a number from"),
        ("outbreak", {"r0": math.nan}, "r0 must be a number from"),
        ("outbreak", {"death_share": 2}, "death_share must be a share from 0 to 0.99"),
        ("outbreak", {"first_cases": 500, "population": 100}, "cannot take first_cases=500"),
        ("outbreak", {"r0_low": 3, "r0_high": 2}, "r0_low is above r0_high"),
        ("outbreak", {"r0": 5, "r0_low": 1}, "Give r0 alone, or the two ends"),
        ("outbreak", {"disease": "measles", "death_share": 0.01}, "the table by age says who dies"),
        ("outbreak", {"counts": "40,55,70,90", "period": "weekly", "r0": 2}, "forecast of the counts sets it"),
        ("spread", {"r0": 2}, "The views that take it are outbreak, plan"),
        ("outbreak", {"r0": 2, "bedz": 1}, "Did you mean beds"),
        ("spread", {"pin2.decay": 1}, "“pin2.decay” is not a key"),
    ],
)
def test_a_refusal_names_the_fault(view, keys, words):
    with pytest.raises(ValueError, match=words):
        epifan.run(view, **keys)


@pytest.mark.parametrize("listing", [epifan.presets, epifan.terms])
def test_listing_for_an_unknown_view_is_refused(listing):
    with pytest.raises(ValueError, match="The views are spread"):
        listing("nothing")
