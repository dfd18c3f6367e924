"""What each page is told of a room. Nothing about a step's answer or its votes is sent before its reveal."""

from typing import Any

from pages.classroom.standings import own_result
from service.rooms.room import Game, Room, Seat

Json = dict[str, Any]


def for_student(room: Room, seat_name: str) -> Json:
    seat = room.seats[seat_name]
    screen = _for_everyone(room) | {"title": room.activity.title.model_dump(), "onward": room.onward}
    if room.activity.game:
        return screen | {"game": _game(room, room.activity.game, seat)}
    if room.question:
        return screen | {"question": _question(room, room.step) | {"vote": seat.votes.get(room.step)}}
    return screen | {
        "recap": [_question(room, step) | {"vote": seat.votes.get(step)} for step in sorted(room.revealed)]
    }


def for_teacher(room: Room) -> Json:
    screen = _for_everyone(room) | {"joined": len(room.seats)}
    if room.activity.game:
        begun = sum(bool(seat.cuts) for seat in room.seats.values())
        return screen | {"answered": len(room.scores()), "begun": begun}
    if room.question:
        return screen | {"answered": sum(room.counts(room.step)), "question": _question(room, room.step)}
    return screen | {"recap": [_question(room, step) for step in sorted(room.revealed)]}


def _for_everyone(room: Room) -> Json:
    return {"revision": room.revision, "step": room.step, "steps": room.activity.steps, "isRevealed": room.is_revealed}


def _question(room: Room, step: int) -> Json:
    question = room.activity.questions[step - 1]
    asked = question.model_dump(exclude={"solution"}) | {"step": step}
    if step not in room.revealed:
        return asked
    return asked | {"solution": question.solution.model_dump() | {"counts": room.counts(step)}}


def _game(room: Room, game: Game, seat: Seat) -> Json:
    if not room.is_revealed:
        return {}
    return {"result": own_result(game, room.scores(), seat.score), "seed": str(game.seed), "cuts": seat.cuts}
