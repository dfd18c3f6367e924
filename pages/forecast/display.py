"""The Forecast page's answer and tiles."""

from components.page import Display, Tile
from components.wording import count, count_range, more_or_fewer, number, simulated_chance, span
from pages.forecast.charts import charts
from pages.forecast.tables import forecast_tables
from pages.forecast.words import EFFECTIVE_FUTURES, ForecastOutcome, answer, warnings
from service.errors import InputError
from service.runs import links
from service.runs.run import Run
from service.views.outbreak import VIEW as OUTBREAK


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
        links=[("Continue in Outbreak", link)] if (link := _outbreak_link(outcome)) else [],
        warnings=warnings(outcome),
        subject=scenario.place,
    )


def _peak_tile(outcome: ForecastOutcome) -> Tile:
    summary = outcome.result.summary
    if summary["recent_peak"] >= 0:
        chance = simulated_chance(summary["peak_ahead"], EFFECTIVE_FUTURES)
        return Tile("A higher week is ahead", chance, f"simulated; than {count(summary['recent_peak'], 9)}")
    low, middle, high = (f"{summary[f'effective_r_q{level:02}']:.2f}" for level in (5, 50, 95))
    return Tile("Effective R", middle, f"estimated; {span(low, high)}")


def _outbreak_link(outcome: ForecastOutcome) -> str:
    summary, scenario = outcome.result.summary, outcome.scenario
    model = max(("mr", "lmr", "mrj", "lmrj"), key=lambda name: summary[f"{name}_weight"] + (name == scenario.model))
    fitted = {
        name: summary.get(f"{model}_{name}_q50") for name in ("speed", "mean", "volatility", "jump_rate", "jump_sd")
    }
    keys = {
        name: float(f"{value:.4g}")
        for name, value in (fitted | {"start": summary["beta"]}).items()
        if value is not None
    }
    if model.endswith("j"):
        keys |= {"jump_scale": 1, "jump_mean": round(-(keys["jump_sd"] ** 2) / 2, 4)}
    # Where no population was given, the shares are those of Outbreak's own.
    population = scenario.people or OUTBREAK.scenario.model_fields["population"].default
    scale = 1 if scenario.people else summary["seen_population"] / (population * scenario.share_counted)
    shares = {
        key: float(f"{scale * summary[name]:.4g}")
        for key, name in (("infected", "infectious"), ("exposed", "exposed"), ("immune", "immune"))
    }
    values = (
        keys
        | shares
        | scenario.build_rates()._asdict()
        | {"infected": max(shares["infected"], 1e-9), "population": population}
    )
    values |= {"driver": "linear" if model.startswith("l") else "cir", "start_date": summary["cutoff"] or ""}
    values |= {
        "measures": f"What if:0:{scenario.duration}:{number(100 * scenario.reduction)}" if scenario.reduction else ""
    }
    try:
        return f"outbreak?{links.to_query(Run.parse(OUTBREAK, values))}"
    except InputError:
        return ""
