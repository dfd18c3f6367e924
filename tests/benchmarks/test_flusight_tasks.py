"""Tasks from a tiny invented hub, laid out like FluSight's."""

import json
import os
import subprocess
from datetime import date, timedelta

import pytest

from benchmarks.forecasts.flusight_tasks import LEVELS, TARGET, main

SATURDAYS = [date(2024, 9, 28) + timedelta(7 * week) for week in range(33)]
# September's 900 lies before the season. The season's own peak is 400, in the week to 11 January.
FINAL = dict(zip(SATURDAYS, [900, *(400 - 20 * abs(week - 15) for week in range(1, 33))], strict=True))
ARCHIVED = date(2024, 12, 7)
COMMITTED = date(2024, 12, 14)
LOST = date(2024, 11, 23)
LATE = date(2025, 4, 5)
TOO_LATE = date(2025, 4, 26)


def write(hub, path, lines):
    (hub / path).parent.mkdir(parents=True, exist_ok=True)
    (hub / path).write_text("\n".join(lines) + "\n")


def counts(last_day, shortfall):
    """The newest week first, and short of its final count. Vermont has one missing week."""
    lines = ['"date","location","location_name","value","weekly_rate"']
    for day in reversed([day for day in SATURDAYS if day <= last_day]):
        count = FINAL[day] - (shortfall if day == last_day else 0)
        lines.append(f'{day},"06","California",{count},0.5')
        lines.append(f'{day},"50","Vermont",{"NA" if day == SATURDAYS[2] else 3},0.5')
    return lines


def write_forecasts(hub, model, last_day, lowest):
    reference = last_day + timedelta(7)
    lines = ["reference_date,location,horizon,target,target_end_date,output_type,output_type_id,value"]
    for code in ("06", "50"):
        for horizon in range(-1, 4):
            start = f"{reference},{code},{horizon}"
            week = reference + timedelta(7 * horizon)
            lines.append(f"{start},wk flu hosp rate change,{week},pmf,stable,0.4")
            for rank, level in reversed(list(enumerate(LEVELS))):
                lines.append(f"{start},wk inc flu hosp,{week},quantile,{level:.3f},{lowest + 100 * horizon + rank}")
                lines.append(f"{start},wk inc flu prop ed visits,{week},quantile,{level},0.01")
    for rank, level in enumerate(LEVELS):
        lines.append(f"{reference},06,NA,peak inc flu hosp,NA,quantile,{level},{500 + rank}")
    write(hub, f"model-output/{model}/{reference}-{model}.csv", lines)


def commit(hub, day):
    stamp = f"{day}T17:00:00Z"
    own_settings = {name: value for name, value in os.environ.items() if not name.startswith("GIT_")}
    settings = own_settings | {"GIT_AUTHOR_DATE": stamp, "GIT_COMMITTER_DATE": stamp, "GIT_CONFIG_GLOBAL": os.devnull}
    git = ["git", "-C", str(hub), "-c", "user.name=Hub", "-c", "user.email=hub@example.org"]
    for command in (["init"], ["add", "."], ["commit", "-m", "Update"]):
        subprocess.run([*git, *command], env=settings, check=True, capture_output=True)


@pytest.fixture(scope="module")
def hub(tmp_path_factory):
    hub = tmp_path_factory.mktemp("hub")
    places = ["abbreviation,location,location_name,population", "CA,06,California,39000000", "VT,50,Vermont,650000"]
    write(hub, "auxiliary-data/locations.csv", places)
    # The counts come out on Wednesday, and are revised on Friday, after the forecasts were due.
    for days_later, shortfall in ((4, 30), (6, 10)):
        write(hub, TARGET, counts(COMMITTED, shortfall))
        commit(hub, COMMITTED + timedelta(days_later))
    for last_day in (ARCHIVED, LATE, TOO_LATE):
        path = f"auxiliary-data/target-data-archive/target-hospital-admissions_{last_day}.csv"
        write(hub, path, counts(last_day, 50))
    for last_day in (LOST, ARCHIVED, COMMITTED, LATE, TOO_LATE):
        write_forecasts(hub, "FluSight-ensemble", last_day, 200)
    write_forecasts(hub, "FluSight-baseline", ARCHIVED, 100)
    write(hub, TARGET, counts(SATURDAYS[-1], 0))
    commit(hub, date(2025, 5, 14))
    return hub


def cut(hub, folder, name, *options):
    main([str(hub), str(folder), *options])
    return [json.loads(line) for line in (folder / name).read_text().splitlines()]


def test_a_weekly_task_has_the_counts_of_its_day_and_the_final_outcome(hub, tmp_path):
    archived, committed, _ = cut(hub, tmp_path, "weekly.jsonl", "--locations", "ca", "--seasons", "2024")
    assert archived == {
        "hub": "FluSight",
        "disease": "flu",
        "place": "CA",
        "population": 39_000_000,
        "last_day": "2024-12-07",
        "period": 7,
        "cases": [900, 120, 140, 160, 180, 200, 220, 240, 260, 280, 250],
        "observed": [320, 340, 360, 380],
        "ensemble": [list(range(lowest, lowest + 23)) for lowest in (200, 300, 400, 500)],
        "baseline": [list(range(lowest, lowest + 23)) for lowest in (100, 200, 300, 400)],
    }
    assert committed["cases"][-2:] == [300, 290]
    assert committed["baseline"] is None


def test_rounds_without_their_counts_or_their_outcome_are_left_out(hub, tmp_path, capsys):
    tasks = cut(hub, tmp_path, "weekly.jsonl", "--locations", "50")
    assert [task["last_day"] for task in tasks] == ["2024-12-07", "2024-12-14", "2025-04-05"]
    assert tasks[0]["cases"][:4] == [3, 3, None, 3]
    assert "Left out the round of 2024-11-30" in capsys.readouterr().out


def test_a_season_runs_from_october_to_april(hub, tmp_path):
    tasks = cut(hub, tmp_path, "seasons.jsonl")
    assert [task["last_day"] for task in tasks] == ["2024-12-07", "2024-12-07", "2024-12-14", "2024-12-14"]
    california, vermont = tasks[:2]
    assert california["observed"] == [FINAL[day] for day in SATURDAYS if ARCHIVED < day <= date(2025, 4, 26)]
    assert (california["so_far"], california["peak"]) == (280, 400)
    assert california["ensemble_peak"] == list(range(500, 523))
    assert vermont["ensemble_peak"] is None


@pytest.mark.parametrize(
    ("folder", "options", "message"),
    [
        ("model-output", [], "Give a checkout of cdcepi/FluSight-forecast-hub"),
        (".", ["--locations", "XX"], "no place XX. Choose from CA VT"),
        (".", ["--seasons", "2019"], "no rounds in 2019. Choose from 2024"),
    ],
)
def test_bad_options_are_named(hub, tmp_path, capsys, folder, options, message):
    with pytest.raises(SystemExit):
        main([str(hub / folder), str(tmp_path), *options])
    assert message in capsys.readouterr().err
