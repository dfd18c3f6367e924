"""The scores against cases worked by hand, and the two commands on files of simulated tasks."""

import json
import multiprocessing
from concurrent.futures import ProcessPoolExecutor
from datetime import date, timedelta
from typing import NamedTuple

import numpy as np
import pytest

from benchmarks.forecasts import score
from benchmarks.forecasts.scoring import Forecast, errors, tables
from benchmarks.forecasts.simulated import simulate
from benchmarks.forecasts.tasks import read_tasks, season_of
from engine.inference.forecast import HUB_LEVELS
from engine.inference.pooled.futures import Outlook
from engine.inference.pooled.network import Fitted, load_fitted
from engine.inference.pooled.opinions import KINDS
from service.scenarios.reports import ReportsKeys
from tests.benchmarks.tiny_refit import Fit, fit_again, run_refit

EVEN = 100 * HUB_LEVELS  # the quantiles of a count that is anywhere from 0 to 100
TASK = {"place": "North", "period": 7, "last_day": "2023-01-07", "cases": [10, 20, 30], "observed": [50]}


def write_tasks(path, *tasks):
    path.write_text("".join(json.dumps(task) + "\n" for task in tasks), encoding="utf-8")
    return path


def certain(*counts):
    """The quantiles of a forecast with no doubt, whose score is its absolute error."""
    return np.outer(counts, np.ones(len(HUB_LEVELS)))


def table_rows(text):
    header, _, *rows = [line[2:-2].split(" | ") for line in text.splitlines() if line.startswith("|")]
    return [dict(zip(header, row, strict=True)) for row in rows]


def score_by_intervals(quantiles, observed):
    """Equation 1 of Bracher, Ray, Gneiting and Reich (2021), with 11 intervals around the median."""
    total = abs(observed - quantiles[11]) / 2
    for alpha, lower, upper in zip(2 * HUB_LEVELS[:11], quantiles, quantiles[::-1], strict=False):
        outside = max(lower - observed, 0) + max(observed - upper, 0)
        total += alpha / 2 * (upper - lower + 2 / alpha * outside)
    return total / 11.5


def test_the_weighted_interval_score_is_that_worked_by_hand():
    # At the median only the widths count: 0.01·98 + 0.025·95 + 0.05·90 + 0.1·80 + … + 0.45·10 = 85.855.
    assert errors(EVEN, np.array(50)).counts == pytest.approx(85.855 / 11.5)
    assert errors(certain(10, 20), np.array([13, 16])).counts == pytest.approx(3 + 4)
    assert errors(certain(9), np.array([99])).logs == pytest.approx(np.log(10))


@pytest.mark.parametrize("size", [1, 20])
def test_the_errors_are_the_published_formula_added_up_over_the_weeks(size):
    quantiles = np.sort(np.random.default_rng(1).lognormal(4, 1, (4, len(HUB_LEVELS))))
    observed = np.array([0, 30, 80, 5000])
    found = errors(quantiles, observed, size)
    assert found.counts == pytest.approx(sum(map(score_by_intervals, quantiles / size, observed / size)))
    assert found.logs == pytest.approx(
        sum(map(score_by_intervals, np.log1p(quantiles / size), np.log1p(observed / size)))
    )


def test_the_table_of_weeks_gives_error_ratios_for_each_season_and_for_all(tmp_path):
    earlier = TASK | {"observed": [99], "ensemble": certain(199).tolist()}
    later = earlier | {"last_day": "2024-01-06"}
    tasks = read_tasks([write_tasks(tmp_path / "simulated.jsonl", earlier, later)])
    forecasts = [Forecast(certain(count), EVEN, EVEN, np.ones(1)) for count in (49, 124)]
    rows = {row["Season"]: row for row in table_rows(tables(zip(tasks, forecasts, strict=True)))}
    assert {season: row["Counts"] for season, row in rows.items()} == {
        "All": "0.38",
        "2022–23": "0.50",
        "2023–24": "0.25",
    }
    # ln 2 and ln 1.25, each over ln 2.
    assert {season: row["Logs"] for season, row in rows.items()} == {
        "All": "0.66",
        "2022–23": "1.00",
        "2023–24": "0.32",
    }


