"""What Outbreak's advice rests on, in words: whether it survives its doubtful inputs, and which matter most."""

from typing import NamedTuple

from components.origins import as_given
from components.page import Sensitivity, Swing, SwingEnd
from components.wording import count, in_words, listed, simulated_chance, so_many
from pages.outbreak.cells import has_intensive_care
from pages.outbreak.names import NOTHING, OutbreakOutcome, as_shown, names
from pages.outbreak.ranges import Doubt, doubts
from pages.outbreak.trials import Change, Planned, Trials, Turn, Upset
from service.runs.run import Run
from service.views.outbreak.keys import OutbreakScenario

_MOST_BARS = 5
_MOST_CLAUSES = 2  # in one sentence
_MOST_NAMED = 3  # of the further inputs
_WORTH_A_BAR = 0.02  # A smaller move of the chance is lost in its rounding.
_SECONDS_ALLOWED = 8.0  # by the scenarios' own estimates. Past this, fewer futures are run.
_USUAL_RUNS = 30  # of each option: two ends of a dozen inputs, and the search for where the advice turns
_FEWEST_PATHS = 256


class _End(NamedTuple):
    doubt: Doubt
    figure: float
    risk: float  # of the advised option
    upset: Upset | None


class _Tried(NamedTuple):
    low: _End
    high: _End
    assumed: _End  # With two kinds of bed, it can be safer than either end.

    @property
    def safer(self) -> _End:
        return min(self, key=lambda end: (round(end.risk, 2), end is self.assumed, end.risk))

    @property
    def worse(self) -> _End:
        return max(self, key=lambda end: end.risk)

    @property
    def swing(self) -> float:
        return self.worse.risk - self.safer.risk

    @property
    def overturns(self) -> bool:
        return any(end.upset for end in self)

    @property
    def is_worth_a_bar(self) -> bool:
        return self.swing >= _WORTH_A_BAR or (self.overturns and self.swing > 0)


def _seconds_in_full(run: Run[OutbreakScenario]) -> float:
    return _USUAL_RUNS * sum(each.seconds_a_run() for each in (*run.pins, run.scenario))


def _paths(run: Run[OutbreakScenario]) -> int:
    affordable = int(run.scenario.paths * _SECONDS_ALLOWED / _seconds_in_full(run))
    return min(run.scenario.paths, max(affordable, _FEWEST_PATHS))


def seconds_to_weigh(run: Run[OutbreakScenario]) -> float:
    """Roughly how long `sensitivity` takes."""
    shown = as_shown(run)
    return shown.seconds() + _seconds_in_full(shown) * _paths(shown) / run.scenario.paths


def sensitivity(run: Run[OutbreakScenario], planned: Planned | None = None) -> Sensitivity | None:
    """None where no input is in doubt. With `planned`, the run's scenario is Plan's answer."""
    outcome = (Run(run.view, run.scenario) if planned else as_shown(run)).compute()
    paths = _paths(outcome.run)
    trials = Trials(outcome, paths, planned)
    # The advised option stands last, so that a measure which several options have is told by its own cut.
    others = (*outcome.run.pins, outcome.scenario) if trials.is_advice else ()
    advised = trials.options[trials.place].model_copy(update={"vary": run.scenario.vary})
    tried = [_try(trials, doubt) for doubt in doubts([*others, advised])]
    if not tried:
        return None
    tried.sort(key=lambda each: each.swing, reverse=True)
    words = _Words(outcome, trials)
    bars = [each for each in tried[:_MOST_BARS] if each.is_worth_a_bar]
    return Sensitivity(
        verdict=words.verdict(tried),
        find_out=words.find_out(tried),
        title="What this rests on",
        summary=words.summary(len(tried), len(bars), paths),
        swings=[words.swing(each) for each in bars],
        risk=trials.risk,
        accepted=run.scenario.risk,
        risk_text=words.chance(trials.risk),
        accepted_text=as_given(run.scenario.risk),
    )


def _try(trials: Trials, doubt: Doubt) -> _Tried:
    assumed = _End(doubt, doubt.assumed, trials.risk, None)

    def end(figure: float) -> _End:
        if not trials.can_run(doubt, figure):
            # Such as more immune than there are people to be so. That side then stays at the assumed value.
            return assumed
        return _End(doubt, figure, trials.risk_at(trials.place, doubt, figure), trials.upset_at(doubt, figure))

    return _Tried(end(doubt.low), end(doubt.high), assumed)


