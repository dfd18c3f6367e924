"""Weekly admissions, for one place and for all. The counts are simulated."""

import csv
import io
import json
from datetime import date, timedelta

import pytest

from service.cli import main
from tests.engine.test_seasonal import seasons

SATURDAYS = [date(2023, 1, 7) + timedelta(7 * week) for week in range(118)]
PLACES = {"North": ("01", seasons(1)[:118]), "=South": ("02", seasons(2, 12)[:118]), "New": ("03", [4])}
ROWS = [
    f"{day},{code},{name},{n:.0f}"
    for name, (code, each) in PLACES.items()
    for day, n in zip(SATURDAYS, each, strict=False)
]
FILE = "\n".join(["date,location,district,hospital_admissions", *ROWS])


@pytest.fixture(scope="session")
def forecast(client):
    return lambda data=FILE, **keys: client.post(
        "/api/v1/forecast", data=data, query_string={"sets": 16, "cumulative": "false"} | keys
    )


def weekly(counts, name="admissions"):
    return "\n".join([f"date,{name}", *(f"{day},{n}" for day, n in zip(SATURDAYS, counts, strict=False))])


def rows_of(reply):
    return list(csv.DictReader(io.StringIO(reply.text)))


def test_a_posted_file_takes_the_pooled_method_and_naming_a_model_holds_it(forecast, ask):
    reply = forecast(where="district=North").json
    assert reply["scenario"].items() >= {"model": "pooled", "counts_are": "admissions", "place": "North"}.items()
    assert reply["summary"]["seasons"] == 2
    assert sum(reply["summary"][f"{name}_part"] for name in ("pooled", "filter", "trend")) == pytest.approx(1)
    named = forecast(where="district=North", model="blend").json
    stored = ask("forecast", sets=16, **{name: named["scenario"][name] for name in ("counts", "period", "first_date")})
    assert (stored["scenario"]["model"], stored["scenario"]["reported"]) == ("blend", 0.25)
    assert named["series"]["weekly_quantiles"] == stored["series"]["weekly_quantiles"]


def test_every_place_is_its_own_forecast_and_one_that_fails_stops_no_other(forecast, tmp_path, capsys):
    reply = forecast(by="district", populations="north:250000").json
    south, new, north = reply["places"]
    assert north["series"] == forecast(where="district=North", population=250_000).json["series"]
    assert (south["name"], south["summary"]["next_week_q50"] < 40) == ("=South", True)
    assert "Too little data" in new["error"]
    assert reply["summary"] == {"places": 3, "refused": 1}
    (tmp_path / "all.csv").write_text(FILE)
    assert main(["forecast", str(tmp_path / "all.csv"), "sets=16", "by=district", "populations=north:250000"]) == 0
    assert json.loads(capsys.readouterr().out)["places"][2]["series"] == north["series"]
    assert forecast(by="district", population=5).json["key"] == "population"


def test_the_table_by_week(forecast):
    rows, north = rows_of(forecast(by="district", format="weeks", level=200)), forecast(where="district=North").json
    assert [row["place"] for row in rows] == ["'=South"] * 4 + ["North"] * 4 + ["New"]
    assert rows[4]["date"] == str(SATURDAYS[-1] + timedelta(7))
    assert [float(rows[4][name]) for name in ("low_90", "median", "high_90")] == [
        north["summary"][f"next_week_q{level}"] for level in ("05", "50", "95")
    ]


def test_a_true_turn_is_kept_and_late_reports_are_scaled_up(forecast):
    rising = [100, 130, 170, 220, 280, 360, 450, 560]
    assert forecast(weekly([*rising, 200])).json["summary"]["next_week_q50"] < 450
    assert forecast(weekly([8, 9, 7, 10, 9, 11, 12, 45])).json["summary"]["next_week_q50"] > 20
    late, whole = forecast(weekly([*rising, 340]), complete=50), forecast(weekly([*rising, 680]), complete=100)
    assert late.json["series"]["weekly_quantiles"] == whole.json["series"]["weekly_quantiles"]


def test_completeness_is_learnt_from_versions(forecast):
    shares = {0: 0.6, 1: 0.9}
    rows = [
        f"{SATURDAYS[now] + timedelta(4)},{SATURDAYS[week]},{(200 + 10 * (week % 3)) * shares.get(now - week, 1):.0f}"
        for now in range(10, 20)
        for week in range(now + 1)
    ]
    reply = forecast("\n".join(["as_of,date,admissions", *rows])).json
    assert reply["scenario"]["complete"] == "60, 90"
    assert reply["summary"]["next_week_q50"] == pytest.approx(210, rel=0.1)


def test_the_chances_of_a_level_and_of_a_higher_week_are_those_of_the_quantiles(forecast):
    keys = {"where": "district=North", "weeks": 1}
    plain = forecast(**keys).json
    assert forecast(**keys, level=plain["series"]["weekly_q75"][0]).json["summary"]["above_level"] == pytest.approx(
        0.25, abs=0.02
    )
    assert (
        forecast(**keys, level=plain["summary"]["recent_peak"]).json["summary"]["above_level"]
        == plain["summary"]["peak_ahead"]
    )


def test_the_page_names_the_place_and_the_noun_and_says_when_counts_are_old(client, forecast):
    values = forecast(where="district=North", backtest=12).json["scenario"]
    display = client.post("/_epifan/show/forecast", json={"values": values, "before": {}}).json["display"]
    assert "admissions in North" in display["answer"]
    assert display["warnings"][0].startswith("Past data: the last count is of 5 Apr 2025")
    assert all(chart["title"].startswith("North: ") for name, chart in display["charts"].items() if name != "data")
    assert (
        "cases"
        not in json.dumps([display["tiles"], display["tables"]["weeks"], display["charts"]["cases"]["summary"]]).lower()
    )
    assert "past forecasts scored" in display["charts"]["past"]["summary"]