def test_the_table_of_weeks_tells_how_often_the_ranges_held(tmp_path):
    fields = TASK | {"observed": [1, 50, 80, 96, 98], "ensemble": [EVEN.tolist()] * 5}
    [task] = read_tasks([write_tasks(tmp_path / "simulated.jsonl", fields)])
    [row] = table_rows(tables([(task, Forecast(task.reference, EVEN, EVEN, np.full(5, 0.2)))]))
    assert row["50% held"] == "20%"
    assert row["95% held"] == "60%"
    assert row["Past the 95th"] == "40%"


def test_the_table_of_seasons_counts_a_peak_that_has_already_passed(tmp_path):
    fields = TASK | {"observed": [30, 60, 20], "so_far": 120, "ensemble_peak": [150] * len(HUB_LEVELS)}
    [task] = read_tasks([write_tasks(tmp_path / "simulated.jsonl", fields)])
    forecast = Forecast(
        weekly_quantiles=certain(30, 60, 20),
        highest_week_quantiles=EVEN,
        total_quantiles=EVEN,
        highest_week_chance=np.array([0.96, 0.04, 0]),
    )
    [row] = table_rows(tables([(task, forecast)]))
    assert row["Peak, counts"] == "0.00"
    assert row["90% held: peak"] == "100%"
    assert row["Total"] == "0%"
    assert row["Its week"] == "0%"


def test_a_season_starts_in_august_and_a_task_belongs_to_that_of_its_first_week_ahead(tmp_path):
    assert season_of(date(2023, 7, 31)) == 2022
    assert season_of(date(2023, 8, 1)) == 2023
    [task] = read_tasks([write_tasks(tmp_path / "simulated.jsonl", TASK | {"last_day": "2023-07-29"})])
    assert task.season == 2023


def test_a_tasks_keys_keep_its_gaps_and_its_dates(tmp_path):
    [task] = read_tasks([write_tasks(tmp_path / "simulated.jsonl", TASK | {"cases": [1234567, None, 0]})])
    assert task.keys()["counts"] == "1234567,,0"
    assert task.keys()["first_date"] == "2022-12-24"


@pytest.mark.parametrize(
    ("line", "hint"),
    [
        pytest.param("place,cases", "Expecting value", id="not JSON"),
        pytest.param("[1, 2]", "list", id="not an object"),
        pytest.param('{"cases": [1, 2, 3]}', "place", id="a missing field"),
        pytest.param(json.dumps(TASK | {"last_day": "last week"}), "last week", id="not a date"),
        pytest.param(json.dumps(TASK | {"cases": [1, "many"]}), "many", id="not a count"),
    ],
)
def test_a_bad_line_is_named_with_its_file_and_its_fault(tmp_path, line, hint):
    path = tmp_path / "simulated.jsonl"
    path.write_text(f"{json.dumps(TASK)}\n{line}\n", encoding="utf-8")
    with pytest.raises(SystemExit, match=rf"simulated\.jsonl, line 2, is not a task: .*{hint}"):
        score.main([str(path)])


def test_the_score_command_compares_the_apis_forecast_with_the_reference(tmp_path, capsys, ask):
    counts = [400, 520, 700, 880, 1100]
    observed = [1250, 1400]
    fields = TASK | {"column": "cases", "cases": counts, "observed": observed, "population": 5_000_000}
    fields["ensemble"] = certain(1200, 1350).tolist()
    passed_over = fields | {"observed": [0, 0]}
    score.main([str(write_tasks(tmp_path / "simulated.jsonl", fields, passed_over)), "--every", "2"])
    [row] = table_rows(capsys.readouterr().out)
    keys = {"counts": ",".join(map(str, counts)), "first_date": "2022-12-10", "period": "weekly"}
    reply = ask("forecast", **keys, model="pooled", weeks=2, population=5_000_000)
    error = sum(map(score_by_intervals, reply["series"]["weekly_quantiles"], observed))
    assert row["Tasks"] == "simulated"
    assert row["Number"] == "1"
    assert float(row["Counts"]) == pytest.approx(error / (50 + 50), abs=0.006)


