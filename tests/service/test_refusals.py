import csv
import io

import pytest

from service.runs.run import Run
from service.views import VIEWS


@pytest.mark.parametrize(
    ("query", "key", "words"),
    [
        ("volatilty=1", "volatilty", "Did you mean volatility?"),
        ("mean=0.2&mean=0.3", "mean", "given twice"),
        ("driver=jacobi&cap=0.2&mean=0.3", "mean", "below cap"),
        ("driver=jacobi&jump_scale=0.5", "jump_scale", "cannot jump"),
        ("phi=points&points=5:1,2:0", "points", "point 2"),
        ("phi=measures&measures=a:1::10,b:5:4:10", "measures", "measure 2"),
        ("phi=measures&measures=a:1::110", "measures", "reduction must be"),
        ("paths=2000000&horizon=3650", "paths", "Lower paths to"),
        ("speed=100&horizon=3650", "horizon", "time steps"),
        ("paths=10.5", "paths", "whole number"),
        ("pin.volatility=-1", "pin.volatility", "pinned"),
        ("pin.seed=2", "pin.seed", "shares seed"),
        ("v=2", "v", "upgrade"),
        ("format=xml", "format", "json or csv"),
    ],
)
def test_a_refusal_names_the_key_and_the_way_out(client, query, key, words):
    reply = client.get(f"/api/v1/spread?{query}")
    assert (reply.status_code, reply.json["key"]) == (400, key)
    assert words in reply.json["error"]


def test_an_unknown_view_is_not_found(client):
    assert client.get("/api/v1/nothing").status_code == 404


def test_a_page_keeps_what_it_can_of_a_bad_link():
    values = {"volatility": "x", "driver": "jacobi", "cap": "0.1", "decay": "0.3", "colour": "red"}
    run, dropped = Run.salvage(VIEWS["spread"], values)
    assert {error.key for error in dropped} == {"volatility", "cap", "colour"}
    assert (run.scenario.driver, run.scenario.decay) == ("jacobi", 0.3)


def test_a_name_never_reaches_a_spreadsheet_as_a_formula(client):
    reply = client.get("/api/v1/spread", query_string={"measures": "=1+1:1::10", "format": "csv", "paths": 10})
    inputs = {row["input"]: row["input_value"] for row in csv.DictReader(io.StringIO(reply.text))}
    assert inputs["measures"] == "'=1+1:1::10"
