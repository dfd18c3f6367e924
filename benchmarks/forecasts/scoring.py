"""The weighted interval score against a reference, and how often the ranges held, as Markdown tables."""

from collections import defaultdict
from collections.abc import Callable, Iterable
from typing import NamedTuple

import numpy as np

from benchmarks.forecasts.tasks import Task
from engine.arrays import Array
from engine.inference.backtest import interval_score
from engine.inference.forecast import HUB_LEVELS


class Forecast(NamedTuple):
    """As the API gives it, over a task's weeks."""

    weekly_quantiles: Array
    highest_week_quantiles: Array
    total_quantiles: Array
    highest_week_chance: Array


class Errors(NamedTuple):
    counts: float
    logs: float


Scored = list[tuple[Task, Forecast]]


def errors(quantiles: Array, observed: Array, size: float = 1.0) -> Errors:
    """Added up over the weeks. `quantiles` has HUB_LEVELS along its last axis."""
    on_logs = interval_score(np.log1p(quantiles / size), np.log1p(np.maximum(observed, 0) / size))
    return Errors(float(interval_score(quantiles, observed).sum() / size), float(on_logs.sum()))


def _at(quantiles: Array, level: float) -> Array:
    return quantiles[..., np.abs(HUB_LEVELS - level).argmin()]


def _held(quantiles: Array, observed: Array, width: float) -> float:
    inside = (_at(quantiles, (1 - width) / 2) <= observed) & (observed <= _at(quantiles, (1 + width) / 2))
    return float(np.mean(inside))


def _ratios(ours: list[Errors], theirs: list[Errors]) -> list[str]:
    if not ours:
        return ["–", "–"]
    return [f"{ratio:.2f}" for ratio in np.sum(ours, axis=0) / np.sum(theirs, axis=0)]


def _weeks_row(scored: Scored) -> list[str]:
    ours = [errors(forecast.weekly_quantiles, task.observed, task.size) for task, forecast in scored]
    theirs = [errors(task.reference, task.observed, task.size) for task, _ in scored if task.reference is not None]
    quantiles = np.concatenate([forecast.weekly_quantiles for _, forecast in scored])
    observed = np.concatenate([task.observed for task, _ in scored])
    shares = _held(quantiles, observed, 0.5), _held(quantiles, observed, 0.95), np.mean(observed > _at(quantiles, 0.95))
    return _ratios(ours, theirs) + [f"{share:.0%}" for share in shares]


def _seasons_row(scored: Scored) -> list[str]:
    ours = []
    theirs = []
    held = []
    for task, forecast in scored:
        highest = task.observed.max()
        week = int(task.observed.argmax())
        chances = forecast.highest_week_chance
        in_time = chances[: week + 1].sum() > 0.05 and chances[:week].sum() < 0.95
        total_held = _held(forecast.total_quantiles, task.observed.sum(), 0.9)
        held.append((_held(forecast.highest_week_quantiles, highest, 0.9), total_held, in_time))
        if task.reference_peak is not None and task.highest_so_far is not None:
            peak = np.array(max(highest, task.highest_so_far))
            ours.append(errors(np.maximum(forecast.highest_week_quantiles, task.highest_so_far), peak))
            theirs.append(errors(task.reference_peak, peak))
    return _ratios(ours, theirs) + [f"{share:.0%}" for share in np.mean(held, axis=0)]


def _table(columns: list[str], scored: Scored, row: Callable[[Scored], list[str]]) -> list[str]:
    """A row for each file, and under it one for each of its seasons if it has several."""
    by_file: dict[str, dict[int, Scored]] = defaultdict(lambda: defaultdict(list))
    for task, forecast in scored:
        by_file[task.file][task.season].append((task, forecast))
    rows = [["Tasks", "Season", "Number", *columns], ["---"] * (3 + len(columns))]
    for file, seasons in by_file.items():
        whole = [each for season in seasons.values() for each in season]
        rows.append([file, "All", str(len(whole)), *row(whole)])
        for year, season in sorted(seasons.items()) if len(seasons) > 1 else ():
            rows.append(["", f"{year}–{(year + 1) % 100:02}", str(len(season)), *row(season)])
    return [f"| {' | '.join(cells)} |" for cells in rows] + [""] if scored else []


def tables(scored: Iterable[tuple[Task, Forecast]]) -> str:
    """Scores are the error over the reference's, so lower is better."""
    pairs = list(scored)
    of_weeks = [(task, forecast) for task, forecast in pairs if task.reference is not None]
    of_seasons = [(task, forecast) for task, forecast in pairs if task.highest_so_far is not None]
    weeks = ["Counts", "Logs", "50% held", "95% held", "Past the 95th"]
    seasons = ["Peak, counts", "Peak, logs", "90% held: peak", "Total", "Its week"]
    return "\n".join(_table(weeks, of_weeks, _weeks_row) + _table(seasons, of_seasons, _seasons_row))
