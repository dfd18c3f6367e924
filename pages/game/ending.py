"""How a game ended: the player against Plan's rule on deaths, beds and burden, and how lucky the epidemic was."""

from dataclasses import dataclass

import numpy as np

from components.wording import count, listed, so_many
from service.runs.game import BEDS, OTHER_EPIDEMICS, Course

_SAME_BURDEN = 2  # points: under three days of the firmest cut
_SAME_DEATHS = 0.05  # of the larger toll
_USUAL_LUCK = (33, 67)  # How many epidemics in 100 are worse than one of the middle third.


@dataclass(frozen=True)
class Score:
    """Rounded as the table shows it, so that the sentence can never disagree with that."""

    deaths: int
    days_over: int
    burden: int


def score_of(course: Course) -> Score:
    return Score(
        deaths=_rounded(course.deaths[-1], 2),
        days_over=int((course.beds > BEDS).sum()),
        burden=_rounded(course.cut.sum(), 3),
    )


def _rounded(value: float, digits: int) -> int:
    return round(float(f"{value:.{digits}g}"))


def against_the_rule(own: Score, rule: Score) -> str:
    return f"{_verdict(own, rule)} You {_record(own)}. On the same luck, the computer's rule {_record(rule)}."


def _record(score: Score) -> str:
    deaths = so_many(f"{score.deaths:,}", "death")
    if score.days_over:
        days = so_many(str(score.days_over), "day")
        return f"had {deaths} and ran out of beds for {days}, with a burden of {score.burden}"
    return f"had {deaths} and kept within the beds, with a burden of {score.burden}"


def _verdict(own: Score, rule: Score) -> str:
    """No count is weighed against another, since what a life is worth in burden is not the game's to say."""
    leads = {
        "deaths": _lead(own.deaths, rule.deaths, _SAME_DEATHS * max(own.deaths, rule.deaths)),
        "days short of beds": _lead(own.days_over, rule.days_over, 0),
        "burden": _lead(own.burden, rule.burden, _SAME_BURDEN),
    }
    better = listed([name for name, lead in leads.items() if lead > 0])
    worse = listed([name for name, lead in leads.items() if lead < 0])
    if better and worse:
        return f"It is a trade-off: you did better than Plan's rule on {better}, and worse on {worse}."
    if better:
        return f"You beat Plan's rule: you did better on {better}, and gave up little or nothing for it."
    if worse:
        return f"Plan's rule beat you: you did worse on {worse}, and gained little or nothing by it."
    return "It is a draw: you did much the same as Plan's rule on deaths, beds and burden."


def _lead(own: int, rule: int, too_small: float) -> int:
    """By how much the player's count is the lower one, or 0 if the two are much the same."""
    return rule - own if abs(rule - own) > too_small else 0


def how_lucky(unchecked: Course, other_peaks: np.ndarray) -> str:
    """It judges the epidemic with nothing done, so that a whole class with one game number hears the same."""
    worse = round(100 * float(np.mean(other_peaks > unchecked.beds.max())))
    if worse > _USUAL_LUCK[1]:
        luck = "You were lucky in this epidemic."
    elif worse < _USUAL_LUCK[0]:
        luck = "You were unlucky in this epidemic."
    else:
        luck = "Your luck was ordinary."
    return (
        f"{luck} We simulated {count(OTHER_EPIDEMICS)} others: with nothing done, "
        f"{in_a_hundred(worse)} would need more beds at their peak than this one."
    )


def in_a_hundred(times: int) -> str:
    """Never a certainty, which no simulation can show."""
    if times == 0:
        return "under 1 in 100"
    return "over 99 in 100" if times == 100 else f"{times} in 100"
