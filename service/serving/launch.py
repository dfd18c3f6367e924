"""Run the dashboard under gunicorn, or under waitress on Windows."""

import importlib
import socket
import sys
import threading
import webbrowser
from collections.abc import Callable
from typing import Any

from service.serving.protection import url_prefix
from service.settings import redis_url

_THREADS = 32  # more than capacity.py admits, so that some are always free to say no


def serve(host: str, port: int, workers: int, open_browser: bool) -> None:
    listener = _listen(host, port)
    shown = {"0.0.0.0": "127.0.0.1", "::": "[::1]"}.get(host, f"[{host}]" if ":" in host else host)
    address = f"http://{shown}:{listener.getsockname()[1]}{url_prefix()}"
    # By name, since the service may not import the layers above it.
    server = importlib.import_module("app").server

    def announce() -> None:
        print(f"Epifan is running at {address} (Ctrl+C stops it)", flush=True)
        if open_browser:
            threading.Thread(target=webbrowser.open, args=(address,), daemon=True).start()

    run = run_waitress if sys.platform == "win32" else run_gunicorn
    run(server, listener, workers, announce)


def work(processes: int) -> None:
    if not redis_url():
        raise SystemExit("epifan: a worker takes its jobs from Redis. Set EPIFAN_REDIS_URL.")
    jobs = importlib.import_module("app").jobs
    print("Epifan is waiting for jobs (Ctrl+C stops it)", flush=True)
    jobs.work(processes)


def _listen(host: str, port: int) -> socket.socket:
    """Taking the port first reports a clash at once, not after the kernels have compiled."""
    try:
        return socket.create_server((host, port), family=socket.AF_INET6 if ":" in host else socket.AF_INET)
    except (OSError, UnicodeError) as error:
        reason = getattr(error, "strerror", error)
        raise SystemExit(f"epifan: cannot listen on {host}:{port}: {reason}. Try another --port or --host.") from None


def run_waitress(server: Any, listener: socket.socket, workers: int, announce: Callable[[], None]) -> None:
    import waitress

    announce()
    waitress.serve(server, sockets=[listener], threads=workers * _THREADS)


def run_gunicorn(server: Any, listener: socket.socket, workers: int, announce: Callable[[], None]) -> None:
    from gunicorn.app.base import BaseApplication

    options = {
        "bind": f"fd://{listener.detach()}",
        "workers": workers,
        "threads": _THREADS,
        "graceful_timeout": 5,
        "limit_request_line": 0,  # a link holds every key, twice with a pin
        "loglevel": "warning",
        "control_socket_disable": True,
        "when_ready": lambda arbiter: announce(),
    }

    class Application(BaseApplication):
        def load_config(self) -> None:
            for name, value in options.items():
                self.cfg.set(name, value)

        def load(self) -> Any:
            return server

    Application().run()
