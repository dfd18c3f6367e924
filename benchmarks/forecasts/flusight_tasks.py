"""Cuts forecasting tasks from your own git checkout of cdcepi/FluSight-forecast-hub, without a network.

    python -m benchmarks.forecasts.flusight_tasks CHECKOUT OUT_FOLDER [--locations CA NY] [--seasons 2023 2024]

It writes two files of JSON lines, with one task for each place and round of the FluSight ensemble. Every task has
`place`, `population`, `last_day`, `period` (7 days), `cases` (weekly influenza admissions up to `last_day`, as they
were known then) and `observed` (later weeks, as they are known in the checkout).

weekly.jsonl   `observed` is the next four weeks. `ensemble` and `baseline` hold 23 quantiles for each of them.
seasons.jsonl  `observed` runs to the end of April, from rounds in November to February. `so_far` is the season's
               highest week as known then, and `peak` its highest in the end. `ensemble_peak` holds 23 quantiles
               of that peak, or null where the hub made no such forecast.

The data stay the hub's: cite it, and keep to its licences.
"""

import argparse
import csv
import io
import json
import subprocess
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date, timedelta
from pathlib import Path
from typing import Any

LEVELS = (0.01, 0.025, *(step / 20 for step in range(1, 20)), 0.975, 0.99)
WEEK = timedelta(7)
WEEKS_AHEAD = 4

TARGET = "target-data/target-hospital-admissions.csv"
ARCHIVE = "auxiliary-data/target-data-archive/target-hospital-admissions_{last_day}.csv"
LOCATIONS = "auxiliary-data/locations.csv"
ENSEMBLE = "FluSight-ensemble"
BASELINE = "FluSight-baseline"
WEEKLY_TARGET = "wk inc flu hosp"
PEAK_TARGET = "peak inc flu hosp"

# Hospitals did not have to report from May to October 2024, so those weeks are no truth to score against.
VOLUNTARY_FROM = date(2024, 5, 1)
VOLUNTARY_UNTIL = date(2024, 10, 31)
FIRST_MONTH_OF_ROUNDS = 8  # a round from August on belongs to the coming winter

Task = dict[str, Any]
Series = dict[date, float]  # by the Saturday that ends each week


class HubError(Exception):
    """What is wrong with the checkout or the options, and the way out."""


@dataclass(frozen=True)
class Place:
    code: str
    abbreviation: str
    population: int


@dataclass(frozen=True)
class Season:
    year: int  # in which it begins

    @classmethod
    def of(cls, day: date) -> "Season":
        return cls(day.year if day.month >= FIRST_MONTH_OF_ROUNDS else day.year - 1)

    @property
    def first_day(self) -> date:
        return date(self.year, 10, 1)

    @property
    def last_day(self) -> date:
        return date(self.year + 1, 4, 30)

    def is_undecided_on(self, day: date) -> bool:
        """From the second week of November to the second of February, the peak is a real question."""
        return date(self.year, 11, 8) <= day <= date(self.year + 1, 2, 8)


@dataclass(frozen=True)
class Forecasts:
    """One model's quantiles in one round, by the place's code, the target, and the week's end as the hub writes it."""

    quantiles: dict[tuple[str, str, str], dict[float, float]]

    def of_weeks(self, place: Place, weeks: list[date]) -> list[list[float] | None] | None:
        found = [self._at_levels(place.code, WEEKLY_TARGET, week.isoformat()) for week in weeks]
        return None if None in found else found

    def of_peak(self, place: Place) -> list[float] | None:
        return self._at_levels(place.code, PEAK_TARGET, "")

    def _at_levels(self, code: str, target: str, week: str) -> list[float] | None:
        by_level = self.quantiles.get((code, target, week), {})
        return [by_level[level] for level in LEVELS] if by_level.keys() >= set(LEVELS) else None


@dataclass(frozen=True)
class Round:
    last_day: date  # the end of the last week with a count, a week before the hub's reference date
    known: dict[str, Series]  # by the place's code
    ensemble: Forecasts
    baseline: Forecasts


