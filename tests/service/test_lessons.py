"""Lessons and exercises. The engine must bear out each step's text, and the stored samples are never edited."""

import base64
import json
import re
import zlib
from pathlib import Path
from urllib.parse import parse_qs, urlsplit

import pytest

from components.page import PAGES
from pages.learn.exercise import from_code, lessons, to_code
from pages.learn.measures import MEASURES
from service.errors import InputError
from service.runs.run import Run
from service.views import VIEWS

FORMATS = Path(__file__).parent.parent / "formats" / "exercises"
SAMPLE = (FORMATS / "v1.json").read_text(encoding="utf-8")

RIGHT = {
    "growth": ["It nearly doubles", "It grows three times or more", "Fewer than 40"],
    "herd": ["It stays about the same", "Fewer than 40", "Nearly all of them"],
    "flatten": ["It about halves", "It falls, but most still catch it", "It stays the same"],
    "noise": ["It rises", "It falls", "It rises"],
    "fading": ["Everyone", "It falls to nothing", "Less than three times as long"],
    "ceilings": ["It is about half as large again", "It stays about the same"],
    "bounds": ["It grows to 10 or more", "It grows more than tenfold"],
    "endemic": ["It falls to about a third", "It falls", "It grows three or four times"],
    "forecast": ["It grows much more than that", "By 40% or more"],
    "fizzle": ["It all but vanishes", "It stays about the same", "It rises to about 3 in 4"],
    "vaccines": ["They fall", "They rise by about a third", "They rise by about half"],
    "triggers": ["It falls to under a third", "They about double", "It grows more than threefold"],
}


@pytest.mark.parametrize("name", lessons())
def test_the_answers_and_the_charts_of_a_lesson(client, name):
    lesson = from_code(to_code(lessons()[name]))  # it is an exercise like any other
    with client.application.app_context():
        assert [step.answers[step.verdict()[0]][0] for step in lesson.steps] == RIGHT[name]
    assert lesson.learnt
    for step in lesson.steps:
        reply = client.post(f"/_epifan/show/{step.view}", json={"values": step.start | step.change, "before": {}}).json
        assert step.chart in reply["display"]["charts"]
        assert set(step.controls) <= set(reply["applying"])
        assert not re.search(
            "[λφσκθβ]", step.text + step.question + step.why + reply["display"]["charts"][step.chart]["title"]
        )


@pytest.mark.parametrize("view", VIEWS)
def test_every_page_offers_things_to_predict_that_it_can_work_out(client, view):
    crowd = {"individuals": "yes", "compartments": "yes", "population": 1000, "infected": 0.01}
    scenario = VIEWS[view].scenario.parse(crowd | {"ages": "yes", "paths": 256} if view == "outbreak" else {})
    outcome = Run(VIEWS[view], scenario).compute()
    for measure in MEASURES[view].values():
        assert measure.read(outcome) >= 0
        assert measure.chart in PAGES[view].show(outcome).charts


def test_a_stored_exercise_opens_whole_from_its_file_and_its_link(client):
    stored = json.loads(SAMPLE)
    linked = from_code(parse_qs(urlsplit((FORMATS / "v1.link").read_text().strip()).query)["exercise"][0])
    for data in (SAMPLE.encode(), SAMPLE.encode("utf-16"), SAMPLE.encode("utf-8-sig")):
        assert client.post("/_epifan/exercise/check", data=data).json["exercise"] == stored
    assert json.loads(json.dumps(linked.content())) == stored
    assert [step.answers[step.verdict()[0]][0] for step in linked.steps] == ["It rises", "By more than half"]


@pytest.mark.parametrize(
    ("old", "new", "named"),
    [
        ('"version": 1', '"version": 2', "upgrade"),
        ('"spread"', '"spred"', "step 1: view must be"),
        ('"infected"', '"comparison"', "chart must be"),
        ('"bad_case"', '"final_q95"', "measure must be"),
        ('"why"', '"whi"', "step 1 whi"),
        ('"volatility": 0.6', '"volatility": -1', "volatility must be"),
        ("Luck", "x" * 200, "title"),
        ("null", "3", "last answer"),
        ('"beds": 900', '"past": "1,2"', "own counts"),
        ("]\n}", "", "not valid JSON"),
    ],
    ids=range(10),
)
def test_a_damaged_exercise_is_refused_by_name(client, old, new, named):
    assert old in SAMPLE
    reply = client.post("/_epifan/exercise/check", data=SAMPLE.replace(old, new, 1))
    assert (reply.status_code, named in reply.json["error"]) == (400, True), reply.json


@pytest.mark.parametrize(
    "code", ["", "é", "abc", base64.urlsafe_b64encode(zlib.compress(b" " * 10**7)).decode()], ids=range(4)
)
def test_a_damaged_link_is_refused(code):
    with pytest.raises(InputError, match="cut short or damaged"):
        from_code(code)


def test_a_step_takes_its_change_from_an_everyday_term_or_from_the_pin(client):
    values = client.post("/_epifan/show/outbreak", json={"values": {"paths": 256}, "before": {}}).json["values"]
    step = {"chart": "beds", "measure": "deaths", "question": "?"}

    def made(values, move):
        return client.post("/_epifan/exercise/step/outbreak", json={"values": values, "move": move, "step": step}).json

    assert made(values, {"r0": 3})["step"]["change"] == {"mean": 0.6}
    pinned = made(values | {"pin.measures": ""}, {})
    assert (pinned["step"]["change"], pinned["verdict"][:8]) == ({"measures": values["measures"]}, "It falls")
    assert made(values, {"r0": 2})["key"] == "change"
