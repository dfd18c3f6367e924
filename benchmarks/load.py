"""A class on loopback: each user asks for a new scenario every 2 s, across Spread, Risk and Outbreak."""

import http.client
import json
import random
import threading
import time
from collections import Counter
from collections.abc import Callable
from contextlib import suppress
from urllib.parse import urlsplit

import numpy as np
import psutil

from benchmarks.harness import Server, running_server

SECONDS = 20
MOVED = {"spread": ("volatility", 0.1, 0.6), "risk": ("decay", 0.03, 0.2), "outbreak": ("mean", 0.3, 0.6)}


def user(server: Server, seed: str, until: float, log: list[tuple[int | str, float]]) -> None:
    """Asks as a page does: one request at a time, and no making up for those that it had to skip."""
    rng = random.Random(seed)
    due = time.monotonic() + 2 * rng.random()
    while due < until:
        time.sleep(max(due - time.monotonic(), 0))
        view = rng.choice(list(MOVED))
        key, low, high = MOVED[view]
        body = json.dumps({"values": {key: rng.uniform(low, high)}, "before": {}, "draft": True})
        connection = http.client.HTTPConnection(urlsplit(server.url).netloc, timeout=30)
        try:
            connection.request(
                "POST", f"/_epifan/show/{view}", body, {"Content-Type": "application/json", "Accept-Encoding": "gzip"}
            )
            reply = connection.getresponse()
            reply.read()
            status = (
                reply.status if reply.status != 503 or reply.getheader("Retry-After") else "503 without Retry-After"
            )
        except (OSError, http.client.HTTPException) as error:
            status = type(error).__name__
        connection.close()
        log.append((status, time.monotonic() - due))
        due = max(due + 2, time.monotonic())


def backtests(server: Server, until: float, done: list[float]) -> None:
    while (began := time.monotonic()) < until:
        server.view("forecast", backtest=12, seed=time.time_ns() % 10**9)
        done.append(time.monotonic() - began)


def megabytes(server: Server, over_processes: Callable[[list[int]], int] = sum) -> float:
    """Pages that the processes share count once for each."""
    sizes = []
    for process in (parent := psutil.Process(server.pid), *parent.children(recursive=True)):
        with suppress(psutil.Error):
            sizes.append(process.memory_info().rss)
    return over_processes(sizes) / 1e6


def run(server: Server, label: str, users: int, with_backtest: bool = False) -> None:
    log: list[tuple[int | str, float]] = []
    done: list[float] = []
    until = time.monotonic() + SECONDS
    threads = [threading.Thread(target=user, args=(server, f"{time.time()}{n}", until, log)) for n in range(users)]
    if with_backtest:
        threads.append(threading.Thread(target=backtests, args=(server, until, done)))
    for thread in threads:
        thread.start()
    peak = 0.0
    while any(thread.is_alive() for thread in threads):
        peak = max(peak, megabytes(server))
        time.sleep(1)
    served, refused = ([seconds for status, seconds in log if status == code] or [0] for code in (200, 503))
    median, slow, slow_refusal = 1000 * np.median(served), *(1000 * np.quantile(t, 0.95) for t in (served, refused))
    figures = f"served: median {median:.0f} ms, 95th {slow:.0f} ms; refused: 95th {slow_refusal:.0f} ms; {peak:.0f} MB"
    tested = f"; {len(done)} backtests of {np.mean(done):.1f} s" if done else ""
    print(f"{label:24}{dict(Counter(status for status, _ in log))!s:26} {figures}{tested}", flush=True)


def main() -> None:
    with running_server() as server:
        run(server, "30 users", 30)
        run(server, "30 users and a backtest", 30, with_backtest=True)
        run(server, "300 users", 300)
        run(server, "30 users, just after", 30)


if __name__ == "__main__":
    main()
