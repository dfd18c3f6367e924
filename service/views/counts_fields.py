"""The fields that Forecast and a continued Outbreak share: the counts as read, and the season ahead."""

import math
from typing import Any

import numpy as np

from engine.arrays import Array
from engine.inference.backtest import weekly_totals
from engine.inference.forecast import HUB_LEVELS
from engine.inference.season_ahead import earlier_record, season_ahead
from service.scenarios.counts import Counts
from service.scenarios.reports import ReportsKeys
from service.views.fields import Field, given, simulated


def season_fields(when: str = "") -> tuple[Field, ...]:
    """Of `season_series`."""
    return (
        given("quantile_levels", "The forecast hubs' 23 levels.", "share", when=when),
        simulated(
            "{highest_week,total}_quantiles",
            "Of the highest of the whole weeks ahead, and of their sum, future by future.",
            "count",
            over="quantile_levels",
            when=when,
        ),
        simulated("highest_week_chance", "For each whole week ahead, that it is the highest.", "share", when=when),
    )


def season_series(weeks: Array) -> dict[str, Array]:
    """`weeks` has a row for each whole week ahead, and a column a future."""
    return {"quantile_levels": HUB_LEVELS} | season_ahead(weeks)._asdict()


def record_fields(when: str = "") -> tuple[Field, ...]:
    """Of `record_summary`."""
    return (
        given(
            "earlier_record", "The highest week before the present wave; `null` if there is none.", "count", when=when
        ),
        given("record", "The highest week up to the cut-off.", "count", when=when),
        given(
            "beyond_record",
            "Whether one of the last three weeks is the highest of all, and clearly above `earlier_record`.",
            kind="boolean",
            when=when,
        ),
        simulated("record_ahead", "The chance that one of the weeks ahead tops `record`.", "share", when=when),
    )


def record_summary(past: Array, weeks: Array, as_counts: Array) -> dict[str, Any]:
    """`past` are the weeks up to the cut-off, in the unit of the `weeks` ahead and again `as_counts`."""
    known = np.isfinite(past)
    record = past[known].max() if known.any() else math.nan
    earlier = earlier_record(as_counts)
    lately = as_counts[known][-3:].max(initial=0)
    # With no earlier wave to go by, it is a record once it has doubled the first weeks.
    to_pass = earlier if math.isfinite(earlier) else 2 * as_counts[known][:2].min(initial=math.inf)
    clearly_above = lately > 1.1 * to_pass + 2 * math.sqrt(max(to_pass, 1))  # past scatter and counting noise
    return {
        "earlier_record": earlier_record(past),
        "record": record,
        "beyond_record": bool(clearly_above and lately == as_counts[known].max()),
        "record_ahead": (weeks.max(axis=0, initial=0) > record).mean(),
    }


def in_weeks(series: Counts, known: int) -> tuple[Array, Array]:
    """The days on which weeks end, counted from a cut-off after the first `known` periods; and their totals."""
    per_week = 7 // series.period
    later_weeks = (len(series.counts) - known) // per_week
    aligned = series.first(known + later_weeks * per_week)
    totals = weekly_totals(aligned.counts, aligned.period, aligned.carried)
    return 7 * (np.arange(len(totals)) + 1 + later_weeks - len(totals)), totals


def weeks_as_counts(scenario: ReportsKeys) -> tuple[Array, Array]:
    """The same for all of a scenario's counts, with a rate as the counts that stand for it."""
    whole = scenario.all_counts
    as_counts = Counts(scenario.scale.to_counts(whole.counts), whole.carried, whole.period, whole.first_date)
    return in_weeks(as_counts, len(scenario.known_counts.counts))
