"""How far a long computation has got, for whoever asked to be told."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

_listener: ContextVar[Callable[[float], None]] = ContextVar("listener", default=lambda share: None)


def report(share: float) -> None:
    _listener.get()(share)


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
