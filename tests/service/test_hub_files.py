"""A file for a forecast hub is whole and valid, or it is refused. The counts are simulated."""

import csv
import io
from datetime import date, timedelta

import numpy as np
import pytest

import epifan
from service.cli import main

pytestmark = pytest.mark.usefixtures("no_second_start")
SATURDAYS = [date(2026, 1, 3) + timedelta(7 * week) for week in range(12)]
REFERENCE = SATURDAYS[-1] + timedelta(7)
CODES = {"North": "01", "South, Lower": "02", "West": "04"}
FLUSIGHT = {"format": "hubverse", "convention": "flusight"}
VISITS = "wk inc flu prop ed visits"


def file_of(column="admissions", codes=CODES, change=lambda rows: rows):
    rows = [
        [day, code, name, 100 + 9 * week + 17 * (week % 3) + 13 * len(name)]
        for name, code in codes.items()
        for week, day in enumerate(SATURDAYS)
    ]
    text = io.StringIO()
    csv.writer(text).writerows([["date", "location", "location_name", column], *change(rows)])
    return text.getvalue()


def with_a_bad_cell(rows):
    rows[15][3] = "twelve"
    return rows


def without_a_last_row(rows):
    return rows[:23] + rows[24:]


def with_a_further_row(rows):
    return [*rows, [REFERENCE, *rows[15][1:]]]


def with_one_row_only(rows):
    return rows[:12] + rows[23:]


@pytest.fixture(scope="module")
def export(client):
    def export(file, **keys):
        asked = {"sets": 16, "by": "location_name"} | FLUSIGHT | keys
        return client.post("/api/v1/forecast", data=file, query_string=asked)

    return export


def rows_of(reply):
    assert reply.status_code == 200, reply.text
    return list(csv.DictReader(io.StringIO(reply.text)))


def assert_flusight_accepts(rows):
    """The rules in the model-output README of cdcepi/FluSight-forecast-hub."""
    columns = {
        "reference_date",
        "target",
        "horizon",
        "target_end_date",
        "location",
        "output_type",
        "output_type_id",
        "value",
    }
    assert len({row["reference_date"] for row in rows}) == 1
    for first in range(0, len(rows), 23):
        own = rows[first : first + 23]
        row, reference = own[0], date.fromisoformat(own[0]["reference_date"])
        assert (set(row), reference.weekday(), row["target"], row["output_type"]) == (
            columns,
            5,
            "wk inc flu hosp",
            "quantile",
        )
        assert int(row["horizon"]) == first // 23 % 4
        assert row["target_end_date"] == str(reference + timedelta(7 * int(row["horizon"])))
        assert [float(each["output_type_id"]) for each in own] == [
            0.01,
            0.025,
            *(n / 20 for n in range(1, 20)),
            0.975,
            0.99,
        ]
        assert (np.diff([0, *(int(each["value"]) for each in own)]) >= 0).all()


def test_a_whole_file_has_every_place_and_the_name_that_the_hub_requires(export):
    reply = export(file_of(), weeks=6, hub_model="Our_Team-fan2")
    rows = rows_of(reply)
    assert_flusight_accepts(rows)
    assert len(rows) == len(CODES) * 4 * 23
    assert {row["location"] for row in rows} == set(CODES.values())
    assert rows[0]["reference_date"] == str(REFERENCE)
    assert reply.headers["Content-Disposition"] == f"attachment; filename={REFERENCE}-Our_Team-fan2.csv"


@pytest.mark.parametrize("name", ["one", "a-b-c", "a b-c", "fifteen_letters-b", 'a-b"; x=', "é-b"])
def test_a_model_that_a_hub_cannot_name_is_refused(export, name):
    assert export(file_of(), hub_model=name).json["key"] == "hub_model"


@pytest.mark.parametrize("convention", ["flusight", "cutoff"])
@pytest.mark.parametrize("fault", [with_a_bad_cell, without_a_last_row, with_a_further_row, with_one_row_only])
def test_a_place_that_cannot_be_in_the_file_is_named_until_it_is_left_out(export, fault, convention):
    refused = export(file_of(change=fault), convention=convention)
    assert refused.status_code == 400
    assert "lack 1 of 3 places. “South, Lower”" in refused.json["error"]
    rows = rows_of(export(file_of(change=fault), convention=convention, leave_out=refused.json["options"][0]))
    assert {row["location"] for row in rows} == {"01", "04"}
    assert len({row["reference_date"] for row in rows}) == 1


