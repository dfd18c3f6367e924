"""Fit the pooled method to files of tasks, and score it on the seasons, diseases and places that it did not see."""

import argparse
import sys
import zlib
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

import numpy as np

from benchmarks.forecasts.examples import Examples, gather
from benchmarks.forecasts.scoring import Forecast, errors, tables
from benchmarks.forecasts.tasks import Task, read_tasks
from benchmarks.forecasts.training import STEPS, fit_network
from engine.arrays import Array
from engine.inference.forecast import HUB_LEVELS, quantiles
from engine.inference.pooled import opinions
from engine.inference.pooled.futures import Outlook, Series
from engine.inference.pooled.network import Fitted, Shares
from engine.inference.rates import Scale
from engine.inference.season_ahead import season_ahead
from service.scenarios.reports import ReportsKeys

_SEED = 1
# The networks keep three tenths at least, since only they know that a wave can pass its record.
_MOST_TENTHS = 7
# The seasonal trend was tuned on the influenza tasks, so their scores flatter it even when they are left out.
_MOST_TENTHS_OF_TREND = 3
_CANDIDATES = [
    Shares(of_filter / 10, of_trend / 10)
    for of_trend in range(_MOST_TENTHS_OF_TREND + 1)
    for of_filter in range(_MOST_TENTHS - of_trend + 1)
]
_NO_SHARES = dict.fromkeys(opinions.KINDS, Shares(0.0, 0.0))


class Prepared(NamedTuple):
    """A task, with what does not depend on the fit."""

    task: Task
    series: Series
    scale: Scale
    opinions: opinions.Opinions

    def outlook(self, fitted: Fitted) -> Outlook:
        outlook = Outlook(self.series, _SEED, fitted)
        outlook.opinions = self.opinions
        return outlook


class Fold(NamedTuple):
    usable: Array  # by example and week ahead
    left_out: list[Prepared]


class Trial(NamedTuple):
    """A task that was left out, and its errors under each of _CANDIDATES: on counts and on logs."""

    task: Task
    kind: str
    errors: Array


def _prepare(task: Task) -> Prepared:
    keys = ReportsKeys.parse_each(task.keys())
    series = keys.pooled_series(task.population)
    second = opinions.second_opinions(keys.reports, series.population, series.usual_share, _SEED)
    return Prepared(task, series, keys.scale, second)


def _by_season(examples: Examples, tasks: list[Prepared]) -> Iterator[Fold]:
    """No week of the season is a target, in any place or for any disease. Later forecasts may see it as their past."""
    for season in sorted({each.task.season for each in tasks}):
        yield Fold(examples.seasons != season, [each for each in tasks if each.task.season == season])


def _by_disease(examples: Examples, tasks: list[Prepared]) -> Iterator[Fold]:
    for disease in sorted({each.task.disease for each in tasks}):
        yield Fold((examples.diseases != disease)[:, None], [each for each in tasks if each.task.disease == disease])


def _by_place(examples: Examples, tasks: list[Prepared]) -> Iterator[Fold]:
    def half_of(place: str) -> int:
        return zlib.crc32(place.encode()) % 2 if place else -1

    halves = np.array([half_of(place) for place in examples.places])
    for half in (0, 1):
        yield Fold((halves != half)[:, None], [each for each in tasks if half_of(each.task.place) == half])


_SPLITS: dict[str, Callable[[Examples, list[Prepared]], Iterator[Fold]]] = {
    "season": _by_season,
    "disease": _by_disease,
    "place": _by_place,
}


@dataclass(frozen=True)
class Fitter:
    examples: Examples
    steps: int

    def fit(self, usable: Array, networks: int) -> Fitted:
        """With no part yet for the second opinions."""
        centres = self.examples.numbers.mean(axis=0)
        scales = self.examples.numbers.std(axis=0) + 1e-3
        numbers = (self.examples.numbers - centres) / scales
        fitted = tuple(fit_network(self.examples, numbers, usable, self.steps, seed) for seed in range(networks))
        return Fitted(fitted, centres, scales, _NO_SHARES)


