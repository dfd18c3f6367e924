"""Whether anybody still waits for a piece of work: its client, or the process that started it."""

import os
import select
import socket
import threading
import time
from collections.abc import Callable
from contextlib import suppress

import psutil
from flask import has_request_context, request

from service.errors import BusyError

_GLANCE = 0.2  # seconds between looks


def stop_if_the_client_left() -> None:
    if has_request_context() and _client_left():
        raise BusyError("The connection was closed, so the work was stopped.")


def _client_left() -> bool:
    if (disconnected := request.environ.get("waitress.client_disconnected")) is not None:
        return bool(disconnected())
    if (connection := request.environ.get("gunicorn.socket")) is None:
        return False
    try:
        poll = select.poll()
        poll.register(connection, select.POLLIN)
        return bool(poll.poll(0)) and not connection.recv(1, socket.MSG_PEEK)
    except ValueError:  # a TLS socket cannot be peeked at
        return False
    except OSError:
        return True


def is_alive(process: psutil.Process) -> bool:
    with suppress(psutil.Error):
        return bool(process.is_running() and process.status() != psutil.STATUS_ZOMBIE)
    return False


def end_with(parent: int, or_when: Callable[[], bool] = lambda: False, tidy: Callable[[], None] = lambda: None) -> None:
    """End this process when its parent does, however that ends."""

    def watch() -> None:
        with suppress(psutil.Error):
            process = psutil.Process(parent)
            while is_alive(process) and not or_when():
                time.sleep(_GLANCE)
        try:
            tidy()
        finally:
            os._exit(0)

    threading.Thread(target=watch, daemon=True).start()
