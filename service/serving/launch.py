"""Run the dashboard under gunicorn, or under waitress on Windows."""

import gc
import socket
import sys
import tempfile
import threading
import webbrowser
from collections.abc import Callable
from contextlib import suppress
from typing import Any

from flask import Flask

from engine.storage.folders import cache_root, temporary_roots
from service.casefiles.limits import MOST_BYTES
from service.serving.job_runners import runner_of
from service.serving.protection import url_prefix
from service.serving.warm_up import compile_in_background
from service.settings import redis_url

_THREADS = 32  # more than capacity.py admits from the API, so that some are free to say no
_BACKLOG = 2048  # connections that may wait to be accepted. With Python's 128, a hall that arrives at once loses some.
_MOST_BODY = 4 * MOST_BYTES  # so that a file somewhat over the limit still hears why


def serve(load_server: Callable[[], Flask], host: str, port: int, workers: int, open_browser: bool) -> None:
    listener = _listen(host, port)
    shown = {"0.0.0.0": "127.0.0.1", "::": "[::1]"}.get(host, f"[{host}]" if ":" in host else host)
    address = f"http://{shown}:{listener.getsockname()[1]}{url_prefix()}"
    compile_in_background()
    server = load_server()
    server.config["EPIFAN_HOST"] = host
    gc.freeze()  # or each worker would walk, and so copy, all that was imported

    def announce() -> None:
        print(f"Epifan is running at {address} (Ctrl+C stops it)", flush=True)
        if open_browser:
            threading.Thread(target=webbrowser.open, args=(address,), daemon=True).start()

    run = run_waitress if sys.platform == "win32" else run_gunicorn
    run(server, listener, workers, announce)


def work(load_server: Callable[[], Flask], processes: int) -> None:
    if not redis_url():
        raise SystemExit("epifan: a worker takes its jobs from Redis. Set EPIFAN_REDIS_URL.")
    from service.serving.redis_jobs import RedisJobs  # Its libraries are an extra.

    jobs = runner_of(load_server())
    assert isinstance(jobs, RedisJobs)
    print("Epifan is waiting for jobs (Ctrl+C stops it)", flush=True)
    jobs.work(processes)


def _listen(host: str, port: int) -> socket.socket:
    """Taking the port first reports a clash at once, not after the kernels have compiled."""
    family = socket.AF_INET6 if ":" in host else socket.AF_INET
    try:
        return socket.create_server((host, port), family=family, backlog=_BACKLOG)
    except (OSError, UnicodeError) as error:
        reason = getattr(error, "strerror", error)
        raise SystemExit(f"epifan: cannot listen on {host}:{port}: {reason}. Try another --port or --host.") from None


def run_waitress(server: Any, listener: socket.socket, workers: int, announce: Callable[[], None]) -> None:
    import waitress

    announce()
    # By default waitress spools large requests and replies to a temporary file, and cannot tell that a client has left.
    in_memory = dict.fromkeys(("inbuf_overflow", "outbuf_overflow"), 2 * _MOST_BODY)
    options = in_memory | {"max_request_body_size": _MOST_BODY, "channel_request_lookahead": 1}
    waitress.serve(server, sockets=[listener], threads=workers * _THREADS, **options)


def _heartbeat_folder() -> str | None:
    """Each worker needs an empty file, which even a full disk may allow. gunicorn's own search gives up there."""
    for folder in filter(None, (*temporary_roots(in_memory=True), cache_root())):
        with suppress(OSError), tempfile.TemporaryFile(dir=folder):
            return str(folder)
    return None


def run_gunicorn(server: Any, listener: socket.socket, workers: int, announce: Callable[[], None]) -> None:
    from gunicorn.app.base import BaseApplication

    options = {
        "bind": f"fd://{listener.detach()}",
        "workers": workers,
        "threads": _THREADS,
        "graceful_timeout": 2,
        "limit_request_line": 0,  # a link holds every key, twice with a pin
        "loglevel": "warning",
        "control_socket_disable": True,
        "worker_tmp_dir": _heartbeat_folder(),
        "when_ready": lambda arbiter: announce(),
    }

    class Application(BaseApplication):
        def load_config(self) -> None:
            for name, value in options.items():
                self.cfg.set(name, value)

        def load(self) -> Any:
            return server

    Application().run()
