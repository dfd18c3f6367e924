"""How a class did in the game: everyone's deaths and burden, beside Plan's rule on the same luck."""

from components.charts import figures
from components.page import Chart, DataTable, Display
from components.wording import count, so_many
from service.errors import InputError
from service.rooms.room import Game, Room, Score

RULE = "Plan's rule"
NOTHING = "Doing nothing"

_TYPE_SIZE = 16  # Presenter mode enlarges it further.
_SHORTEST_AXIS = 10  # so that its ticks are whole numbers
_CROWD = 60  # players, from which the dots are drawn smaller


def display(room: Room) -> Display:
    game = room.activity.game
    if game is None or not room.is_revealed:
        raise InputError("step", "The chart of the class comes once a game is revealed. Reload the page.")
    scores = room.scores()
    return Display(_sentence(game, scores), [], {"standings": _chart(game, scores)})


def own_result(game: Game, scores: list[Score], own: Score | None) -> list[str]:
    """A few sentences for one player's phone."""
    rule = f"On the same luck, Plan's rule, which is the computer's way to play, had {_outcome(game.by_rule)}."
    if own is None:
        return ["The results were revealed before you finished, so you are not on the chart.", rule]
    lines = [f"You had {_outcome(own)}.", rule]
    if len(scores) > 1:
        better = _better_on_both(scores, own)
        lines.append(f"In the class, {better} of {len(scores)} had both fewer deaths and less burden than you.")
    return lines


def _outcome(score: Score) -> str:
    return f"{so_many(count(score.deaths), 'death')} and a burden of {count(score.burden, 3)}"


def _better_on_both(scores: list[Score], rival: Score) -> int:
    return sum(score.deaths < rival.deaths and score.burden < rival.burden for score in scores)


def _sentence(game: Game, scores: list[Score]) -> str:
    if not scores:
        return f"Nobody had finished. Plan's rule had {_outcome(game.by_rule)}."
    within = sum(not score.days_over for score in scores)
    kept = f"{within} of {len(scores)} kept within the beds."
    if better := _better_on_both(scores, game.by_rule):
        return (
            f"{kept} Plan's rule had {_outcome(game.by_rule)}, and {so_many(str(better), 'player')} did better on both."
        )
    return f"{kept} Plan's rule had {_outcome(game.by_rule)}, and nobody did better on both."


def _chart(game: Game, scores: list[Score]) -> Chart:
    size = 13 if len(scores) < _CROWD else 8
    within = [score for score in scores if not score.days_over]
    over = [score for score in scores if score.days_over]
    traces = [
        _marks(within, "@intervention/0.8", "circle", size, "Kept within the beds"),
        _marks(over, "@infected/0.8", "x", size, "Ran out of beds (×)"),
    ]
    rivals = {RULE: game.by_rule, NOTHING: game.doing_nothing}
    for (name, score), colour in zip(rivals.items(), ("@second", "@pinned"), strict=True):
        traces.append(_marks([score], colour, "diamond-open", 20, name) | {"showlegend": False})
        traces.append(figures.labels([(score.burden, score.deaths, f"    {name}", colour)], "top right"))
    everyone = [*scores, *rivals.values()]
    figure = figures.figure(
        traces,
        _axis("Burden of the cuts", [score.burden for score in everyone]),
        _axis("Deaths", [score.deaths for score in everyone]),
        font={"color": "@text", "size": _TYPE_SIZE},
        margin=figures.margin(l=84, b=52),
        hovermode="closest",
    )
    rows: list[list[str | float]] = [[name, *figures_of(score)] for name, score in named(game, scores)]
    table = DataTable(["Player", "Deaths", "Burden", "Days without enough beds"], rows)
    summary = (
        "Each mark is one player. Lower means fewer deaths, and further left means fewer restrictions. "
        "Plan's rule is the computer's way to play: it cuts whenever the beds start to fill."
    )
    return Chart("Deaths and burden, on the same luck", summary, figure, table=table)


def named(game: Game, scores: list[Score]) -> list[tuple[str, Score]]:
    """Players are numbered by their deaths, so that the order does not tell who joined when."""
    ranked = sorted(scores, key=lambda score: (score.deaths, score.burden))
    players = [(f"Player {number}", score) for number, score in enumerate(ranked, 1)]
    return [(RULE, game.by_rule), (NOTHING, game.doing_nothing), *players]


def figures_of(score: Score) -> list[float]:
    return [round(score.deaths), round(score.burden, 2), score.days_over]


def _marks(scores: list[Score], colour: str, symbol: str, size: int, name: str) -> figures.Json:
    burdens = [score.burden for score in scores]
    deaths = [score.deaths for score in scores]
    trace = figures.dots(burdens, deaths, colour, "Deaths %{y:,.0f}, burden %{x:.0f}", name, size)
    trace["marker"] |= {"symbol": symbol, "line": {"width": 1.5 if symbol.endswith("open") else 0}}
    return trace | {"cliponaxis": False, "showlegend": bool(scores)}


def _axis(title: str, values: list[float]) -> figures.Json:
    """It leaves room for a mark at zero, and for a name beyond the last."""
    highest = max(1.15 * max(values), _SHORTEST_AXIS)
    heading = {"text": title, "standoff": 6, "font": {"size": _TYPE_SIZE}}
    return figures.axis(-highest / 25, highest, tickformat=",") | {"title": heading}
