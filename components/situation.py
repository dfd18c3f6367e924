"""An epidemic's assumptions in plain words, for the briefs of Outbreak and Plan."""

from collections.abc import Mapping
from typing import Any

from components.amounts import Amounts
from components.season import record_warnings
from components.wording import count, number, percent, so_many
from service.scenarios.ages import MIXING, SEVERITY
from service.scenarios.calendar import day_name
from service.scenarios.epidemic import EpidemicKeys
from service.scenarios.reports import USUALLY_COUNTED


def assumptions(scenario: EpidemicKeys) -> list[str]:
    kinds = dict(MIXING.options)
    terms, start = scenario.to_terms(scenario.model_dump()), scenario.start_date
    ages, latent, ill = (
        scenario.build_ages(),
        *(so_many(number(terms[f"{name}_days"], 2), "day") for name in ("latent", "infectious")),
    )
    bed, die = (
        (ages.bed_shares @ ages.infection_shares, ages.death_shares @ ages.infection_shares)
        if ages
        else (scenario.bed_share, terms["death_share"])
    )
    kind = (
        f"in four age groups ({kinds[scenario.mixing][0].lower()}{kinds[scenario.mixing][1:]})"
        if ages
        else "who all mix alike"
    )
    r0 = f"{number(terms['r0_low'], 2)} to {number(terms['r0_high'], 2)}" if scenario.doubt else number(terms["r0"], 2)
    hardest = dict(SEVERITY.options)[scenario.severity]
    pattern = f"It is hardest on {hardest[0].lower()}{hardest[1:]} (illustrative). " * bool(
        ages and not scenario.age_groups and scenario.severity not in ("even", "own")
    )
    months = terms["immune_months"]
    if scenario.is_continued:
        today = f"With nothing done, the futures are the forecast from the counts up to {day_name(start, 0)}."
        spread = _share_counted(scenario, {"admissions": float(bed), "deaths": float(die)})
    else:
        today = (
            f"On {day_name(start, 0)}: {count(terms['first_cases'])} infectious, {count(scenario.in_beds)} in "
            f"hospital, and {percent(scenario.immune)} immune."
        )
        spread = f"While nobody is immune, each case infects {r0} others."
    lines = [
        f"{count(scenario.population, 12)} people, {kind}, "
        f"with {so_many(count(scenario.beds, 12), 'bed')} free for this disease.",
        f"{today} It is followed to {day_name(start, scenario.horizon)}.",
        f"{spread} It is latent for {latent}, then infectious for {ill}.",
        f"{percent(float(bed))} of the infected need a bed, "
        f"for {so_many(number(scenario.stay), 'day')}, and {percent(float(die))} die"
        f"{', on average over the ages' * bool(ages)}. {pattern}"
        f"Immunity lasts {so_many(number(months, 2), 'month') if months < 1e9 else 'for life'}.",
    ]
    if scenario.is_continued:
        return [
            *lines,
            "The counts cannot tell the beds, stay, severity or timings. These were entered, or are guesses.",
        ]
    driver = scenario.build_driver()
    if driver.is_random:
        swing = (driver.stationary_variance**0.5) / driver.mean
        by = f"by about {swing:.0%}" if swing < 10 else "widely"
        lines.append(
            f"Transmission varies at random {by}, in spells of about {so_many(count(1 / scenario.speed), 'day')}."
        )
    extras = (
        (
            scenario.season,
            f"It is {scenario.season:.0%} higher at the height of the season, "
            f"on {day_name(start, scenario.season_peak)}.",
        ),
        (scenario.changes, "It also changes on set days, as with a new variant."),
        (scenario.imports, f"Infections brought in from outside: {number(scenario.imports)} a day."),
        (scenario.individuals == "yes", "People are counted one by one, so a few cases can die out by chance."),
    )
    return lines + [text for holds, text in extras if holds]


def _share_counted(scenario: EpidemicKeys, shares: dict[str, float]) -> str:
    """`shares` are those of the infected who are admitted, and who die."""
    share = shares.get(scenario.counts_are) or scenario.counted or USUALLY_COUNTED["cases"]
    guess = f"As a guess, 1 infection in {count(1 / share)} is counted"
    return f"{guess}, and each future has its own share around that." if scenario.counted_doubt else f"{guess}."


def beds_assumption(scenario: EpidemicKeys) -> str:
    """What turns a continued run's counts into beds, which the counts cannot tell."""
    stay = so_many(number(scenario.stay), "day")
    if scenario.counts_are == "cases":
        admitted = scenario.bed_share / (scenario.counted or USUALLY_COUNTED["cases"])
        return f"It assumes that {number(100 * admitted, 2)} in 100 reported cases need a bed, for {stay}."
    return f"It assumes that a patient stays for {stay}."


def continued_warnings(scenario: EpidemicKeys, summary: Mapping[str, Any]) -> list[str]:
    """What Forecast warned of, for a run that continues from its counts."""
    if not scenario.is_continued:
        return []
    cautions = [scenario.caution] if scenario.caution else []
    return cautions + record_warnings(summary, Amounts(scenario.counts_are))


def vaccine_assumption(scenario: EpidemicKeys) -> str:
    return (
        f"A dose protects {scenario.efficacy:.0%} of those who get it, "
        f"after {so_many(number(scenario.vaccine_lag), 'day')}."
    )