def _trials(fitted: Fitted, tasks: list[Prepared]) -> Iterator[Trial]:
    for prepared in tasks:
        task = prepared.task
        if task.reference is None:
            continue
        outlook = prepared.outlook(fitted)
        own = outlook.own_quantiles
        found = []
        for candidate in _CANDIDATES:
            shares = opinions.shares_at(candidate, outlook.description.level)
            mixed = prepared.scale.from_counts(np.expm1(own + opinions.pull(own, prepared.opinions, shares)))
            found.append(errors(mixed, task.observed, task.size))
        yield Trial(task, outlook.kind, np.array(found))


def _best_shares(trials: list[Trial]) -> dict[str, Shares]:
    """For each kind of series, those with the least sum of the files' scores, on counts and on logs."""
    of_reference: dict[str, Array] = defaultdict(lambda: np.zeros(2))
    for task, *_ in trials:
        assert task.reference is not None
        of_reference[task.file] += errors(task.reference, task.observed, task.size)
    totals = {kind: np.zeros(len(_CANDIDATES)) for kind in opinions.KINDS}
    for trial in trials:
        totals[trial.kind] += (trial.errors / of_reference[trial.task.file]).sum(axis=1)
    return {kind: _CANDIDATES[total.argmin()] for kind, total in totals.items()}


def _forecast(prepared: Prepared, fitted: Fitted) -> Forecast:
    reported = prepared.outlook(fitted).batch(_SEED).reported(len(prepared.task.observed))
    weeks = prepared.scale.as_published(reported)
    return Forecast(quantiles(weeks, HUB_LEVELS).T, *season_ahead(weeks))


def _judge(split: str, fitter: Fitter, tasks: list[Prepared], networks: int) -> list[Trial]:
    """Prints the scores. Each fold's shares come from the other folds' trials, so they too are out of sample."""
    folds = [fold for fold in _SPLITS[split](fitter.examples, tasks) if fold.left_out]
    fits = []
    for number, fold in enumerate(folds, 1):
        print(f"Leaving out {split} {number} of {len(folds)}", file=sys.stderr)
        fits.append(fitter.fit(fold.usable, networks))
    trials = [list(_trials(fitted, fold.left_out)) for fitted, fold in zip(fits, folds, strict=True)]
    scored = []
    for fitted, fold, own in zip(fits, folds, trials, strict=True):
        shares = _best_shares([trial for others in trials if others is not own for trial in others])
        scored += [(each.task, _forecast(each, fitted._replace(shares=shares))) for each in fold.left_out]
    print(f"With each {split} left out in turn:\n\n{tables(scored)}", flush=True)
    return [trial for own in trials for trial in own]


def main(arguments: Sequence[str] | None = None) -> None:
    parser = argparse.ArgumentParser("python -m benchmarks.forecasts.refit", description=__doc__)
    parser.add_argument("files", nargs="+", type=Path, help="tasks, as JSON lines")
    parser.add_argument("--out", type=Path, required=True, help="where to write the fitted model (.npz)")
    parser.add_argument("--also", nargs="*", default=["disease", "place"], choices=["disease", "place"])
    parser.add_argument("--networks", type=int, default=8, help="a fold has half as many (default: %(default)s)")
    parser.add_argument("--steps", type=int, default=STEPS, help="for each network (default: %(default)s)")
    parser.add_argument("--simulated", type=int, default=4000, help="series (default: %(default)s)")
    options = parser.parse_args(arguments)

    tasks = read_tasks(options.files)
    print("Gathering the examples", file=sys.stderr)
    fitter = Fitter(gather(tasks, options.simulated, _SEED), options.steps)
    prepared = [_prepare(task) for task in tasks]
    in_a_fold = max(options.networks // 2, 1)
    shares = _best_shares(_judge("season", fitter, prepared, in_a_fold))
    fitter.fit(np.array(True), options.networks)._replace(shares=shares).save(options.out)
    print(f"Wrote {options.out}, with these shares: {shares}\n", flush=True)
    for split in options.also:
        _judge(split, fitter, prepared, in_a_fold)


if __name__ == "__main__":
    main()
