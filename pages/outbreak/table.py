"""The Outbreak page's table: each scenario's results, under the inputs in which they differ."""

from collections.abc import Callable
from typing import Any

from components.inputs import differences
from components.page import Table
from components.wording import count, count_range, sentence_case, simulated_chance
from pages.outbreak.names import OutbreakOutcome, names
from service.scenarios.calendar import day_name, day_span

Summary = dict[str, Any]
_COMPARED = {"cases": "Infections", "deaths": "Deaths", "peak_beds": "Peak beds"}
_FEWEST_FOR_A_DAY = 10  # futures that pass capacity; with fewer, their days say nothing


def when(summary: Summary, name: str, start_date: str) -> tuple[str, str]:
    """The typical day, and the range of 9 futures in 10."""
    typical = day_name(start_date, round(summary[f"{name}_q50"]))
    return typical, day_span(start_date, summary[f"{name}_q05"], summary[f"{name}_q95"])


def runs_out(summary: Summary, paths: int) -> bool:
    return summary["over_capacity"] * paths >= min(_FEWEST_FOR_A_DAY, paths / 2)


def comparison_table(outcome: OutbreakOutcome) -> Table:
    scenario, summaries = outcome.scenario, [each.summary for each in (*outcome.pins, outcome.result)]

    def row(label: str, cell: Callable[..., str], *arguments: Any) -> list[str]:
        return [label, *(cell(summary, *arguments) for summary in summaries)]

    def amount(summary: Summary, name: str, scale: float) -> str:
        if f"{name}_q50" not in summary:
            return "–"
        return f"{count(scale * summary[f'{name}_q50'])}\n{count_range(summary, name, scale)}"

    def day(summary: Summary, name: str) -> str:
        if name == "first_over_day" and not runs_out(summary, scenario.paths):
            return "–"
        return sentence_case("\n".join(when(summary, name, scenario.start_date)))

    rows = [
        row("Chance that beds run out", lambda summary: simulated_chance(summary["over_capacity"], scenario.paths)),
        row("If so, first on", day, "first_over_day"),
        row("Days without enough beds", amount, "days_over", 1),
        row("The peak comes on", day, "peak_day"),
        *(row(label, amount, name, scenario.population) for name, label in _COMPARED.items()),
    ]
    note = "Typical values, and the range of 9 futures in 10."
    if not outcome.pins:
        return Table("Totals and peaks", ["", *names(outcome)], rows, note)
    rows += [
        row(f"{label} averted", amount, f"difference_{name}", -scenario.population) for name, label in _COMPARED.items()
    ]
    inputs = [[each.label, *each.settings] for each in differences([*outcome.run.pins, scenario])]
    note += " What is averted is against the first, future by future. Shaded rows are the inputs that differ."
    return Table("Scenarios side by side", ["", *names(outcome)], inputs + rows, note, shaded=len(inputs))
