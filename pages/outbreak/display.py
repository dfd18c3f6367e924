"""The Outbreak page's answer, tiles, charts and comparison."""

from components.charts import distributions, figures
from components.charts.timeline import day_name, with_timeline
from components.page import Chart, Display, Table, Tile
from components.wording import count, count_range, in_words, more_or_fewer, number, simulated, simulated_chance
from service.runs.run import Outcome
from service.views.outbreak.keys import OutbreakScenario
from service.views.outbreak.results import COMPARED
from service.views.result import Result

OutbreakOutcome = Outcome[OutbreakScenario]
_KEPT_STYLES = (("@pinned", "dash"), ("@second", "dashdot"), ("@third", "dot"))


def show(outcome: OutbreakOutcome) -> Display:
    summary, scenario = outcome.result.summary, outcome.scenario
    people, over = scenario.population, simulated_chance(summary["over_capacity"], scenario.paths)

    def tile(label: str, name: str) -> Tile:
        return Tile(label, count(people * summary[f"{name}_q50"]), f"simulated; {count_range(summary, name, people)}")

    by = f"By {day_name(scenario.start_date, scenario.horizon)}"
    cases, deaths = (count(people * summary[f"{name}_q50"]) for name in ("cases", "deaths"))
    answer = f"{by}, typically {cases} cases and {deaths} deaths."
    comparison = None
    if outcome.pinned:
        change = people * summary["difference_deaths_q50"]
        if summary["difference_deaths_mean"] == 0:
            text = "No change"
        elif abs(change) < max(2 * people * summary["difference_deaths_q50_se"], 0.5):
            text = "Much the same"
        else:
            text = more_or_fewer(change)
            answer = f"{answer[:-1]}: {text} than under “{_names(outcome)[0]}”."
        comparison = Tile("Deaths against the first", text, "typical; simulated")
    answer += f" The chance of needing more than {count(scenario.beds, 6)} beds is {in_words(over)}"
    answer += f", typically for {count(summary['days_over_q50'])} days." if summary["days_over_q50"] else "."
    drawn = {
        "beds": _fan(
            outcome,
            "beds",
            "Hospital beds in use",
            f"At their peaks, 9 futures in 10 need {count_range(summary, 'peak_beds', people)} beds.",
        ),
        "cases": _fan(
            outcome,
            "daily_cases",
            "New cases a day",
            f"In all, 9 futures in 10 have {count_range(summary, 'cases', people)} cases.",
        ),
        "deaths": _fan(
            outcome,
            "deaths",
            "Deaths so far",
            f"In the end, 9 futures in 10 have {count_range(summary, 'deaths', people)} deaths.",
        ),
        "effective": _fan(
            outcome,
            "effective_r",
            "Effective R",
            "How many others each case infects. The epidemic grows while it is above 1.",
        ),
    }
    if scenario.compartments == "yes":
        drawn["compartments"] = _compartments(outcome)
    return Display(
        answer=answer,
        tiles=[
            Tile("Beds run out", over, simulated(summary["over_capacity_se"] or 1 / scenario.paths)),
            tile("Peak beds", "peak_beds"),
            tile("Deaths", "deaths"),
        ],
        comparison=comparison,
        charts=drawn,
        tables={"comparison": _table(outcome)},
    )


def _names(outcome: OutbreakOutcome) -> list[str]:
    """Of the kept scenarios, and last of the present one."""
    kept = [scenario.name or f"Scenario {place}" for place, scenario in enumerate(outcome.run.pins, 1)]
    return [*kept, outcome.scenario.name or "This scenario"]


