"""Rooms: who may do what, what a phone is told, the caps, and votes that arrive at once."""

import json
import secrets
import socket
import sys
import time
from contextlib import ExitStack

import pytest
from flask import Flask
from hypothesis import given
from hypothesis import strategies as st

from benchmarks.classroom import Hall
from benchmarks.harness import running_server
from components.frame.bundles import Bundles
from components.frame.shell import shell
from components.wording import count
from pages.classroom.phone import phone_routes
from pages.learn.exercise import lessons
from service.cache.in_files import FileCache
from service.errors import BusyError
from service.rooms import codes
from service.rooms.records import FileRecords, RedisRecords
from service.rooms.requests import attach_rooms
from service.rooms.rooms import LIFETIME, OPENINGS, REQUESTS, WRONG_CODES, Limits, Rooms
from service.runs.game import steered
from service.serving import launch
from tests.patience import HUNG_SECONDS
from tests.service.servers import PATIENT_WITH_REDIS, free_port, running_redis


@pytest.fixture
def clock(monkeypatch):
    """It stands still until a test adds seconds to `now`."""

    class Clock:
        now = time.time()

    monkeypatch.setattr(time, "time", lambda: Clock.now)
    return Clock


@pytest.fixture
def call(client, lone_cache, monkeypatch):
    """Posts to a server that holds 40 rooms of 3 seats, and has had no other visitor."""
    monkeypatch.setitem(client.application.extensions, "epifan-rooms", Rooms(FileRecords(), Limits(rooms=40, seats=3)))

    def call(action, address="192.0.2.1", headers=None, **body):
        return client.post(
            f"/_epifan/class/{action}", json=body, headers=headers, environ_base={"REMOTE_ADDR": address}
        )

    return call


@pytest.fixture
def room(call):
    return call("open-lesson", course="lesson=noise").json


def new_seat():
    return secrets.token_hex(16)


def seated(call, room):
    student = {"code": room["code"], "seat": new_seat()}
    assert call("join", **student).status_code == 200
    return student


def test_nothing_of_the_answer_is_sent_before_the_reveal_and_no_vote_is_taken_after_it(call, room):
    first, second = seated(call, room), seated(call, room)
    why = json.dumps(lessons()["noise"].steps[0].why)[1:-1]
    call("vote", **first, step=1, answer=0)
    for reply in (call("vote", **first, step=1, answer=2), call("follow", **second), call("watch", **room)):
        assert not any(word in reply.text for word in (why, '"right"', "counts", room["key"], first["seat"]))
    call("move", **room, step=4)
    assert call("follow", **first).json["recap"] == []
    assert call("vote", **second, step=1, answer=0).status_code == 409

    call("reveal", **room, step=1)
    assert call("vote", **first, step=1, answer=1).status_code == 409
    call("move", **room, step=2)
    call("move", **room, step=1)
    assert call("vote", **second, step=1, answer=1).status_code == 409
    reply = call("follow", **first)
    assert (reply.json["question"]["vote"], reply.json["question"]["solution"]["counts"]) == (2, [0, 0, 1])
    assert why in reply.text
    assert call("follow", **seated(call, room)).json["question"]["solution"]["right"] == 2


@pytest.mark.parametrize("action", ["watch", "move", "reveal", "send-on", "tally", "standings", "end"])
def test_only_the_teacher_leads(call, room, action):
    student = seated(call, room)
    for key in ("", student["seat"], room["invitation"], "é"):
        refusal = call(action, code=room["code"], key=key, step=2, onward="")
        assert (refusal.status_code, refusal.json) == (404, call("follow", code="BBBBBB", seat=new_seat()).json)
    assert call("follow", **student).json["step"] == 1


def test_a_student_counts_once_and_a_full_room_still_takes_its_own_back(call, room):
    students = [seated(call, room) for _ in range(3)]
    assert "full" in call("join", code=room["code"], seat=new_seat()).json["error"]
    assert call("join", **students[0]).status_code == 200
    assert call("watch", **room).json["joined"] == 3


