"""What the last file changed, in sentences."""

from datetime import date

from components.amounts import Amounts
from components.wording import in_words, simulated_chance, so_many
from service.runs.workspace.new_counts import named
from service.runs.workspace.record import LastUpdate, Standing, Workspace
from service.runs.workspace.scoring import Checked, scored
from service.runs.workspace.updating import WEEKS_AHEAD, is_edited

_MOST_DIGITS = 9
_RATE_DIGITS = 4  # of a week's mean, which has more than any of its days
_BEDS = "The chance that beds run out with nothing more done"
_INTENSIVE_CARE = "The chance that intensive care runs out"


def amounts_of(workspace: Workspace) -> Amounts:
    scenario = workspace.run.scenario
    return Amounts(scenario.counts_are, scenario.unit)


def as_forecast(checked: Checked, amounts: Amounts, in_a_sentence: bool = False) -> str:
    """Such as "370 (220 to 600)", with more digits where rounding would hide a miss, or seem to make one."""
    week = checked.week
    digits = next((each for each in range(2, _MOST_DIGITS) if _rounds_fairly(checked, each)), _MOST_DIGITS)
    write = amounts.one if amounts.unit == "percent" else amounts.bare
    typical = amounts.one(week.q50, digits)
    # A rate has its unit anyway, and in a table the heading says what is counted.
    if in_a_sentence and not amounts.is_rate:
        typical = so_many(typical, amounts.counts_are.removesuffix("s"))
    return f"{typical} ({write(week.q05, digits)} to {write(week.q95, digits)})"


def _rounds_fairly(checked: Checked, digits: int) -> bool:
    low, high = (float(f"{end:.{digits}g}") for end in (checked.week.q05, checked.week.q95))
    return checked.came is None or (low <= checked.came <= high) == checked.held


def as_reported(value: float, amounts: Amounts) -> str:
    return amounts.one(value, _RATE_DIGITS) if amounts.is_rate else amounts.exact(value)


def side_of(checked: Checked) -> str:
    """Where a miss lay. It is empty for any other week."""
    if checked.came is None or checked.held:
        return ""
    return "above" if checked.came > checked.week.q95 else "below"


def chance_text(share: float, workspace: Workspace) -> str:
    return in_words(simulated_chance(share, workspace.run.scenario.paths_worth))


def headline(workspace: Workspace) -> list[str]:
    """What came, how the risk moved, and whether the advice did."""
    update = workspace.last_update
    if update is None:
        return _of_the_first(workspace)
    sentences = [_what_came(workspace, update), *_risks(workspace, update), _advice(update.before, update.after)]
    return list(filter(None, sentences))


def cautions(workspace: Workspace) -> list[str]:
    """Where edits stand between the figures of `headline` and those that the user has seen or will see."""
    update = workspace.last_update
    lines = []
    if update:
        as_issued = chance_text(workspace.forecasts[-2].standing.over_capacity, workspace)
        as_edited = chance_text(update.before.over_capacity, workspace)
        if as_issued != as_edited:
            lines.append(
                f"The earlier chance was issued as {as_issued}. Your own changes made it {as_edited}, before this file."
            )
    if is_edited(workspace):
        lines.append("You have changed the situation or the options since. Outbreak and the brief have those changes.")
    return lines


def under_way(workspace: Workspace) -> list[str]:
    return [
        f"“{each.name}” is taken to be in force until {named(each.until)}. Any rise after it is lifted is not forecast."
        if each.until
        else f"“{each.name}” is taken to be in force, and its effect to be in the counts."
        for each in workspace.in_force
    ]


