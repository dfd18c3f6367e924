"""The Outbreak page's table: each scenario's results, under the inputs in which they differ."""

import math
import re
from collections.abc import Callable
from typing import Any

from components.amounts import Amounts
from components.inputs import differences
from components.page import Table
from components.season import Season, Spread
from components.wording import count, count_range, sentence_case, simulated_chance
from pages.outbreak.names import OutbreakOutcome, names, what_is_done
from service.scenarios.calendar import day_name, day_span
from service.views.outbreak.results import splits

Summary = dict[str, Any]
_COMPARED = {"cases": "Infections", "deaths": "Deaths", "peak_beds": "Peak beds"}
_FEWEST_FOR_A_DAY = 10  # futures that pass capacity; with fewer, their days say nothing


def when(summary: Summary, name: str, start_date: str) -> tuple[str, str]:
    """The typical day, and the range of 9 futures in 10."""
    typical = day_name(start_date, round(summary[f"{name}_q50"]))
    return typical, day_span(start_date, summary[f"{name}_q05"], summary[f"{name}_q95"])


def with_range(summary: Summary, name: str, scale: float) -> str:
    typical, spread = count(scale * summary[f"{name}_q50"]), count_range(summary, name, scale)
    return typical if spread == typical else f"{typical}\n{spread}"


def runs_out(summary: Summary, paths: int) -> bool:
    return summary["over_capacity"] * paths >= min(_FEWEST_FOR_A_DAY, paths / 2)


def of_outbreaks(summaries: list[Summary]) -> tuple[str, str]:
    """Where futures split, the prefix of the fields that describe the outbreaks, and the words that say so."""
    split = any(map(splits, summaries)) and all("fizzled" in summary for summary in summaries)
    return ("outbreak_", ", if it takes off") if split else ("", "")


def _season_rows(outcome: OutbreakOutcome) -> list[list[str]]:
    """In the units of the user's counts."""
    results = (*outcome.pins, outcome.result)
    if not outcome.scenario.is_continued or "total_quantiles" not in outcome.result.series:
        return []
    amounts = Amounts(outcome.scenario.counts_are)
    seasons = [Season.of_series(each.series) for each in results]

    def cell(spread: Spread) -> str:
        return f"{amounts.one(spread.typical)}\n{amounts.between(spread.low, spread.high)}"

    return [
        [f"Reported {amounts.subject}, highest week", *(cell(season.highest) for season in seasons)],
        [f"Reported {amounts.subject}, in all", *(cell(season.total) for season in seasons)],
    ]


def comparison_table(outcome: OutbreakOutcome) -> Table:
    scenario, summaries = outcome.scenario, [each.summary for each in (*outcome.pins, outcome.result)]

    kind, if_so = of_outbreaks(summaries)

    def row(label: str, cell: Callable[..., str], *arguments: Any) -> list[str]:
        return [label, *(cell(summary, *arguments) for summary in summaries)]

    def amount(summary: Summary, name: str, scale: float) -> str:
        if not math.isfinite(summary.get(f"{name}_q50", math.nan)):
            return "–"
        return with_range(summary, name, scale)

    def averted(summary: Summary, name: str) -> str:
        text = amount(summary, name, -scenario.population)
        return re.sub(r"^[−-](.*)", r"\1 more instead", text, count=1)

    def day(summary: Summary, name: str) -> str:
        if (name == "first_over_day" and not runs_out(summary, scenario.paths)) or not summary.get(
            f"{name}_q50", math.nan
        ) >= 0:
            return "–"
        return sentence_case("\n".join(when(summary, name, scenario.start_date)))

    rows = [
        row(
            "Chance that beds run out", lambda summary: simulated_chance(summary["over_capacity"], scenario.paths_worth)
        ),
        row("If so, first on", day, "first_over_day"),
        row("Days without enough beds", amount, "days_over", 1),
        row(
            "Fizzles out",
            lambda summary: simulated_chance(summary["fizzled"], scenario.paths_worth) if "fizzled" in summary else "–",
        ),
        row(f"The peak comes on{if_so}", day, f"{kind}peak_day"),
        row(f"The last case ends on{if_so}", day, f"{kind}last_case_day"),
        *(row(label + if_so, amount, kind + name, scenario.population) for name, label in _COMPARED.items()),
        *_season_rows(outcome),
        row("Burden\n100 days at a 30% cut of all contacts make 30", amount, "burden", 1),
        *(
            [
                row("Days with a trigger on", amount, "days_restricted", 1),
                row("It first comes on", day, "first_trigger_day"),
                row("Times it comes on", amount, "times_triggered", 1),
            ]
            if any("triggered" in summary for summary in summaries)
            else []
        ),
        row(
            "Doses given", lambda summary: count(scenario.population * summary["doses"]) if "doses" in summary else "–"
        ),
        *(
            row(f"{_COMPARED[name]} averted by the doses", amount, f"vaccine_averted_{name}", scenario.population)
            for name in ("deaths", "peak_beds")
        ),
    ]
    rows = [
        each
        for place, each in enumerate(rows)
        if place < 3 or set(each[1:]) - {"–", "0"} or each[0].removesuffix(if_so) in _COMPARED.values()
    ]
    note = "Typical values, and the range of 9 futures in 10."
    if not outcome.pins:
        return Table("Totals and peaks", ["", *names(outcome)], rows, note)
    rows += [row(f"{label} averted", averted, f"difference_{name}") for name, label in _COMPARED.items()]
    rows = [each for each in rows if "by the doses" not in each[0] or each[1:] not in [last[1:] for last in rows[-3:]]]
    inputs = [
        [each.label, *each.settings]
        for each in differences([*outcome.run.pins, scenario])
        if each.name not in scenario.option_keys
    ]
    inputs.insert(0, ["What is done", *map(what_is_done, (*outcome.run.pins, scenario))])
    note += (
        " What is averted is set against the first column within each future, "
        "so it need not be the difference of two typical values. Shaded rows are the inputs that differ."
    )
    return Table("Side by side", ["", *names(outcome)], inputs + rows, note, shaded=len(inputs))
