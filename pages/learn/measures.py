"""What students can be asked to predict on each page. Stored exercises hold these names, so none may change."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from components.wording import chance, count, in_words, number, percent, so_many
from service.runs.run import Outcome
from service.views.outbreak.crowd import Crowd, has_a_crowd, typical_crowd

Reader = Callable[[Outcome[Any]], float]


@dataclass(frozen=True)
class Measure:
    label: str  # fits after “What happens to”, and before “goes from”
    read: Reader
    wording: Callable[[float], str]
    chart: str  # on which it is best seen


def _field(name: str, over: str = "") -> Reader:
    """A field of the summary, perhaps divided by another. NaN where the scenario has none."""

    def read(outcome: Outcome[Any]) -> float:
        above, below = (outcome.result.summary.get(each, float("nan")) for each in (name, over))
        return float(above if not over else above / below if below else float("nan"))

    return read


def _people(name: str) -> Reader:
    return lambda outcome: outcome.scenario.population * _field(name)(outcome)


def _ill(name: str) -> Reader:
    return lambda outcome: _field(name)(outcome) / outcome.scenario.size


def _in_the_crowd(read: Callable[[Crowd], float]) -> Reader:
    """Of the very run that is drawn, so that the answer's figures can be counted on the screen."""
    return lambda outcome: float(read(typical_crowd(outcome.scenario)) if has_a_crowd(outcome.scenario) else "nan")


def _exactly(value: float) -> str:
    return f"{value:,.0f}"


def _share(value: float) -> str:
    return in_words(percent(value, 0.003)) if value > 1e-3 else "almost none"


def _chance(value: float) -> str:
    return in_words(chance(min(value, 0.9999))) if value else "almost none"


def _days(value: float) -> str:
    return so_many(count(value), "day")


def _times(value: float) -> str:
    return f"{value:.1f} times" if value < 10 else f"{number(value, 2)} times"


MEASURES = {
    "spread": {
        "typical": Measure("the typical share infected by the last day", _field("size_q50"), _share, "infected"),
        "bad_case": Measure("the bad case on the last day", _field("size_q95"), _share, "infected"),
        "typical_final": Measure("the typical final size", _field("final_q50"), _share, "sizes"),
        "bad_final": Measure("the final size in a bad case", _field("final_q95"), _share, "sizes"),
    },
    "risk": {
        "chance": Measure("the chance by the last day", _field("probability"), _chance, "chance"),
        "overstatement": Measure(
            "the ratio of the bound to the chance", _field("chernoff", "probability"), _times, "chance"
        ),
    },
    "drivers": {
        "gap": Measure(
            "the ratio of the two 1-in-100 cases",
            _field("cir_final_q99", "jacobi_final_q99"),
            _times,
            "size",
        ),
        "capped_worst": Measure("the capped 1-in-100 case", _field("jacobi_final_q99"), _share, "size"),
        "average_pressure": Measure(
            "the average pressure", _field("jacobi_pressure_mean"), lambda value: number(value, 2), "pressure"
        ),
    },
    "endemic": {
        "time_above_one": Measure("the share of the time that R is 1 or more", _field("probability"), _share, "law"),
        "average_r": Measure("the average R", _field("reproduction_mean"), number, "law"),
    },
    "sis": {
        "average": Measure("the average share ill in the week shown", _ill("mean"), _share, "density"),
        "long_run_average": Measure(
            "the average share ill in the long run", _ill("stationary_mean"), _share, "density"
        ),
        "long_run_likeliest": Measure(
            "the likeliest share ill in the long run", _ill("stationary_mode"), _share, "section"
        ),
    },
    "duration": {
        "typical": Measure("the typical duration", _field("median"), _days, "over"),
        "bad_case": Measure("the duration in a bad case", _field("q95"), _days, "over"),
    },
    "outbreak": {
        "beds_run_out": Measure("the chance that beds run out", _field("over_capacity"), _share, "beds"),
        "peak_beds": Measure("the typical peak in beds", _people("peak_beds_q50"), count, "beds"),
        "peak_day": Measure("the wait for the typical peak", _field("peak_day_q50"), _days, "beds"),
        "infections": Measure("the typical number of infections", _people("cases_q50"), count, "cases"),
        "deaths": Measure("the typical number of deaths", _people("deaths_q50"), count, "deaths"),
        "average_infections": Measure("the average number of infections", _people("cases_mean"), count, "ages"),
        "average_deaths": Measure("the average number of deaths", _people("deaths_mean"), count, "ages"),
        "burden": Measure("the average burden", _field("burden_mean"), count, "beds"),
        "fizzles": Measure("the chance that it fizzles out", _field("fizzled"), _share, "sizes"),
        "outbreak_size": Measure(
            "the size of an outbreak that takes off", _people("outbreak_cases_q50"), count, "sizes"
        ),
        "crowd_caught": Measure(
            "the number in the crowd who catch it", _in_the_crowd(lambda crowd: crowd.caught[-1]), _exactly, "crowd"
        ),
        "crowd_first_week": Measure(
            "the number in the crowd who catch it by day 7",
            _in_the_crowd(lambda crowd: crowd.caught[:8].max()),
            _exactly,
            "crowd",
        ),
        "crowd_peak": Measure(
            "the number in the crowd who have it on the worst day",
            _in_the_crowd(lambda crowd: crowd.peak),
            _exactly,
            "crowd",
        ),
    },
    "plan": {
        "cut": Measure("the cut that is needed", _field("reduction"), _share, "now"),
        "chance_unchecked": Measure(
            "the chance of passing the limit with no measure", _field("chance_unchecked"), _share, "now"
        ),
    },
    "forecast": {
        "total": Measure("the count over the weeks ahead", _field("total_q50"), count, "cumulative"),
        "width": Measure(
            "the height of the band in the last week",
            lambda outcome: _field("last_week_q95")(outcome) - _field("last_week_q05")(outcome),
            count,
            "cases",
        ),
    },
}