class _Words:
    def __init__(self, outcome: OutbreakOutcome, trials: Trials) -> None:
        self.trials = trials
        self.scenario = outcome.scenario
        self.names = names(outcome)
        self.accepted = f"the {as_given(outcome.scenario.risk)} that you accept"
        self.running_out = "beds run out"
        if trials.planned:
            self.running_out = f"{trials.planned.limit.places} run out"
        elif has_intensive_care(outcome.result.summary):
            self.running_out = "beds or intensive care run out, whichever is likelier"

    def chance(self, risk: float) -> str:
        return simulated_chance(risk, self.scenario.paths_worth)

    def _called(self, place: int) -> str:
        name = self.names[place]
        return name.lower() if name == NOTHING else f"“{name}”"

    def _turn(self, end: _End) -> Turn:
        assert end.upset
        return self.trials.turning_point(end.doubt, end.figure, end.upset)

    def _clause(self, end: _End) -> str:
        return end.doubt.wording.beyond(self._turn(end).last_held, is_upward=end.figure > end.doubt.assumed)

    def _clauses(self, ends: list[_End]) -> str:
        text = ", or ".join(map(self._clause, ends[:_MOST_CLAUSES]))
        named = {end.doubt.name for end in ends[:_MOST_CLAUSES]}
        rest = list(dict.fromkeys(end.doubt.wording.question for end in ends if end.doubt.name not in named))
        if len(rest) > _MOST_NAMED:
            rest = [*rest[: _MOST_NAMED - 1], so_many(str(len(rest) + 1 - _MOST_NAMED), "other input")]
        if not rest:
            return text
        return f"{text}. It also turns on {listed(rest)}"

    def verdict(self, tried: list[_Tried]) -> str:
        ends = [end for each in tried for end in each if end.upset]
        by_change = {change: [end for end in ends if end.upset and end.upset.change == change] for change in Change}
        falling_short = by_change[Change.FALLS_SHORT]
        enough = by_change[Change.IS_ENOUGH]
        everywhere = f"over the whole range of each of the {len(tried)} uncertain inputs, taken one at a time"
        if len(tried) == 1:
            everywhere = "over the whole range of the one uncertain input"
        if not self.trials.is_advice:
            return self._on_one_scenario(falling_short or enough, everywhere)
        if falling_short:
            return f"This holds unless {self._clauses(falling_short)}.{self._otherwise(enough)}"
        if self.trials.is_enough:
            return f"This holds {everywhere}.{self._otherwise(enough)}"
        nearer = by_change[Change.COMES_NEARER]
        if nearer:
            return f"{self._otherwise(nearer)}{self._otherwise(enough)}".strip()
        if enough:
            return f"{self._otherwise(enough).strip()} Short of that, no other option does clearly better."
        return f"That holds {everywhere}: no option is enough, and no other comes clearly nearer."

    def _on_one_scenario(self, ends: list[_End], everywhere: str) -> str:
        stays = f"The chance of running out stays {'within' if self.trials.is_enough else 'above'} {self.accepted}"
        return f"{stays} unless {self._clauses(ends)}." if ends else f"{stays} {everywhere}."

    def _otherwise(self, ends: list[_End]) -> str:
        """A further sentence, with a space before it, on the first of the ends at which another answer is right."""
        if not ends or not ends[0].upset:
            return ""
        clause = self._clause(ends[0])
        called = self._called(self._turn(ends[0]).place)
        if ends[0].upset.change == Change.COMES_NEARER:
            return f" If {clause}, {called} comes nearest instead."
        return f" If {clause}, {called} would be enough."

    def find_out(self, tried: list[_Tried]) -> str:
        most = next((each for each in tried if each.overturns), tried[0])
        if not most.overturns and most.swing < _WORTH_A_BAR:
            return "No one of them moves the chance by much, so none is pressing to find out."
        wording = most.safer.doubt.wording
        why = "" if most is tried[0] else ", since it could change the advice"
        text = f"Most worth finding out{why}: {wording.question}."
        if most.swing < _WORTH_A_BAR:
            return text
        low, high, _ = most
        ends = f"{wording.as_text(low.figure)} to {wording.as_text(high.figure)}"
        chances = f"from {in_words(self.chance(low.risk))} to {in_words(self.chance(high.risk))}"
        return f"{text} Over its range, {ends}, the chance of running out goes {chances}."

    def summary(self, inputs: int, bars: int, paths: int) -> str:
        is_nothing = self.names[self.trials.place] == NOTHING
        done = "nothing done" if is_nothing else self._called(self.trials.place)
        text = f"The chance that {self.running_out}, with {done}, as each input goes to the ends of its range. "
        text += f"Epifan tried {so_many(str(inputs), 'input')}, one at a time"
        if bars < inputs:
            text += "; those that are not drawn matter less" if bars else ", and none moved it by much"
        text += ". Several could be wrong at once, and most of your own figures are taken as known."
        return f"{text} It is rough, from {count(paths)} futures." if paths < self.scenario.paths else text

    def swing(self, tried: _Tried) -> Swing:
        doubt = tried.safer.doubt
        safer, worse = (
            SwingEnd(doubt.wording.as_text(end.figure), end.risk, self.chance(end.risk))
            for end in (tried.safer, tried.worse)
        )
        return Swing(
            doubt.wording.label, f"{doubt.wording.as_text(doubt.assumed)} assumed; {doubt.basis}", safer, worse
        )
