"""The Forecast page on the season ahead: how high, when, and how many in all."""

import numpy as np

from components.charts import figures
from components.charts.timeline import day_axis
from components.page import Chart, Table, Tile
from components.season import Season
from components.wording import in_words, sentence_case, simulated_chance
from pages.forecast.words import EFFECTIVE_FUTURES, ForecastOutcome, amounts_of, titled
from service.scenarios.calendar import day_name


def season_tiles(outcome: ForecastOutcome) -> list[Tile]:
    """The total is left to the caller."""
    season = Season.of_summary(outcome.result.summary)
    amounts = amounts_of(outcome.scenario)
    cutoff = outcome.result.summary["cutoff"] or ""
    heights = amounts.between(season.highest.low, season.highest.high)
    return [
        Tile("Highest week ahead", amounts.one(season.highest.typical), f"simulated; {heights}"),
        Tile("That week ends", sentence_case(season.when(cutoff)), f"simulated; {season.when_at_most(cutoff)}"),
    ]


def season_table(outcome: ForecastOutcome) -> Table:
    summary = outcome.result.summary
    season = Season.of_summary(summary)
    amounts = amounts_of(outcome.scenario)
    cutoff = summary["cutoff"] or ""
    rows = [
        ["Highest week", amounts.one(season.highest.typical), amounts.range_of(summary, "season_highest")],
        ["That week ends", sentence_case(season.when(cutoff)), sentence_case(season.when_at_most(cutoff))],
    ]
    if not amounts.is_rate:
        rows.append(["All weeks ahead", amounts.one(season.total.typical), amounts.range_of(summary, "season_total")])
    text = f"Over the {season.weeks} weeks to {day_name(cutoff, 7 * season.weeks)}."
    if np.isfinite(summary["record"]):
        chance = in_words(simulated_chance(summary["season_record"], EFFECTIVE_FUTURES))
        text += f" The chance that one tops {amounts.exact(summary['record'])}, the highest so far, is {chance}."
    return Table(titled(outcome.scenario, "The season ahead"), ["", "Typical", "9 futures in 10"], rows, text)


def when_it_peaks(outcome: ForecastOutcome) -> Chart:
    cutoff = outcome.result.summary["cutoff"] or ""
    chances = 100 * outcome.result.series["highest_week_chance"]
    ends = 7 * np.arange(1, len(chances) + 1)
    # Each bar is a little narrower than its week, and stands on the day that ends it.
    outline = (ends[:, None] + [-3, -3, 3, 3]).ravel()
    heights = (chances[:, None] * [0, 1, 1, 0]).ravel()
    hovered = figures.line(ends, chances, "@infected", width=0, hover="Week to %{text}: %{y:.0f}%")
    traces = [
        figures.band(outline, 0, heights, "@infected/0.6"),
        hovered | {"text": [day_name(cutoff, day) for day in ends.tolist()]},
    ]
    y_axis = figures.axis(0, figures.round_up(1.03 * chances.max()), ticksuffix="%")
    figure = figures.figure(traces, day_axis(cutoff, 0, ends[-1] + 4), y_axis, margin=figures.margin(r=28))
    season = Season.of_summary(outcome.result.summary)
    text = f"Each week's chance of being the highest of those ahead. In 9 futures of 10: {season.when_at_most(cutoff)}."
    return Chart(titled(outcome.scenario, "When the highest week comes"), text, figure)