def test_a_guesser_is_stopped_and_the_class_behind_the_same_address_goes_on(call, room, clock):
    student = seated(call, room)
    guesses = [call("join", code="BBBBBB", seat=new_seat()) for _ in range(WRONG_CODES.burst + 1)]
    assert [guess.status_code for guess in guesses] == [404] * WRONG_CODES.burst + [429]
    claimed = {"X-Forwarded-For": "192.0.2.99"}
    assert call("join", headers=claimed, code=room["code"], seat=new_seat()).json == guesses[-1].json
    assert (
        call("join", code=room["code"] + "B" * 8, seat=new_seat()).json
        == call("join", code="B" * 14, seat=new_seat()).json
    )

    assert call("join", **student).status_code == 200
    assert call("vote", **student, step=1, answer=0).status_code == 200
    assert call("reveal", **room, step=1).status_code == 200
    assert call("join", code=room["code"] + room["invitation"], seat=new_seat()).status_code == 200
    typist = {"code": room["code"], "seat": new_seat()}
    assert call("join", **typist).status_code == 429
    clock.now += WRONG_CODES.interval + 1
    assert call("join", **typist).status_code == 200


def test_behind_a_proxy_each_network_has_its_own_cap(call, client, clock, monkeypatch):
    monkeypatch.setitem(client.application.config, "EPIFAN_PROXIES", 1)

    def guess(forwarded):
        return call("join", headers={"X-Forwarded-For": forwarded}, code="BBBBBB", seat=new_seat()).status_code

    statuses = [guess(f"192.0.2.{number}, 2001:db8::{number:x}") for number in range(WRONG_CODES.burst + 1)]
    assert (statuses[-2:], guess("2001:db8:1::1")) == ([404, 429], 404)


def test_one_seat_that_floods_is_slowed_alone(call, room, clock):
    flooder, other = seated(call, room), seated(call, room)
    statuses = [call("follow", **flooder).status_code for _ in range(REQUESTS.burst + 2)]
    assert (statuses[REQUESTS.burst - 2], statuses[-1], call("follow", **other).status_code) == (200, 429, 200)


def test_rooms_are_capped_for_a_network_and_for_the_server(call, clock):
    def opened(address):
        return call("open-game", address, seed="1")

    first = [opened("192.0.2.1") for _ in range(OPENINGS.burst + 1)]
    assert [reply.status_code for reply in first] == [200] * OPENINGS.burst + [429]
    assert [opened("192.0.2.2").status_code for _ in range(11)] == [200] * 10 + [409]
    call("end", **first[0].json)
    assert opened("192.0.2.2").status_code == 200


def test_a_room_outlasts_the_results_and_is_deleted_within_a_day(call, room, lone_cache, clock):
    student = seated(call, room)
    results = FileCache(100_000)
    for number in range(50):
        results.set(str(number), bytes(20_000))
    assert not results.has("0")
    own = lone_cache / "rooms" / "notes.room"
    own.write_text("A user's file")
    clock.now += LIFETIME - 600
    FileRecords().sweep()
    assert call("vote", **student, step=1, answer=0).status_code == 200
    clock.now += 1200
    assert call("follow", **student).status_code == 404
    FileRecords().sweep()
    assert list((lone_cache / "rooms").glob("*.room")) == [own]
    assert LIFETIME + 600 < 24 * 3600


def test_the_server_scores_the_game_and_a_week_cannot_be_played_again(call):
    room = call("open-game", seed="987654").json
    player, late = seated(call, room), seated(call, room)
    call("play", **player, cuts="5")
    assert call("play", **player, cuts="50,50").json["cuts"] == "5"
    cuts = [5] + [40] * 39
    finished = call("play", **player, cuts=",".join(map(str, cuts)), score={"deaths": 0})
    assert not any(word in finished.text + call("follow", **player).text for word in ("987654", "rule"))
    assert call("standings", **room).status_code == 400
    call("reveal", **room, step=1)
    assert call("play", **late, cuts=",".join(["0"] * 40)).json["cuts"] == ""
    deaths = steered(987654, [cut / 100 for cut in cuts]).deaths[-1]
    _, _, _, *players = call("tally", **room).json
    assert [row[2:4] for row in players] == [[round(deaths), pytest.approx(7 * sum(cuts) / 100)]]
    assert f"You had {count(deaths)} deaths" in call("follow", **player).text


