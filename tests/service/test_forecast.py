import csv
import io
import json
from datetime import date, timedelta

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from service.cache.in_files import FileCache
from service.cli import main

COUNTS = np.random.default_rng(1).poisson(200 * 1.02 ** np.arange(70)).tolist()


def file_of(counts):
    return "\n".join(["date,cases", *(f"{date(2026, 1, 1) + timedelta(day)},{n}" for day, n in enumerate(counts))])


@pytest.fixture(scope="session")
def forecast(client):
    return lambda counts, **keys: client.post(
        "/api/v1/forecast", data=file_of(counts), query_string={"sets": 16} | keys
    )


def test_weeks_run_from_the_last_dated_row_even_if_it_has_no_count(forecast):
    whole, trailing = (forecast(counts, weeks=2, model="seasonal").json for counts in (COUNTS, [*COUNTS, *[""] * 7]))
    first, second = (np.array(reply["series"]["weekly_quantiles"]) for reply in (whole, trailing))
    assert first.shape == (2, 23)
    assert (np.diff(first) >= 0).all()
    assert first[0, 11] == pytest.approx(sum(200 * 1.02 ** np.arange(70, 77)), rel=0.1)
    assert second[0, 11] == pytest.approx(first[1, 11], rel=0.05)


def test_the_pooled_method_also_counts_its_weeks_from_that_row(forecast):
    whole = np.array(forecast(COUNTS, weeks=3).json["series"]["weekly_q50"])
    after_a_blank_week = forecast([*COUNTS, *[""] * 7]).json["series"]["weekly_q50"][0]
    assert after_a_blank_week > whole[:2].mean()
    assert after_a_blank_week == pytest.approx(sum(200 * 1.02 ** np.arange(77, 84)), rel=0.2)


def test_later_counts_do_not_reach_a_forecast_from_a_cut_off(forecast):
    replies = (
        forecast(COUNTS[:50]),
        forecast(COUNTS, held_back=20),
        forecast([*COUNTS[:50], 0, 99999], cutoff="2026-02-19"),
    )
    assert len({json.dumps(reply.json["series"]["weekly_quantiles"]) for reply in replies}) == 1


def test_a_measure_averts_cases_in_every_future(forecast):
    summary, unchanged = forecast(COUNTS, reduction=0.3).json["summary"], forecast(COUNTS).json["summary"]
    assert 0 < summary["averted_q05"] < summary["averted_q50"] < unchanged["total_q50"]
    assert summary["total_q50"] + summary["averted_q50"] == pytest.approx(unchanged["total_q50"], rel=0.05)


def test_too_little_data_gets_a_plain_message(forecast):
    assert "Too little data" in forecast(COUNTS[:6]).json["error"]
    assert forecast(COUNTS, held_back=65).json["key"] == "held_back"
    assert any("Too little data for a backtest" in note for note in forecast(COUNTS[:30], backtest=12).json["notes"])


def test_the_hubverse_format(forecast):
    rows = list(csv.DictReader(io.StringIO(forecast(COUNTS, format="hubverse").text)))
    assert len(rows) == 4 * 23
    assert list(rows[23].values())[:6] == ["2026-03-11", "wk inc case", "2", "2026-03-25", "quantile", "0.01"]
    assert float(rows[23]["value"]) == forecast(COUNTS).json["series"]["weekly_quantiles"][1][0]


def test_an_upload_leaves_nothing_on_the_server(forecast, ask, monkeypatch):
    written = []
    monkeypatch.setattr(FileCache, "get", lambda cache, key: None)
    monkeypatch.setattr(FileCache, "set", lambda cache, key, value, timeout=None: written.append(key))
    assert (forecast(COUNTS).status_code, written) == (200, [])
    ask("forecast", sets=16)
    assert len(written) == 1


def test_the_command_prints_what_the_api_gives(forecast, tmp_path, capsys):
    (tmp_path / "cases.csv").write_text(file_of(COUNTS))
    assert main(["forecast", str(tmp_path / "cases.csv"), "sets=16", "population=1e6"]) == 0
    assert json.loads(capsys.readouterr().out) == forecast(COUNTS, population=1e6, filename="cases.csv").json


@settings(max_examples=40)
@given(
    st.lists(st.sampled_from(["", "c", "0", "0", "1", "7", "-40", "300", "1e7"]), min_size=10, max_size=50),
    st.sampled_from(["daily", "weekly"]),
    st.sampled_from([None, 50, 1e9]),
)
def test_any_counts_give_a_page_or_a_plain_refusal(client, cells, period, population):
    values = {"counts": ",".join(cells), "period": period, "population": population, "sets": 16, "published": "yes"}
    reply = client.post("/_epifan/show/forecast", json={"values": values, "before": {}})
    assert reply.json["display"]["answer"] if reply.status_code == 200 else reply.json["key"] in ("counts", "cutoff")


def test_the_state_at_the_cut_off_is_shares_of_the_population(ask):
    summary = ask("forecast", recovery=0.005, reported=0.001, model="mr", sets=16)["summary"]
    assert 0 < summary["exposed"] + summary["infectious"] + summary["immune"] <= 1 + 1e-12