def for_the_brief(workspace: Workspace, after_edits: bool = False) -> list[str]:
    """A line or two. Once she has edited the run, the chances and the advice of the update are not the brief's."""
    update = workspace.last_update
    if update is None:
        return []
    is_outdated = after_edits or is_edited(workspace)
    news = [_what_came(workspace, update)] if is_outdated else headline(workspace)
    not_begun = [each.name for each in update.due if not each.has_begun]
    assumed = under_way(workspace)
    if not_begun and not is_outdated:
        assumed.append(f"Due by now, and taken not to have begun: {', '.join(f'“{name}”' for name in not_begun)}.")
    return [" ".join(sentences) for sentences in (news, assumed) if sentences]


def _of_the_first(workspace: Workspace) -> list[str]:
    forecast = workspace.forecasts[-1]
    week = forecast.weeks[0]
    expected = as_forecast(Checked(week, None), amounts_of(workspace), in_a_sentence=True)
    return [
        f"For the week to {named(week.ending)}, we forecast {expected}.",
        f"{_BEDS} is {chance_text(forecast.standing.over_capacity, workspace)}.",
        "Add the next file when it comes, to see what changed.",
    ]


def _what_came(workspace: Workspace, update: LastUpdate) -> str:
    earlier_date = workspace.forecasts[-2].counts_to
    if earlier_date == workspace.day_zero:
        if not update.revisions:
            return f"The counts to {named(earlier_date)} now reach further back."
        return f"The file corrects {so_many(str(len(update.revisions)), 'count')} up to {named(earlier_date)}."
    checked = _latest_checked(workspace, since=earlier_date)
    if checked is None or checked.came is None:
        return _why_unchecked(workspace, earlier_date)
    amounts = amounts_of(workspace)
    expected = as_forecast(checked, amounts, in_a_sentence=True)
    came = as_reported(checked.came, amounts)
    text = f"For the week to {named(checked.week.ending)}, we forecast {expected}; {came} came"
    return f"{text}, {side_of(checked)} that range." if side_of(checked) else f"{text}."


def _latest_checked(workspace: Workspace, since: date) -> Checked | None:
    """The latest week that has come in after this date, as the latest forecast had it."""
    weeks = [week for row in scored(workspace) for week in row.weeks if week.came is not None]
    return max(
        (week for week in reversed(weeks) if week.week.ending > since), key=lambda each: each.week.ending, default=None
    )


def _why_unchecked(workspace: Workspace, earlier_date: date) -> str:
    days = (workspace.day_zero - earlier_date).days
    reach = f"The counts now run to {named(workspace.day_zero)}."
    if days < 7:
        return f"{reach} No week that was forecast has ended yet."
    return f"{reach} They lack the {WEEKS_AHEAD} weeks that were forecast, or some of their days."


def _risks(workspace: Workspace, update: LastUpdate) -> list[str]:
    before = update.before
    after = update.after
    sentences = [_moved(_BEDS, before.over_capacity, after.over_capacity, workspace)]
    if before.over_icu_capacity is not None and after.over_icu_capacity is not None:
        sentences.append(_moved(_INTENSIVE_CARE, before.over_icu_capacity, after.over_icu_capacity, workspace))
    return sentences


def _moved(subject: str, before: float, after: float, workspace: Workspace) -> str:
    old = chance_text(before, workspace)
    new = chance_text(after, workspace)
    if old == new:
        return f"{subject} stays {new}." if new[0].isalpha() else f"{subject} stays at {new}."
    return f"{subject} rose from {old} to {new}." if after > before else f"{subject} fell from {old} to {new}."


def _advice(before: Standing, after: Standing) -> str:
    if not after.advised:
        return ""
    if not before.advised:
        return f"The advice is now “{after.advised}”."
    is_the_same = before.option == after.option or not (before.acts or after.acts)
    if not is_the_same:
        return f"The advice has changed from “{before.advised}” to “{after.advised}”."
    if before.is_enough and not after.is_enough:
        return f"“{after.advised}” still comes nearest, but no longer keeps the risk within what you accept."
    if after.is_enough and not before.is_enough:
        return f"The advice is still “{after.advised}”, which now keeps the risk within what you accept."
    return f"The advice is still “{after.advised}”."