def test_a_game_that_nobody_finished_still_has_a_chart(call):
    room = call("open-game", seed="1").json
    call("reveal", **room, step=1)
    assert call("standings", **room).json["answer"].startswith("Nobody had finished.")


@pytest.mark.parametrize(
    ("action", "wrong", "key"),
    [
        ("join", {"code": "BCD F0O"}, "code"),
        ("join", {"code": "../open"}, "code"),
        ("join", {"seat": "me"}, "seat"),
        ("vote", {"step": 1, "answer": 3}, "answer"),
        ("vote", {"step": 1, "answer": -1}, "answer"),
        ("vote", {"step": "first", "answer": 0}, "step"),
        ("move", {"step": 5}, "step"),
        ("reveal", {"step": 4}, "step"),
        ("send-on", {"onward": "//example.org"}, "code"),
        ("play", {"cuts": "10"}, "code"),
        ("play", {"cuts": "101"}, "cuts"),
        ("open-lesson", {"course": "lesson=none"}, "course"),
        ("open-lesson", {"course": "exercise=AAAA"}, "exercise"),
        ("open-game", {"seed": "-1"}, "seed"),
    ],
)
def test_bad_input_is_refused_by_name(call, room, action, wrong, key):
    refusal = call(action, **room | seated(call, room) | wrong)
    assert (refusal.status_code, refusal.json["key"]) == (400, key)


@given(st.text(codes.ALPHABET, min_size=6, max_size=6), st.sampled_from(["", " ", "-", "\u00a0"]))
def test_a_code_is_read_however_it_is_typed(code, gap):
    assert codes.read_typed(f" {gap.join(code).lower()}\n") == (code, "")
    assert not set(code) & set("0O1IL5S2Z8G6")


def test_a_setting_turns_rooms_off(call, client, monkeypatch):
    monkeypatch.setenv("EPIFAN_ROOMS", "0")
    server = Flask(__name__)
    attach_rooms(server)
    server.register_blueprint(phone_routes("/", Bundles([])))
    monkeypatch.setitem(client.application.extensions, "epifan-rooms", server.extensions["epifan-rooms"])
    assert "EPIFAN_ROOMS" in call("open-game", seed="1").json["error"]
    assert "turned off" in server.test_client().get("/join").text
    assert "Join a class" not in str(shell())


@pytest.mark.parametrize("store", ["files", "redis"])
def test_no_vote_is_lost_or_doubled_among_workers(store, cache_dir):
    with ExitStack() as running:
        settings = {"EPIFAN_CACHE_DIR": str(cache_dir)}
        if store == "redis":
            port = free_port()
            redis = running.enter_context(running_redis(port))
            settings["EPIFAN_REDIS_URL"] = f"redis://127.0.0.1:{port}/0"
        server = running.enter_context(running_server("--workers", "3", prelude=PATIENT_WITH_REDIS, **settings))
        server.wait_until_ready()
        hall = Hall(server, 120)
        hall.arrive()
        hall.check(hall.change_minds_during_the_reveal())
        if store == "redis":
            lifetimes = [redis.ttl(key) for key in redis.keys("epifan:room:*")]
            assert 0 < min(lifetimes) <= max(lifetimes) <= LIFETIME
        hall.as_teacher("end")
        assert hall.as_teacher("watch").status == 404


@pytest.mark.skipif(sys.platform != "linux", reason="Other systems cap the queue themselves.")
def test_a_hall_can_connect_before_the_server_has_accepted_anyone():
    with launch._listen("127.0.0.1", 0) as listener, ExitStack() as opened:
        address = listener.getsockname()
        phones = [opened.enter_context(socket.create_connection(address, HUNG_SECONDS)) for _ in range(300)]
        assert {phone.getpeername() for phone in phones} == {address}


def test_a_redis_that_is_down_does_not_end_the_class():
    records = RedisRecords(f"redis://127.0.0.1:{free_port()}/0")
    for _ in range(2):  # The second time, it is not even tried.
        with pytest.raises(BusyError):
            records.read("BBBBBB")
