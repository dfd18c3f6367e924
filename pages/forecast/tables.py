"""The Forecast page's tables: the backtest, the fitted drivers, and what was repaired."""

import math
from typing import Any

from components.page import Table
from components.wording import number, span
from service.runs.run import Outcome
from service.views.forecast.keys import MODEL_NAMES, ForecastScenario

_PARAMETERS = {
    "mean": "Average rate θ",
    "speed": "Pull to average κ",
    "volatility": "Volatility σ",
    "jump_rate": "Shocks a day",
    "jump_sd": "Shock spread",
}


def forecast_tables(outcome: Outcome[ForecastScenario]) -> dict[str, Table]:
    result = outcome.result
    tables = {"models": _models(result.summary)}
    if "backtest_score" in result.series:
        tables["backtest"] = _backtest(result.summary, result.series)
    if notes := [note for note in result.notes if outcome.scenario.counts or "simulated" not in note]:
        tables["notes"] = Table("Repairs and cautions", [], [[note] for note in notes])
    return tables


def backtest_sentence(summary: dict[str, Any], short: bool = False) -> str:
    if "backtest_forecasts" not in summary:
        return ""
    if not summary["backtest_forecasts"]:
        return "There is too little data to score past forecasts."
    score = summary["backtest_relative_score"]
    better = (
        "as well as"
        if not abs(score - 1) >= 0.005
        else f"{abs(score - 1):.0%} {'better' if score < 1 else 'worse'} than"
    )
    sentence = f"{summary['backtest_forecasts']} past forecasts scored {better} assuming no change"
    return (
        f"{sentence}."
        if short
        else f"{sentence}, and their 90% band held {summary['backtest_coverage_90']:.0%} of what followed."
    )


def _backtest(summary: dict[str, Any], series: Any) -> Table:
    scores, halves, most = (series[f"backtest_{name}"] for name in ("score", "coverage_50", "coverage_90"))

    def cell(model: int, week: int) -> str:
        if not scores[-1, week] > 0 or math.isnan(scores[model, week]):
            return "–"
        return f"{scores[model, week] / scores[-1, week]:.2f}\n{halves[model, week]:.0%} · {most[model, week]:.0%}"

    rows = [
        [name, *(cell(model, week) for week in range(4))]
        for model, name in enumerate((*MODEL_NAMES.values(), "No change"))
    ]
    note = (
        "Each cell is the weighted interval score against no change (below 1 is better), "
        "and how often the 50% and 90% bands held."
    )
    return Table(
        "How past forecasts fared",
        ["", "1 week ahead", "2 weeks", "3 weeks", "4 weeks"],
        rows,
        f"{backtest_sentence(summary)} {note}",
    )


def _models(summary: dict[str, Any]) -> Table:
    models = list(MODEL_NAMES)[1:]

    def cell(prefix: str) -> str:
        if f"{prefix}_q50" not in summary:
            return "–"
        low, middle, high = (number(summary[f"{prefix}_q{level:02}"], 2) for level in (5, 50, 95))
        return f"{middle}\n{span(low, high)}"

    rows = [[label, *(cell(f"{model}_{name}") for model in models)] for name, label in _PARAMETERS.items()]
    rows.append(["Weight in the blend", *(f"{summary[f'{model}_weight']:.0%}" for model in models)])
    rows.append(["Share of the time with R ≥ 1", *(f"{summary[f'{model}_endemic']:.0%}" for model in models)])
    names = [MODEL_NAMES[model].replace(" (", "\n").rstrip(")") for model in models]
    note = (
        "Medians and 90% intervals. A few months of counts say little about anything but the volatility; "
        "the rest stay close to what is assumed beforehand."
    )
    return Table("The four kinds of noise, as fitted", ["", *names], rows, note)
