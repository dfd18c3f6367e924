"""A hall of 300 on loopback, all from one address: each joins, follows and votes, against several workers.

First all do so at the same instant, which must take under 5 s. Then all change their minds while the teacher reveals,
and the tally must hold just the votes that were acknowledged. Set EPIFAN_REDIS_URL to measure with Redis.
"""

import http.client
import json
import secrets
import threading
import time
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from typing import Any, NamedTuple
from urllib.parse import urlsplit

from benchmarks import comparison
from benchmarks.harness import Server, running_server
from benchmarks.processor_time import cpu_seconds

STUDENTS = 300
WORKERS = (2, 4)
MOST_SECONDS = 5
ROUNDS = 3
ANSWERS = 3  # in the lesson's first step
# The whole hall has one address. Each run makes up its own, or repeated runs would meet the cap on opening rooms.
NETWORK = f"2001:db8:{secrets.token_hex(2)}::1"


class Reply(NamedTuple):
    status: int
    json: Any


def call(server: Server, action: str, **body: Any) -> Reply:
    address = urlsplit(server.url)
    with closing(http.client.HTTPConnection(address.netloc, timeout=120)) as connection:
        path = f"{address.path}_epifan/class/{action}"
        headers = {"Content-Type": "application/json", "X-Forwarded-For": NETWORK}
        connection.request("POST", path, json.dumps(body), headers)
        reply = connection.getresponse()
        return Reply(reply.status, json.loads(reply.read()))


class Hall:
    def __init__(self, server: Server, students: int) -> None:
        self.server = server
        self.seats = [secrets.token_hex(16) for _ in range(students)]
        self.acknowledged: dict[str, int] = {}  # each seat's last vote that the server said it had counted
        room = call(server, "open-lesson", course="lesson=noise").json
        self.code = room["code"]
        self.key = room["key"]

    def arrive(self) -> float:
        """Returns the seconds until the last vote was acknowledged."""
        together = threading.Barrier(len(self.seats) + 1)

        def student(number: int) -> None:
            together.wait()
            for action in ("join", "follow"):
                assert self._as_student(number, action).status == 200
            assert self._vote(number, number % ANSWERS).status == 200

        with ThreadPoolExecutor(len(self.seats)) as pool:
            done = pool.map(student, range(len(self.seats)))
            together.wait()
            began = time.perf_counter()
            list(done)
            return time.perf_counter() - began

    def change_minds_during_the_reveal(self) -> list[int]:
        """Returns the counts that the teacher was shown at her reveal."""
        halfway = threading.Semaphore(0)

        def student(number: int) -> None:
            try:
                assert self._as_student(number, "join").status == 200  # as after a reload
                assert self._vote(number, 0).status in (200, 409)
            finally:
                halfway.release()

        with ThreadPoolExecutor(len(self.seats)) as pool:
            done = pool.map(student, range(len(self.seats)))
            for _ in range(len(self.seats) // 3):
                halfway.acquire()
            shown = self.as_teacher("reveal", step=1).json
            list(done)
        return shown["question"]["solution"]["counts"]

    def check(self, shown: list[int]) -> None:
        """No vote is lost, counted twice, or taken after the reveal."""
        expected = Counter(self.acknowledged.values())
        final = self.as_teacher("watch").json
        assert shown == final["question"]["solution"]["counts"] == [expected[answer] for answer in range(ANSWERS)]
        assert final["joined"] == final["answered"] == len(self.seats)

    def as_teacher(self, action: str, **details: Any) -> Reply:
        return call(self.server, action, code=self.code, key=self.key, **details)

    def _as_student(self, number: int, action: str, **details: Any) -> Reply:
        return call(self.server, action, code=self.code, seat=self.seats[number], **details)

    def _vote(self, number: int, answer: int) -> Reply:
        reply = self._as_student(number, "vote", step=1, answer=answer)
        if reply.status == 200:
            self.acknowledged[self.seats[number]] = answer
        return reply


def measure(server: Server, workers: int) -> float:
    hall = Hall(server, STUDENTS)
    used = cpu_seconds(server)
    seconds = hall.arrive()
    used = cpu_seconds(server) - used
    hall.check(hall.change_minds_during_the_reveal())
    hall.as_teacher("end")
    remark = f"{used:.1f} s of the server's CPU; no vote lost or doubled"
    comparison.report(f"{STUDENTS} join and vote, {workers} workers", [comparison.NOW], [seconds], "s", remark)
    return seconds


def main() -> None:
    if comparison.argument_parser(__doc__).parse_args().against:
        print("This benchmark has a fixed target, so it measures only this checkout.")
    times = []
    for workers in WORKERS:
        with running_server("--workers", str(workers), EPIFAN_PROXIES="1") as server:
            server.wait_until_ready()
            times += [measure(server, workers) for _ in range(ROUNDS)]
    if max(times) > MOST_SECONDS:
        raise SystemExit(f"The slowest round took {max(times):.1f} s, which is over {MOST_SECONDS} s.")


if __name__ == "__main__":
    main()
