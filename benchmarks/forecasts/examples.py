"""What the networks are fitted to: each task, each week of the tasks' series, and weeks of simulated series."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from datetime import date, timedelta
from typing import NamedTuple

import numpy as np

from benchmarks.forecasts.simulated import simulate
from benchmarks.forecasts.tasks import Task, season_of
from engine.arrays import Array
from engine.inference.pooled.features import WEEKS_AHEAD, Description, describe
from engine.inference.pooled.futures import catching_up
from engine.inference.rates import Scale, scale_of
from engine.inference.reports import FEWEST_REPORTS, read_reports
from service.scenarios.reports import ReportsKeys
from service.scenarios.units import WHOLE

_SIMULATED_SHARE = 1 / 3  # of all the weight
_SIMULATED_WEEKS = 290
_FROM_EACH_SIMULATED = 9
_SHORT_SHARE = 0.3  # of the examples, which see only the last 3 to 60 weeks, as a new file would
_REVISION = 0.1  # the standard deviation of the logarithm by which the US states' latest admissions were revised
_TASK_WEIGHT = 2  # a task holds the counts as they were really known, and other examples the revised ones
_SURGE_WEIGHT = 3  # a week of fast growth near a record, which is rare and matters most
_QUIET_WEIGHT = 0.03  # added to a week's share of the recent peak, before the weight follows it
_PEAK_POWER = 0.4  # busy weeks count for more, but far less than in proportion


class Examples(NamedTuple):
    """Each array has a row an example."""

    numbers: Array
    guides: Array
    levels: Array
    catching_up: Array
    observed: Array  # in each week ahead, as counts; NaN where unknown
    seasons: Array  # of each week ahead; 0 for a simulated one
    diseases: Array  # empty for a simulated one
    places: Array
    weights: Array


class _Example(NamedTuple):
    described: Description
    catching_up: float
    observed: Array
    last_day: date | None  # none for a simulated one
    like: Task | None  # a task of the same series
    weight: float


def gather(tasks: Sequence[Task], simulated_series: int, seed: int) -> Examples:
    generator = np.random.default_rng(seed)
    real = [_of_task(task) for task in tasks]
    by_series = defaultdict(list)
    for task in tasks:
        by_series[task.source, task.place].append(task)
    for own in by_series.values():
        real += _of_series(sorted(own, key=lambda task: task.last_day), generator)
    every = real + list(_of_simulated(simulated_series, generator))
    return Examples(
        numbers=np.array([each.described.numbers for each in every]),
        guides=np.array([each.described.guides for each in every]),
        levels=np.array([each.described.level for each in every]),
        catching_up=np.array([each.catching_up for each in every]),
        observed=np.array([_padded(each.observed) for each in every]),
        seasons=np.array([_seasons(each.last_day) for each in every]),
        diseases=np.array([each.like.disease if each.like else "" for each in every]),
        places=np.array([each.like.place if each.like else "" for each in every]),
        weights=_balanced(every),
    )


def _padded(observed: Array) -> Array:
    return np.append(np.maximum(observed, 0), np.full(WEEKS_AHEAD, np.nan))[:WEEKS_AHEAD]


def _seasons(last_day: date | None) -> list[int]:
    return [season_of(last_day + timedelta(7 * week)) if last_day else 0 for week in range(1, WEEKS_AHEAD + 1)]


def _balanced(examples: list[_Example]) -> Array:
    """Each source counts by the square root of its number of examples, so that the largest does not drown the rest."""
    sources = [each.like.source if each.like else None for each in examples]
    sizes = {source: size**0.5 for source, size in Counter(sources).items() if source}
    weights = np.array([each.weight for each in examples])
    for source in set(sources):
        own = np.array([each == source for each in sources])
        share = (1 - _SIMULATED_SHARE) * sizes[source] / sum(sizes.values()) if source else _SIMULATED_SHARE
        weights[own] *= share / weights[own].sum()
    return weights


def _weight(weekly: Array, described: Description) -> float:
    """It depends on the past alone, so it moves the fit's attention and adds no bias."""
    share_of_peak = min(np.exp(described.level) / (np.nanmax(np.append(weekly[-156:], 0)) + 1), 1)
    surging = described.growth > 0.15 and share_of_peak > 0.7
    return (share_of_peak + _QUIET_WEIGHT) ** _PEAK_POWER * (_SURGE_WEIGHT if surging else 1)