def test_a_place_whose_last_count_is_empty_is_forecast_for_the_same_weeks_as_the_others(export):
    rows = rows_of(export(file_of(change=lambda rows: [*rows[:-1], [*rows[-1][:3], ""]])))
    assert_flusight_accepts(rows)
    assert {row["location"] for row in rows} == set(CODES.values())


def test_leaving_one_place_out_does_not_excuse_another(export):
    file = file_of(change=lambda rows: with_a_bad_cell(rows)[:-1])
    refused = export(file, leave_out="South\\, Lower").json
    assert "“West”: Its counts end on 14 Mar 2026, and others' on 21 Mar 2026" in refused["error"]
    assert refused["options"] == ["South\\, Lower,West"]


@pytest.mark.parametrize(
    "keys", [{"leave_out": "Nowhere"}, {"leave_out": "North", "by": "", "where": "location_name=West"}]
)
def test_only_a_place_of_the_round_can_be_left_out(export, keys):
    assert export(file_of(), **keys).json["key"] == "leave_out"


def test_the_command_and_a_notebook_refuse_an_incomplete_file(tmp_path, capsys):
    path = tmp_path / "all.csv"
    path.write_text(file_of(change=with_a_bad_cell))
    assert main(["forecast", str(path), "by=location_name", "format=hubverse"]) == 2
    printed = capsys.readouterr()
    assert printed.out == ""
    assert "South, Lower" in printed.err
    with pytest.raises(ValueError, match="South, Lower"):
        epifan.forecast(path, by="location_name", format="hubverse")


def test_counts_that_are_not_known_to_be_admissions_get_no_target_that_flusight_rejects(export):
    refused = export(file_of("value")).json
    assert refused["key"] == "counts_are"
    assert_flusight_accepts(rows_of(export(file_of("value"), counts_are=refused["options"][0])))
    assert rows_of(export(file_of("value"), target="wk inc rsv case"))[0]["target"] == "wk inc rsv case"


def test_a_percentage_of_visits_is_exported_as_flusights_share(export):
    file = file_of("percent of visits", change=lambda rows: [[*row[:3], row[3] / 100] for row in rows])
    assert export(file).json["options"] == [VISITS]
    assert export(file, target="wk inc flu hosp").json["key"] == "target"
    shares = [float(row["value"]) for row in rows_of(export(file, target=VISITS))]
    percents = [float(row["value"]) for row in rows_of(export(file, target="percent"))]
    assert shares == pytest.approx(np.array(percents) / 100)


def test_flusights_codes_are_two_digits(export):
    assert rows_of(export(file_of(codes={"North": "6", "South": "36"})))[0]["location"] == "06"
    one = {"by": "", "where": "location_name=North", "location": "NY"}
    assert export(file_of(), **one).json["key"] == "location"
    assert rows_of(export(file_of(), target="wk inc other", **one))[0]["location"] == "NY"


def test_two_places_cannot_share_a_code(client):
    label = {"last_day": "2026-01-03", "reference_date": "", "location": "06", "target": "", "file_name": ""}
    reply = client.post("/_epifan/misfits", json=[["North", label], ["South", label]])
    assert reply.json == [["South", "Its code, “06”, is also that of “North”."]]
    assert client.post("/_epifan/misfits", json=[["North", {}]]).status_code == 400


def test_daily_counts_past_a_saturday_are_forecast_from_it(export):
    days = [f"{date(2026, 1, 1) + timedelta(day)},{20 + day % 3}" for day in range(62)]
    to_tuesday = "\n".join(["date,admissions", *days])
    to_saturday = "\n".join(["date,admissions", *days[:-3]])
    rows = rows_of(export(to_tuesday, by="", location="US", complete=100))
    assert_flusight_accepts(rows)
    assert rows == rows_of(export(to_saturday, by="", location="US", complete=100))
    assert export(to_tuesday, by="").json["key"] == "location"


def test_a_file_of_one_place_gives_its_own_code(export):
    rows = rows_of(export(file_of(codes={"Ohio": "39"}), by=""))
    assert {row["location"] for row in rows} == {"39"}