def _fan(outcome: OutbreakOutcome, name: str, title: str, summary: str) -> Chart:
    series, scenario = outcome.result.series, outcome.scenario
    is_rate, names = name == "effective_r", _names(outcome)
    scale, colour = (1, "@transmission") if is_rate else (scenario.population, "@infected")
    examples = 0 if outcome.pins else 1 if is_rate else 3
    traces = distributions.fan(
        series["time"], series, name, colour, scale=scale, examples=examples, start_date=scenario.start_date
    )
    highest = scale * series[f"{name}_q95"].max()
    for pinned, label, (shade, dash) in zip(outcome.pins, names, _KEPT_STYLES, strict=False):
        traces.append(figures.line(series["time"], scale * pinned.series[f"{name}_q50"], shade, label, 2, dash))
        highest = max(highest, scale * pinned.series[f"{name}_q50"].max())
    if is_rate:
        traces.append(
            figures.line(series["time"], series["r_without_immunity_q50"], "@text", "If nobody were immune", 1.2, "dot")
        )
        traces.append(figures.line([0, scenario.horizon], [1, 1], "@text", width=1))
        highest = max(highest, series["r_without_immunity_q50"].max(), 1)
    if name == "beds":
        highest = max(highest, min(1.12 * scenario.beds, 10 * highest))
        traces.append(figures.line([0, scenario.horizon], [scenario.beds] * 2, "@text", width=1.5))
        if scenario.beds < highest:
            traces.append(
                figures.labels(
                    [(scenario.horizon, scenario.beds + 0.015 * highest, "Beds available", "@text")], "top left"
                )
            )
    return Chart(
        title, summary, with_timeline(traces, scenario, figures.axis(0, figures.round_up(1.02 * highest), nticks=6))
    )


def _compartments(outcome: OutbreakOutcome) -> Chart:
    series = outcome.result.series
    styles = {
        "susceptible": ("Susceptible", "@simulated", "solid"),
        "exposed": ("Latent", "@infected", "dot"),
        "infectious": ("Infectious", "@infected", "solid"),
        "recovered": ("Immune", "@linear", "solid"),
    }
    traces = []
    for name, (label, colour, dash) in styles.items():
        low, middle, high = (100 * series[f"{name}_q{level:02}"] for level in (5, 50, 95))
        traces.append(figures.band(series["time"], low, high, f"{colour}/0.15"))
        traces.append(figures.line(series["time"], middle, colour, label, 2, dash, f"{label} %{{y:.2~r}}%"))
    figure = with_timeline(traces, outcome.scenario, figures.axis(0, 101, ticksuffix="%"))
    return Chart("Who is in which state", "Typical shares, with the range of 9 futures in 10.", figure)


def _table(outcome: OutbreakOutcome) -> Table:
    scenario, compared = outcome.scenario, bool(outcome.pins)

    def cell(result: Result, name: str, sign: float = 1) -> str:
        scale = sign * scenario.population
        if f"{name}_q50" not in result.summary:
            return "–"
        return f"{count(scale * result.summary[f'{name}_q50'])}\n{count_range(result.summary, name, scale)}"

    results, labels = (*outcome.pins, outcome.result), ("Cases", "Deaths", "Peak beds")
    rows = [[label, *(cell(result, name) for result in results)] for label, name in zip(labels, COMPARED, strict=True)]
    rows.append(
        [
            "Chance that beds run out",
            *(simulated_chance(each.summary["over_capacity"], scenario.paths) for each in results),
        ]
    )
    rows.append(
        [
            "Days without enough beds",
            *(
                f"{number(round(each.summary['days_over_q50']))}\n{count_range(each.summary, 'days_over', 1)}"
                for each in results
            ),
        ]
    )
    note = "The typical future, and the range of 9 in 10. Keep this scenario to compare others with it."
    if compared:
        rows[:0] = [
            [f"{label} averted", *(cell(result, f"difference_{name}", -1) for result in results)]
            for label, name in zip(labels, COMPARED, strict=True)
        ]
        note = (
            "Typical values and the range of 9 futures in 10. What is averted is against the first, future by future."
        )
    return Table("Scenarios side by side" if compared else "Totals and peaks", ["", *_names(outcome)], rows, note)
