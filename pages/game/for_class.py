"""The game for a class. The room keeps the game's number to itself, and the server scores each player's cuts."""

import json

from flask import Blueprint, Response
from pydantic import BaseModel

from components.frame.replies import as_json
from pages.game.display import show_so_far
from pages.game.moves import read_cuts, read_seed
from service.errors import InputError
from service.rooms.requests import FromStudent, opened, posted, rooms
from service.rooms.room import Activity, Game, Score, Written
from service.runs.game import BEDS, PLANNED, WEEKS, Course, by_rule, steered
from service.serving.capacity import computed, within_capacity
from service.serving.warm_up import load_kernels

class_routes = Blueprint("game_for_class", __name__, url_prefix="/class")

_TITLE = "Can you steer an epidemic?"


class _Opening(BaseModel):
    seed: str


class _Move(FromStudent):
    cuts: str


@class_routes.post("/open-game")
def open_game() -> Response:
    seed = read_seed(posted(_Opening).seed)
    triggers = computed(PLANNED, lambda outcome: outcome.result.summary["triggers"], patient=True)

    def rivals() -> Game:
        return Game(seed=seed, by_rule=_score(by_rule(seed, triggers)), doing_nothing=_score(by_rule(seed, "")))

    title = Written(plain=_TITLE, pieces=json.dumps([_TITLE]), direction="ltr")
    return opened(Activity(title=title, game=within_capacity(rivals, 0, patient=True)))


@class_routes.post("/play")
def play() -> Response:
    """Replies with the cuts that stand and their display. So sending no cuts picks the game up where it was."""
    move = posted(_Move)
    cuts = read_cuts(move.cuts)
    room = rooms().look(move.visitor)
    if (game := room.activity.game) is None:
        raise InputError("code", "This class is following a lesson. Join it again from the address on the screen.")
    load_kernels(PLANNED.view)
    if cuts:
        score = _final_score(game.seed, cuts)
        room = rooms().change(move.visitor, lambda room: room.play(move.seat, move.cuts.strip(), score))
    standing = room.seats[move.seat].cuts
    reply = {"cuts": standing, "display": show_so_far(game.seed, read_cuts(standing))}
    return Response(as_json(reply), mimetype="application/json")


def _final_score(seed: int, cuts: list[float]) -> Score | None:
    if len(cuts) < WEEKS:
        return None
    return within_capacity(lambda: _score(steered(seed, cuts)), 0, patient=True)


def _score(course: Course) -> Score:
    return Score(deaths=course.deaths[-1], burden=course.cut.sum(), days_over=int((course.beds > BEDS).sum()))