def test_simulated_series_are_whole_counts_that_follow_their_seed():
    counts = simulate(series=20, weeks=30, seed=1)
    assert counts.shape == (20, 30)
    np.testing.assert_array_equal(counts, np.abs(np.round(counts)))
    np.testing.assert_array_equal(counts, simulate(series=20, weeks=30, seed=1))
    assert not np.array_equal(counts, simulate(series=20, weeks=30, seed=2))


class Band(NamedTuple):
    lowest: int
    highest: int

    def holds(self, counts):
        return (self.lowest <= counts) & (counts <= self.highest)


# Each season keeps to counts of its own, far above any that `simulate` makes, so a count tells where it came from.
BANDS = {2022: Band(lowest=20_000_000, highest=21_000_000), 2023: Band(lowest=22_000_000, highest=23_000_000)}


def simulated_tasks(place, generator):
    """One in each winter, and one whose four weeks run from the first season into the second."""
    days = [date(2022, 8, 6) + timedelta(weeks=week) for week in range(90)]
    bands = [BANDS[2022 if day < date(2023, 8, 1) else 2023] for day in days]
    counts = [int(generator.integers(band.lowest, band.highest)) for band in bands]
    for end in (22, 50, 75):
        yield TASK | {
            "place": place,
            "column": "cases",
            "last_day": days[end - 1].isoformat(),
            "cases": counts[:end],
            "observed": counts[end : end + 4],
            "ensemble": certain(*[counts[end - 1]] * 4).tolist(),
        }


class Refit(NamedTuple):
    fitted: Fitted
    printed: str
    folds: dict[int, Fit]  # by the season that is left out
    final: Fit


@pytest.fixture(scope="module")
def other_process():
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as process:
        yield process


@pytest.fixture(scope="module")
def tiny_refit(other_process, tmp_path_factory):
    folder = tmp_path_factory.mktemp("refit")
    generator = np.random.default_rng(2)
    tasks = write_tasks(
        folder / "simulated.jsonl", *simulated_tasks("North", generator), *simulated_tasks("South", generator)
    )
    out = folder / "fitted.npz"
    fits, printed = other_process.submit(run_refit, tasks, out).result()
    *folds, final = fits
    return Refit(load_fitted(out), printed, dict(zip(BANDS, folds, strict=True)), final)


def test_a_refit_writes_its_final_network_and_it_forecasts(tiny_refit):
    fitted = tiny_refit.fitted
    np.testing.assert_equal(fitted.networks, (tiny_refit.final.network,))
    assert set(fitted.shares) == set(KINDS)
    keys = ReportsKeys.parse_each({"counts": ",".join(["20000000"] * 30), "period": "weekly"})
    reported = Outlook(keys.pooled_series(None), 1, fitted).batch(1).reported()
    assert np.isfinite(reported).all()
    assert np.median(reported[0]) == pytest.approx(20_000_000, rel=0.1)


def test_a_refit_scores_every_task_once_under_its_own_season(tiny_refit):
    numbers = {row["Season"]: row["Number"] for row in table_rows(tiny_refit.printed)}
    assert numbers == {"All": "6", "2022–23": "4", "2023–24": "2"}


@pytest.mark.parametrize(("left_out", "kept"), [(2022, 2023), (2023, 2022)])
def test_a_fold_is_given_no_week_of_its_season_to_learn_from(tiny_refit, left_out, kept):
    learnt_from = tiny_refit.folds[left_out].learnt_from
    in_all = tiny_refit.final.learnt_from
    assert BANDS[left_out].holds(in_all).any()
    assert not BANDS[left_out].holds(learnt_from).any()
    assert BANDS[kept].holds(learnt_from).sum() == BANDS[kept].holds(in_all).sum()


@pytest.mark.parametrize(("changed", "is_the_same"), [(2023, True), (2022, False)])
def test_a_folds_network_depends_only_on_the_outcomes_of_other_seasons(other_process, tiny_refit, changed, is_the_same):
    fold = tiny_refit.folds[2023]
    observed = fold.examples.observed
    examples = fold.examples._replace(observed=np.where(BANDS[changed].holds(observed), 7, observed))
    again = other_process.submit(fit_again, fold, examples).result()
    assert all(map(np.array_equal, again, fold.network)) is is_the_same