def _rows(text: str, name: object, columns: tuple[str, ...]) -> Iterator[dict[str, str]]:
    reader = csv.DictReader(io.StringIO(text))
    for column in columns:
        if column not in (reader.fieldnames or ()):
            raise HubError(f"{name} has no column {column}. Restore the file with git, or update the checkout.")
    return reader


def _number(text: str) -> float:
    value = float(text)
    return int(value) if value.is_integer() else value


def _read_counts(text: str, name: object) -> dict[str, Series]:
    counts: dict[str, Series] = defaultdict(dict)
    for row in _rows(text, name, ("date", "location", "value")):
        if row["value"] not in ("", "NA"):
            counts[row["location"].zfill(2)][date.fromisoformat(row["date"])] = _number(row["value"])
    return dict(counts)


class Hub:
    def __init__(self, checkout: Path) -> None:
        self.checkout = checkout
        for needed in (TARGET, LOCATIONS, f"model-output/{ENSEMBLE}"):
            if not (checkout / needed).exists():
                raise HubError(f"{checkout} has no {needed}. Give a checkout of cdcepi/FluSight-forecast-hub.")
        self.final = _read_counts(self._text(TARGET), TARGET)

    def _text(self, path: str) -> str:
        return (self.checkout / path).read_text(encoding="utf-8-sig")

    def places(self, wanted: list[str]) -> list[Place]:
        """Those with these abbreviations or codes; all, if none is given."""
        rows = _rows(self._text(LOCATIONS), LOCATIONS, ("location", "abbreviation", "population"))
        places = [Place(row["location"], row["abbreviation"], round(float(row["population"]))) for row in rows]
        by_name = {name: place for place in places for name in (place.code, place.abbreviation)}
        for name in wanted:
            if name.upper() not in by_name:
                choices = " ".join(place.abbreviation for place in places)
                raise HubError(f"--locations: the hub has no place {name}. Choose from {choices}.")
        return list(dict.fromkeys(by_name[name.upper()] for name in wanted)) or places

    def reference_dates(self, years: list[int]) -> list[date]:
        """Of the ensemble's rounds in the seasons that begin in these years; in all, if none is given."""
        files = (self.checkout / "model-output" / ENSEMBLE).glob(f"????-??-??-{ENSEMBLE}.csv")
        dates = sorted(date.fromisoformat(file.name.removesuffix(f"-{ENSEMBLE}.csv")) for file in files)
        held = sorted({Season.of(day).year for day in dates})
        for year in years:
            if year not in held:
                raise HubError(f"--seasons: the hub has no rounds in {year}. Choose from {' '.join(map(str, held))}.")
        return [day for day in dates if Season.of(day).year in (years or held)]

    def round(self, reference: date) -> Round | None:
        """None if the checkout does not hold the counts as they were known then."""
        last_day = reference - WEEK
        known = self._archived(last_day) or self._committed_before(reference)
        if not any(last_day in series for series in known.values()):
            return None
        return Round(last_day, known, self._forecasts(ENSEMBLE, reference), self._forecasts(BASELINE, reference))

    def _archived(self, last_day: date) -> dict[str, Series]:
        path = ARCHIVE.format(last_day=last_day)
        return _read_counts(self._text(path), path) if (self.checkout / path).exists() else {}

    def _committed_before(self, reference: date) -> dict[str, Series]:
        """Forecasts are due on the Wednesday before the reference date. The cut is at its end, in US Eastern time."""
        deadline = f"{reference - timedelta(3)}T23:59:59-05:00"
        commit = self._git("rev-list", "-1", "--first-parent", f"--before={deadline}", "HEAD").strip()
        text = self._git("show", f"{commit}:./{TARGET}") if commit else ""
        return _read_counts(text, f"{TARGET} at {commit}") if text else {}

    def _git(self, *arguments: str) -> str:
        """Empty if git or the history is not there. No protocol is allowed, so a partial clone fetches nothing."""
        command = ["git", "-C", str(self.checkout), "-c", "protocol.allow=never", *arguments]
        try:
            return subprocess.run(command, capture_output=True, encoding="utf-8-sig", check=True).stdout
        except (OSError, subprocess.CalledProcessError):
            return ""

    def _forecasts(self, model: str, reference: date) -> Forecasts:
        path = f"model-output/{model}/{reference}-{model}.csv"
        if not (self.checkout / path).exists():
            return Forecasts({})
        columns = ("location", "target", "target_end_date", "output_type", "output_type_id", "value")
        quantiles: dict[tuple[str, str, str], dict[float, float]] = defaultdict(dict)
        for row in _rows(self._text(path), path, columns):
            if row["output_type"] == "quantile":
                week = "" if row["target"] == PEAK_TARGET else row["target_end_date"]
                level = round(float(row["output_type_id"]), 3)
                quantiles[row["location"].zfill(2), row["target"], week][level] = _number(row["value"])
        return Forecasts(dict(quantiles))


