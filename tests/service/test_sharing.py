"""Notebooks get what the API gives, and a QR code holds an address that phones can reach."""

import socket
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import psutil
import pytest

import epifan

FILE = Path(__file__).parent.parent / "case_files" / "admissions_only.csv"


def same(ours, theirs):
    assert {**ours, "series": None} == {**theirs, "series": None}
    assert list(ours["series"]) == list(theirs["series"])
    for name, values in ours["series"].items():
        assert isinstance(values, np.ndarray)
        np.testing.assert_array_equal(values, np.array(theirs["series"][name], float))


def test_run_and_forecast_return_what_the_api_does(client, ask):
    same(
        epifan.run("risk", decay=np.float64(0.1), paths=500, **{"pin.decay": 0.2}),
        ask("risk", decay=0.1, paths=500, **{"pin.decay": 0.2}),
    )
    posted = client.post(f"/api/v1/forecast?sets=16&filename={FILE.name}", data=FILE.read_bytes()).json
    same(epifan.forecast(FILE, sets=16), posted)
    assert epifan.run("spread", paths=100, format="csv") == client.get("/api/v1/spread?paths=100&format=csv").text
    assert epifan.__all__ == ["Result", "forecast", "presets", "run", "terms"]


def test_bad_input_raises_a_value_error_that_names_it():
    with pytest.raises(ValueError, match="Did you mean decay"):
        epifan.run("spread", decey=1)
    with pytest.raises(ValueError, match="Cannot read"):
        epifan.forecast("no such file.csv")


@pytest.mark.parametrize(
    ("view", "query"),
    [
        ("spread", ""),
        ("spread", "paths=100&pin.decay=0.2"),
        ("outbreak", 'paths=10&beds=9&name=a"\\ü&measures=x\\:y:1::20'),
    ],
)
def test_a_page_s_lines_of_python_give_its_result(client, view, query):
    names = {}
    exec(client.post(f"/_epifan/notebook/{view}", data=query).json["code"], names)
    same(names["result"], client.get(f"/api/v1/{view}?{query}").json)


def test_a_code_holds_the_network_address_if_the_server_listens_on_it(client, monkeypatch):
    networks = {"lo": "127.0.0.1", "docker0": "172.17.0.1", "wlan0": "192.168.1.23"}
    addresses = {name: [SimpleNamespace(family=socket.AF_INET, address=each)] for name, each in networks.items()}
    monkeypatch.setattr(psutil, "net_if_addrs", lambda: addresses)
    monkeypatch.setattr(psutil, "net_if_stats", lambda: dict.fromkeys(networks, SimpleNamespace(isup=True)))

    def shared(host, address="http://localhost:8051/spread?", visitor="127.0.0.1"):
        monkeypatch.setitem(client.application.config, "EPIFAN_HOST", host)
        return client.post(
            "/_epifan/code/spread", data=f"{address}\ndecay=0.2&mean=0.3", environ_base={"REMOTE_ADDR": visitor}
        ).json

    assert shared("0.0.0.0")["link"] == "http://192.168.1.23:8051/spread?v=1&decay=0.2"
    assert shared("127.0.0.1")["command"] == "epifan --host 0.0.0.0 --port 8051"
    assert "192.168" not in str(shared("0.0.0.0", visitor="203.0.113.9"))
    assert shared("0.0.0.0", "https://example.edu/spread?")["link"].startswith("https://example.edu/")
