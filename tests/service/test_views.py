"""What must hold for every view."""

import csv
import io
import json
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from service.api.reference import GENERATED
from service.runs import links, scenario_files
from service.runs.run import Run
from service.views import VIEWS

pytestmark = pytest.mark.usefixtures("no_second_start")
TESTS = Path(__file__).parent.parent
REFERENCE = [
    pytest.param(path.stem, case, id=f"{path.stem}-{number}")
    for path in sorted((TESTS / "reference").glob("*.json"))
    for number, case in enumerate(json.loads(path.read_text()), 1)
]
PRESETS = [pytest.param(name, p.values, id=f"{name}-{p.label}") for name, view in VIEWS.items() for p in view.presets]
every_view = pytest.mark.parametrize("view", VIEWS)


def few_paths(view):
    return {name: few for name, few in (("paths", 200), ("sets", 16)) if name in VIEWS[view].scenario.declared()}


def show(client, view, values, before=None):
    """What the page would show, which must be fit to read."""
    reply = client.post(f"/_epifan/show/{view}", json={"values": values, "before": before or {}, "draft": True})
    assert reply.status_code == 200, reply.text
    display = reply.json["display"]
    words = json.dumps(
        [display["answer"], display["tiles"], [chart["summary"] for chart in display["charts"].values()]]
    )
    words = words.replace("None works", "")
    assert not {"nan", "inf", "None", "undefined"} & set(words.replace("%", " ").replace('"', " ").split())
    return reply.json


@pytest.mark.parametrize(("view", "case"), REFERENCE)
def test_values_from_independent_solvers(ask, view, case):
    summary = ask(view, **case["scenario"])["summary"]
    for name, (value, tolerance) in case["expect"].items():
        assert summary[name] == pytest.approx(value, abs=tolerance), name


@every_view
def test_the_reply_is_strict_json_with_every_key_resolved(client, view):
    reply = json.loads(client.get(f"/api/v1/{view}").text, parse_constant=pytest.fail)
    assert list(reply) == ["view", "scenario", "summary", "series", "notes"]
    assert reply["scenario"].keys() == VIEWS[view].scenario.declared().keys()
    assert not any(isinstance(value, list | dict) for value in reply["summary"].values())
    for name, value in reply["summary"].items():
        assert value is not None or name in reply["notes"][-1]


@every_view
def test_csv_holds_the_series_and_the_inputs(client, ask, view):
    reply, rows = ask(view), list(csv.DictReader(io.StringIO(client.get(f"/api/v1/{view}?format=csv").text)))
    name, values = next(iter(reply["series"].items()))
    assert [float(row[name]) for row in rows if row[name]] == values
    assert {row["input"] for row in rows} >= reply["scenario"].keys()


@every_view
def test_each_bad_value_and_unknown_key_is_refused_by_name(client, view):
    for name, key in VIEWS[view].scenario.declared().items():
        wrong = ["nan", "<b>", 2 * key.limits[1] + 1, key.limits[0] - 1] if key.limits else ["\x00:x"]
        for value in wrong:
            reply = client.get(f"/api/v1/{view}", query_string={name: value})
            assert (reply.status_code, reply.json["key"]) == (400, name)
            assert name in reply.json["error"]
    assert client.get(f"/api/v1/{view}?colour=red").json["key"] == "colour"


@pytest.mark.parametrize(("view", "values"), PRESETS)
def test_a_preset_shows_and_is_recognised(client, view, values):
    assert VIEWS[view].presets[show(client, view, values)["preset"]].values == values


@every_view
@settings(max_examples=20)
@given(data=st.data())
def test_every_position_of_the_controls_gives_a_result(client, view, data):
    keys = VIEWS[view].scenario
    before = keys.parse(few_paths(view)).model_dump()
    values = dict(before)
    for name, key in keys.declared().items():
        if name in ("backtest", "sets", "held_back", "unit"):
            continue  # slow, or refused in words when the counts do not allow it
        if key.options:
            values[name] = data.draw(st.sampled_from([option for option, _ in key.options]), name)
        elif key.slider and name != "paths":
            values[name] = data.draw(st.sampled_from([*key.slider[:2], before[name]]), name)
    assert show(client, view, values, before)["display"]["answer"]


@every_view
def test_a_pin_of_the_same_scenario_differs_by_exactly_nothing(client, view):
    # Outbreak sets options that act against doing nothing, and not against the pin.
    scenario = VIEWS[view].scenario.parse(few_paths(view) | ({"phi": "none"} if view == "outbreak" else {}))
    run = Run(VIEWS[view], scenario, (scenario,))
    differences = {
        name: value for name, value in run.compute().result.summary.items() if name.startswith("difference_")
    }
    assert set(differences.values()) == {0}
    assert show(client, view, run.values())["display"]["comparison"]["value"] == "No change"


@pytest.mark.parametrize(("view", "values"), PRESETS)
def test_links_and_files_give_back_the_case(view, values):
    run = Run(VIEWS[view], VIEWS[view].scenario.parse(values))
    link = links.read_link(f"http://localhost/{view}?{links.to_query(run)}")
    for found in (link, scenario_files.read_file(scenario_files.to_file(run).encode())):
        assert Run.parse(*found).values() == run.values()


@pytest.mark.parametrize("path", GENERATED)
def test_a_generated_reference_is_up_to_date(path):
    assert (TESTS.parent / path).read_text(encoding="utf-8") == GENERATED[path]() + "\n", "run make docs"