def _of_task(task: Task) -> _Example:
    keys = ReportsKeys.parse_each(task.keys())
    described = keys.pooled_series(task.population).descriptions()[0]
    weight = _TASK_WEIGHT * _weight(keys.reports.weekly, described)
    observed = keys.scale.to_counts(task.observed)
    return _Example(described, catching_up(keys.reports), observed, task.last_day, task, weight)


def _joined(tasks: list[Task]) -> tuple[date, Array]:
    """The first date and the counts of one series, each count as the latest task has it."""
    period = tasks[0].period
    by_day = {}
    for task in tasks:
        later = task.observed if period == 7 else []
        for place, count in enumerate([*task.counts, *later], 1 - len(task.counts)):
            by_day[task.last_day + timedelta(period * place)] = count
    first = min(by_day)
    days = range(0, (max(by_day) - first).days + 1, period)
    return first, np.array([by_day.get(first + timedelta(day), np.nan) for day in days])


def _weeks_seen(generator: np.random.Generator, at_most: int) -> int:
    if generator.random() < _SHORT_SHARE:
        return int(np.exp(generator.uniform(np.log(3), np.log(60))))
    return at_most


def _as_first_published(counts: Array, generator: np.random.Generator) -> Array:
    return np.append(counts[:-1], np.round(counts[-1] * np.exp(generator.normal(0, _REVISION))))


def _of_series(tasks: list[Task], generator: np.random.Generator) -> Iterator[_Example]:
    like = tasks[0]
    first_day, values = _joined(tasks)
    per_week = 7 // like.period
    start = int((values > 0).argmax())
    # Daily series are cut every other day, so that each weekday has its turn as the last.
    for end in range(start + 3 * per_week, len(values) - per_week + 1, min(per_week, 2)):
        known = values[max(end - per_week * _weeks_seen(generator, len(values)), 0) : end]
        later = values[end : end + (len(values) - end) // per_week * per_week]
        if np.isnan(known[-2 * per_week :]).all() or np.isnan(later[: 4 * per_week]).all():
            continue
        scale = scale_of(known, WHOLE[like.unit], like.period) if like.unit in WHOLE else Scale()
        provisional = like.counts_are != "cases" and generator.random() < 0.7
        counts = _as_first_published(known, generator) if provisional else scale.to_counts(known)
        reports = read_reports(counts, like.period, None, trust_the_last=True)
        if len(reports.totals) < FEWEST_REPORTS:
            continue
        last_day = first_day + timedelta(like.period * (end - 1))
        described = describe(reports.weekly, last_day, provisional, reports)
        observed = scale.to_counts(later).reshape(-1, per_week).sum(axis=1)
        yield _Example(described, catching_up(reports), observed, last_day, like, _weight(reports.weekly, described))


def _of_simulated(series: int, generator: np.random.Generator) -> Iterator[_Example]:
    for counts in simulate(series, _SIMULATED_WEEKS, int(generator.integers(2**32))):
        start = int((counts > 0).argmax())
        ends = np.arange(start + 3, _SIMULATED_WEEKS - WEEKS_AHEAD)
        if len(ends) < 20 or np.count_nonzero(counts) < 8:
            continue
        # Busy weeks and early weeks are picked more often, as they are asked about more often.
        share_of_peak = counts[ends - 1] / (np.maximum.accumulate(counts)[ends - 1] + 1)
        chances = np.sqrt((share_of_peak + _QUIET_WEIGHT) / (ends - start + 20))
        for end in generator.choice(ends, _FROM_EACH_SIMULATED, p=chances / chances.sum()):
            seen = _weeks_seen(generator, int(generator.integers(40, 260)))
            known = counts[max(end - seen, start - 5, 0) : end]
            provisional = generator.random() < 0.3
            known = _as_first_published(known, generator) if provisional else known
            described = describe(known, None, provisional)
            yield _Example(described, 1.0, counts[end:], None, None, _weight(known, described))
