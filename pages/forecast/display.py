"""The Forecast page's answer and tiles."""

from components.page import Digest, Display, Tile
from components.wording import count, count_range, more_or_fewer, simulated_chance, span
from pages.forecast.charts import charts
from pages.forecast.tables import forecast_tables
from pages.forecast.words import EFFECTIVE_FUTURES, ForecastOutcome, answer, warnings


def show(outcome: ForecastOutcome) -> Display:
    summary, scenario = outcome.result.summary, outcome.scenario

    def tile(label: str, name: str) -> Tile:
        return Tile(label, count(summary[f"{name}_q50"]), f"simulated; {count_range(summary, name)}")

    comparison = None
    if outcome.pinned:
        change = summary["difference_total_q50"]
        comparison = Tile(
            "Total against pinned", more_or_fewer(change) if change else "No change", "typical; simulated"
        )
    return Display(
        answer=answer(outcome),
        tiles=[
            tile(f"{scenario.counts_are.title()} next week", "next_week"),
            _peak_tile(outcome),
            tile("Averted by the measure", "averted")
            if scenario.reduction
            else tile(f"Total over {scenario.days_ahead} days", "total"),
        ],
        comparison=comparison,
        charts=charts(outcome),
        tables=forecast_tables(outcome),
        links=[("Continue in Outbreak", "outbreak#continue")],
        digest=Digest(answer(outcome)),
        warnings=warnings(outcome),
        subject=scenario.place,
    )


def _peak_tile(outcome: ForecastOutcome) -> Tile:
    summary = outcome.result.summary
    if summary["recent_peak"] >= 0:
        chance = simulated_chance(summary["peak_ahead"], EFFECTIVE_FUTURES)
        return Tile(f"Some week tops {count(summary['recent_peak'], 9)}", chance, "simulated; that is the recent peak")
    low, middle, high = (f"{summary[f'effective_r_q{level:02}']:.2f}" for level in (5, 50, 95))
    return Tile("Effective R", middle, f"estimated; {span(low, high)}")
