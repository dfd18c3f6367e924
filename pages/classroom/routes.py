"""What a phone and the teacher's page ask about a room. The lessons and the game open their own rooms."""

from flask import Blueprint, Response, jsonify

from components.frame.replies import as_json
from pages.classroom import standings
from pages.classroom.screens import for_student, for_teacher
from pages.classroom.tally import tally
from service.rooms import codes
from service.rooms.requests import FromStudent, FromTeacher, network, posted, rooms

routes = Blueprint("classroom", __name__, url_prefix="/_epifan/class")


class _Vote(FromStudent):
    step: int
    answer: int


class _AtStep(FromTeacher):
    step: int


class _Onward(FromTeacher):
    onward: str  # Empty keeps the class here.


@routes.post("/join")
def join() -> Response:
    asked = posted(FromStudent)
    return jsonify(code=rooms().join(asked.code, asked.seat, network()))


@routes.post("/follow")
def follow() -> Response:
    asked = posted(FromStudent)
    return jsonify(for_student(rooms().look(asked.visitor), asked.seat))


@routes.post("/vote")
def vote() -> Response:
    asked = posted(_Vote)
    room = rooms().change(asked.visitor, lambda room: room.vote(asked.seat, asked.step, asked.answer))
    return jsonify(for_student(room, asked.seat))


@routes.post("/watch")
def watch() -> Response:
    return jsonify(for_teacher(rooms().look(posted(FromTeacher).visitor)))


@routes.post("/move")
def move() -> Response:
    asked = posted(_AtStep)
    return jsonify(for_teacher(rooms().change(asked.visitor, lambda room: room.move(asked.step))))


@routes.post("/reveal")
def reveal() -> Response:
    asked = posted(_AtStep)
    return jsonify(for_teacher(rooms().change(asked.visitor, lambda room: room.reveal(asked.step))))


@routes.post("/send-on")
def send_on() -> Response:
    asked = posted(_Onward)
    onward = "".join(codes.read_typed(asked.onward)) if asked.onward else ""
    return jsonify(for_teacher(rooms().change(asked.visitor, lambda room: room.send_on(onward))))


@routes.post("/standings")
def show_standings() -> Response:
    room = rooms().look(posted(FromTeacher).visitor)
    return Response(as_json(standings.display(room)), mimetype="application/json")


@routes.post("/tally")
def show_tally() -> Response:
    return jsonify(tally(rooms().look(posted(FromTeacher).visitor)))


@routes.post("/end")
def end() -> Response:
    rooms().close(posted(FromTeacher).visitor)
    return jsonify({})
