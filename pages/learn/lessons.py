"""The lessons. Each step asks for a prediction, and the engine says what was right."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from components.wording import count, in_words, number, percent
from service.scenarios.base import Values

Summary = dict[str, Any]

DIRECTIONS = (("It falls", 0.95), ("It stays about the same", 1.05), ("It rises", math.inf))


@dataclass(frozen=True)
class Step:
    view: str
    chart: str
    controls: tuple[str, ...]
    text: str
    question: str
    start: Values
    change: Values
    measure: str | Callable[[Summary], float]  # a field of the summary, or a function of it
    wording: Callable[[float], str]
    why: str
    # Each answer with the most that the measure may be multiplied by for it to be right.
    answers: tuple[tuple[str, float], ...] = DIRECTIONS

    def read(self, summary: Summary) -> float:
        return summary[self.measure] if isinstance(self.measure, str) else self.measure(summary)


@dataclass(frozen=True)
class Lesson:
    title: str
    about: str
    steps: tuple[Step, ...]


def _share(value: float) -> str:
    return in_words(percent(value, 0.003)) if value > 1e-3 else "almost none"


def _times(value: float) -> str:
    return f"{number(value, 2)} times" if value >= 1.05 else "no gap"


_PAPER = {"phi": "none", "speed": 2, "mean": 0.4, "start": 0.5, "horizon": 1, "axis": "log"}
_BOUND = (("It shrinks", 0.9), ("It stays about the same", 1.1), ("It grows", math.inf))

LESSONS = {
    "noise": Lesson(
        "Why noise matters",
        "The same average rate can give very different epidemics.",
        (
            Step(
                "spread",
                "infected",
                ("volatility",),
                "Transmission is never steady: weather, holidays and luck push it up and down. The chart holds "
                "thousands of possible futures with the same average rate. The line is the typical one, and the pale "
                "band holds 9 in 10.",
                "Volatility goes from 0.1 to 0.4, and the average rate stays the same. What happens to the bad case, "
                "the top of the band?",
                {"volatility": 0.1},
                {"volatility": 0.4},
                "final_q95",
                _share,
                "A run of bad days early on is never made up for, because each infection brings more.",
            ),
            Step(
                "spread",
                "sizes",
                ("volatility",),
                "This chart shows how the same futures end. Noise stretches the right side much more than the left, "
                "since an epidemic can be many times larger than usual but never smaller than nothing.",
                "Volatility goes from 0.1 to 0.7. What happens to the typical future, the one in the middle?",
                {"volatility": 0.1},
                {"volatility": 0.7},
                "final_q50",
                _share,
                "Rare spikes carry more of the same average, so most futures get less. A mild year proves little.",
            ),
            Step(
                "outbreak",
                "beds",
                ("volatility", "measures"),
                "A planner has found a measure that keeps hospitals within their beds, in a model with almost no "
                "noise.",
                "Volatility goes from 0.02 to 0.08. What happens to the chance that beds run out?",
                {"volatility": 0.02, "measures": "Distancing:0::22"},
                {"volatility": 0.08},
                "over_capacity",
                _share,
                "A plan that is just enough on average fails whenever luck is bad. The Plan page finds the margin.",
            ),
        ),
    ),
    "fading": Lesson(
        "What ends an epidemic",
        "Why a fading rate can end it, and a constant cut cannot, unless people recover.",
        (
            Step(
                "spread",
                "infected",
                ("floor", "decay"),
                "In this model nobody recovers. The intervention makes transmission fade away, so its total over all "
                "time is finite and most people escape.",
                "Now the cut settles at a constant 90%, so a tenth of transmission is left for ever. How many are "
                "infected in the very end?",
                {"decay": 0.15, "horizon": 365, "paths": 4000},
                {"floor": 0.1},
                "final_q50",
                _share,
                "Any constant rate, however small, adds up without limit. It changes when, and not how many.",
                (("About as many", 1.2), ("A few times as many", 8), ("Everyone", math.inf)),
            ),
            Step(
                "sis",
                "density",
                ("measures", "transmission"),
                "Here people recover, and can fall ill again. Each case infects 1.7 others, so the disease settles in.",
                "A measure cuts transmission by a constant half from week 4. What happens to the long-run share ill?",
                {"phi": "measures", "measures": "Measure:4::0", "horizon": 30},
                {"measures": "Measure:4::50"},
                "stationary_mean",
                _share,
                "With recovery, it is enough that each case infects fewer than one other.",
                (("It falls to nothing", 0.01), ("It about halves", 0.75), ("It hardly changes", math.inf)),
            ),
            Step(
                "duration",
                "over",
                ("susceptible", "rate"),
                "On this ship, a fifth of those who are not yet immune become so each day. The outbreak is over when "
                "none is left.",
                "Ten times as many are susceptible at first. How much longer does it last?",
                {"susceptible": 250, "infected": 25},
                {"susceptible": 2500},
                "median",
                lambda days: f"{number(days, 2)} days",
                "The number shrinks by the same share each day, so each tenfold adds only a fixed time.",
                (("Less than three times as long", 3), ("About five times", 7), ("About ten times", math.inf)),
            ),
        ),
    ),
    "ceilings": Lesson(
        "Ceilings and tail risk",
        "Two models can agree on the average and differ on the worst case.",
        (
            Step(
                "drivers",
                "size",
                ("volatility", "cap"),
                "One model lets transmission rise without limit, and the other gives it a ceiling. Both have the same "
                "average and the same spread. With little noise they are hard to tell apart.",
                "Volatility goes from 0.2 to 1.5. How does the open-ended model's 1-in-100 case change, relative to "
                "the capped model's?",
                {"volatility": 0.2},
                {"volatility": 1.5},
                lambda summary: summary["cir_final_q99"] / summary["jacobi_final_q99"],
                lambda ratio: f"{ratio:.1f} times as large",
                "The ceiling matters only when noise pushes transmission against it.",
            ),
            Step(
                "drivers",
                "pressure",
                ("volatility", "cap"),
                "The pressure is transmission added up over time, and it alone decides the size of the epidemic.",
                "The ceiling goes from 0.5 to 1.5. What happens to the capped model's average pressure?",
                {"volatility": 0.8},
                {"cap": 1.5},
                "jacobi_pressure_mean",
                lambda value: number(value, 2),
                "Averages cannot tell you whether there is a ceiling. Only the extremes can, and data on those are "
                "scarce.",
            ),
        ),
    ),
    "bounds": Lesson(
        "Bounds against exact risk",
        "A guarantee is safe, but it can be far from the truth.",
        (
            Step(
                "risk",
                "chance",
                ("decay", "threshold"),
                "The solid line is the exact chance that half of all people are infected by each day. The dotted line "
                "is a bound: a simpler formula that is never too low. The scale is logarithmic.",
                "A firmer intervention makes the disaster rare. What happens to the factor by which the best bound "
                "overstates the chance?",
                {"axis": "log"},
                {"decay": 0.2},
                lambda summary: summary["chernoff"] / summary["probability"],
                _times,
                "A bound gets the scale of a rare event roughly right, but not its size.",
                _BOUND,
            ),
            Step(
                "risk",
                "curves",
                ("threshold",),
                "Every point on a curve is a valid bound, and the lowest is the best. The paper that proposed it "
                "stops searching at the dashed line.",
                "The threshold goes from 1.7% to 2.2% infected. What happens to the gap between the paper's bound and "
                "the best one?",
                _PAPER | {"threshold": 0.017},
                {"threshold": 0.022},
                lambda summary: summary["chernoff_published"] / summary["chernoff"],
                _times,
                "The rarer the event, the further past the dashed line the lowest point lies.",
                _BOUND,
            ),
        ),
    ),
    "endemic": Lesson(
        "Endemic states",
        "When a disease stays, and what noise does to that.",
        (
            Step(
                "endemic",
                "law",
                ("volatility", "mean"),
                "R is how many others each case infects. Here it wanders around an average of 1.5, and the curve shows "
                "how much of the time it spends at each value.",
                "Volatility goes from 0.1 to 1, with the same average. What happens to the share of the time that R is "
                "1 or more?",
                {"volatility": 0.1, "mean": 0.3},
                {"volatility": 1},
                "probability",
                lambda value: in_words(percent(value)),
                "Strong noise keeps R low most of the time, and makes up the average in short bursts. The disease "
                "still stays, in every future: the bursts outweigh the lulls.",
            ),
            Step(
                "sis",
                "section",
                ("noise", "time"),
                "This is how likely each share of people ill is, long after the start. Press Play to watch it form.",
                "Noise goes from 0.3 to 1.5. What happens to the most likely share?",
                {"noise": 0.3, "time": 12},
                {"noise": 1.5},
                "stationary_mode",
                _share,
                "The disease persists, but it spends long spells near zero between its outbreaks.",
            ),
            Step(
                "outbreak",
                "cases",
                ("immune_months",),
                "With immunity for life, an epidemic uses up the susceptible and ends. The chart covers three years.",
                "Immunity now lasts six months. What happens to the number of infections in three years?",
                {"phi": "none", "horizon": 1095, "paths": 1000},
                {"waning": 12 / 365 / 6},
                "cases_q50",
                lambda share: f"{share:.1f} for each person",
                "Waning immunity renews the susceptible, and the waves settle into a steady level.",
                (("It stays about the same", 1.2), ("It about doubles", 2.6), ("It triples or more", math.inf)),
            ),
        ),
    ),
    "forecast": Lesson(
        "Reading a forecast",
        "What the bands mean, and how far ahead they are of use.",
        (
            Step(
                "forecast",
                "cases",
                ("weeks", "held_back"),
                "The dots are weekly cases in a simulated outbreak. A forecast is not the line but the whole fan: the "
                "truth should fall in the pale band 9 times in 10, and so outside it once.",
                "Look six weeks ahead in place of one. What happens to the ratio of the band's top to its bottom?",
                {"weeks": 1},
                {"weeks": 6},
                lambda summary: summary["last_week_q95"] / summary["last_week_q05"],
                _times,
                "Doubt about the growth rate compounds, like interest. Hold some days back to see how a forecast "
                "fared.",
                (("It hardly changes", 1.3), ("It about doubles", 3), ("It grows much more than that", math.inf)),
            ),
            Step(
                "forecast",
                "cumulative",
                ("reduction", "weeks"),
                "This fan adds up the cases of the next four weeks.",
                "A measure cuts transmission by 20% from today. By how much do these cases fall?",
                {},
                {"reduction": 0.2},
                "total_q50",
                lambda cases: f"{count(cases)} cases",
                "The cut applies again to each generation of cases, so it compounds too.",
                (("By 40% or more", 0.6), ("By about 20%", 0.9), ("Hardly at all", math.inf)),
            ),
        ),
    ),
}
