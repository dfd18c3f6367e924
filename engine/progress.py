"""How far a long computation has got, for whoever asked to be told; and the places at which it can be stopped."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

_listener: ContextVar[Callable[[float], None]] = ContextVar("listener", default=lambda share: None)
_watchers: ContextVar[tuple[Callable[[], None], ...]] = ContextVar("watchers", default=())


def report(share: float) -> None:
    check()
    _listener.get()(share)


def check() -> None:
    """A watcher stops the work by raising here."""
    for watcher in _watchers.get():
        watcher()


@contextmanager
def watched_by(watcher: Callable[[], None]) -> Iterator[None]:
    token = _watchers.set((*_watchers.get(), watcher))
    try:
        yield
    finally:
        _watchers.reset(token)


@contextmanager
def reporting_to(listener: Callable[[float], None]) -> Iterator[None]:
    token = _listener.set(listener)
    try:
        yield
    finally:
        _listener.reset(token)


@contextmanager
def stage(start: float, end: float) -> Iterator[None]:
    """What is reported inside counts as this part of the whole."""
    outer = _listener.get()
    with reporting_to(lambda share: outer(start + share * (end - start))):
        yield