def _weeks(first: date, until: date) -> list[date]:
    return [first + WEEK * week for week in range((until - first) // WEEK + 1)]


def _observed(final: Series, weeks: list[date]) -> list[float] | None:
    """None unless every week has a count that can be scored against."""
    if any(week not in final or VOLUNTARY_FROM <= week <= VOLUNTARY_UNTIL for week in weeks):
        return None
    return [final[week] for week in weeks]


def _past(this_round: Round, place: Place) -> Task:
    known = this_round.known[place.code]
    return {
        "place": place.abbreviation,
        "population": place.population,
        "last_day": this_round.last_day.isoformat(),
        "period": WEEK.days,
        "cases": [known.get(week) for week in _weeks(min(known), this_round.last_day)],
    }


def weekly_task(this_round: Round, place: Place, final: Series) -> Task | None:
    weeks = _weeks(this_round.last_day + WEEK, this_round.last_day + WEEKS_AHEAD * WEEK)
    observed = _observed(final, weeks)
    ensemble = this_round.ensemble.of_weeks(place, weeks)
    if observed is None or ensemble is None:
        return None
    outcome = {"observed": observed, "ensemble": ensemble, "baseline": this_round.baseline.of_weeks(place, weeks)}
    return {"hub": "FluSight", "disease": "flu"} | _past(this_round, place) | outcome


def season_task(this_round: Round, place: Place, final: Series) -> Task | None:
    last_day = this_round.last_day
    season = Season.of(last_day)
    observed = _observed(final, _weeks(last_day + WEEK, season.last_day))
    if observed is None or not season.is_undecided_on(last_day):
        return None
    known = this_round.known[place.code]
    return _past(this_round, place) | {
        "observed": observed,
        "so_far": max(count for week, count in known.items() if season.first_day <= week <= last_day),
        "peak": max(count for week, count in final.items() if season.first_day <= week <= season.last_day),
        "ensemble_peak": this_round.ensemble.of_peak(place),
    }


def cut_tasks(hub: Hub, places: list[Place], references: list[date]) -> dict[str, list[Task]]:
    """By the name of their file."""
    makers = {"weekly.jsonl": weekly_task, "seasons.jsonl": season_task}
    tasks: dict[str, list[Task]] = {name: [] for name in makers}
    for reference in references:
        this_round = hub.round(reference)
        if this_round is None:
            print(f"Left out the round of {reference}: neither the archive nor the git history has its counts.")
            continue
        reporting = [place for place in places if this_round.last_day in this_round.known.get(place.code, {})]
        for name, make in makers.items():
            made = (make(this_round, place, hub.final.get(place.code, {})) for place in reporting)
            tasks[name] += filter(None, made)
    return tasks


def main(arguments: list[str] | None = None) -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("checkout", type=Path)
    parser.add_argument("out_folder", type=Path)
    parser.add_argument("--locations", nargs="+", default=[], help="abbreviations or FIPS codes (default: all)")
    parser.add_argument("--seasons", nargs="+", default=[], type=int, help="the years they begin in (default: all)")
    options = parser.parse_args(arguments)
    try:
        hub = Hub(options.checkout)
        tasks = cut_tasks(hub, hub.places(options.locations), hub.reference_dates(options.seasons))
        options.out_folder.mkdir(parents=True, exist_ok=True)
        for name, lines in tasks.items():
            path = options.out_folder / name
            path.write_text("".join(json.dumps(task, separators=(",", ":")) + "\n" for task in lines))
            print(f"{path}: {len(lines):,} tasks")
    except (HubError, OSError) as error:
        parser.error(str(error))


if __name__ == "__main__":
    main()
