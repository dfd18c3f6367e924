"""The rows of the teacher's download. The browser writes them as CSV, and keeps their text from running as formulas."""

from pages.classroom.standings import figures_of, named
from service.rooms.room import Room

Row = list[str | float]


def tally(room: Room) -> list[Row]:
    """The first row names the columns."""
    if game := room.activity.game:
        rows: list[Row] = [["game", "player", "deaths", "burden", "days_without_enough_beds"]]
        return rows + [[game.seed, name, *figures_of(score)] for name, score in named(game, room.scores())]
    rows = [["step", "question", "answer", "right", "votes", "answered", "joined"]]
    for step, question in enumerate(room.activity.questions, 1):
        counts = room.counts(step)
        for place, answer in enumerate(question.answers):
            is_right = "yes" if place == question.solution.right else "no"
            rows.append(
                [step, question.asked.plain, answer.plain, is_right, counts[place], sum(counts), len(room.seats)]
            )
    return rows
