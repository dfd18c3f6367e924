"""What a director reads of Outbreak: a recommendation in a sentence, and every option in one table."""

import math

from components.page import Digest, Table
from components.wording import count, in_words, sentence_case, simulated_chance
from pages.outbreak.names import NOTHING, OutbreakOutcome, is_fair, names, what_is_done
from pages.outbreak.table import of_outbreaks, runs_out, when, with_range

_SAFE = 0.05  # a chance of running out of beds, below which the lighter option is the better


def digest(outcome: OutbreakOutcome) -> Digest:
    scenario, summaries = outcome.scenario, [each.summary for each in (*outcome.pins, outcome.result)]
    (kind, if_so), people, rows = of_outbreaks(summaries), scenario.population, []
    for name, each, summary in zip(names(outcome), (*outcome.run.pins, scenario), summaries, strict=True):
        first = (
            "\n".join(when(summary, "first_over_day", scenario.start_date))
            if runs_out(summary, scenario.paths)
            else "–"
        )
        peak_day = (
            f"around {when(summary, f'{kind}peak_day', scenario.start_date)[0]}"
            if summary[f"{kind}peak_day_q50"] >= 0
            else ""
        )
        amounts = [(kind + field, people) for field in ("peak_beds", "deaths")] + [("burden", 1)]
        rows.append(
            [
                f"{name}\n{what_is_done(each)}{f'; a dose protects {each.efficacy:.0%}' * bool(each.campaigns)}"
                if each.acts
                else name,
                simulated_chance(summary["over_capacity"], scenario.paths_worth),
                sentence_case(first),
                *(
                    with_range(summary, field, scale) if math.isfinite(summary[f"{field}_q50"]) else "–"
                    for field, scale in amounts
                ),
            ]
        )
        rows[-1][3] += f"\n{peak_day}"
    columns = ["Option", "Beds run out", "If so, first on", f"Peak beds{if_so}", f"Deaths{if_so}", "Burden"]
    note = "Typical values, and the range of 9 futures in 10. Burden is the cut added up: 100 days at 30% make 30."
    return Digest(_recommendation(outcome, summaries), Table("The options", columns, rows, note))


def _recommendation(outcome: OutbreakOutcome, summaries: list[dict[str, float]]) -> str:
    if len(summaries) == 1:
        return ""
    if not is_fair(outcome.run):
        return "These scenarios assume different things, so none is recommended over another."
    called, places = names(outcome), range(len(summaries))
    risks = [in_words(simulated_chance(each["over_capacity"], outcome.scenario.paths_worth)) for each in summaries]
    safe = [place for place in places if summaries[place]["over_capacity"] <= _SAFE]
    if safe:
        best = min(safe, key=lambda place: (summaries[place]["burden_mean"], summaries[place].get("doses", 0)))
        text = (
            f"“{called[best]}” is the lightest of these options that holds the chance of running out "
            f"of beds to {_SAFE:.0%}: it is {risks[best]}"
        )
    else:
        best = min(places, key=lambda place: (summaries[place]["over_capacity"], summaries[place]["peak_beds_mean"]))
        text = (
            f"None of these options holds the chance of running out of beds to {_SAFE:.0%}. "
            f"“{called[best]}” comes nearest, at {risks[best]}"
        )
    if safe and called[best] == NOTHING:
        text = f"Even with nothing done, the chance that the beds run out is only {risks[best]}"
    if NOTHING in called and called[best] != NOTHING:
        text += f", against {risks[called.index(NOTHING)]} for doing nothing"
    fewest = fewest_deaths(outcome, best)
    if not fewest:
        return f"{text}."
    return f"{text}. “{fewest[0]}” has the fewest deaths: on average {count(fewest[1])} fewer than “{called[best]}”."


def fewest_deaths(outcome: OutbreakOutcome, than: int) -> tuple[str, float] | None:
    """The option with the fewest, and by how many, if that is clearly fewer than the one in this place has."""
    summaries, people = [each.summary for each in (*outcome.pins, outcome.result)], outcome.scenario.population
    fewest = min(range(len(summaries)), key=lambda place: summaries[place]["deaths_mean"])
    saves = people * (summaries[than]["deaths_mean"] - summaries[fewest]["deaths_mean"])
    clear = saves > max(1, 4 * people * summaries[than]["deaths_mean_se"]) and is_fair(outcome.run)
    return (names(outcome)[fewest], saves) if clear else None
