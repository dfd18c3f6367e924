"""Tests wait for things to happen, and never for them to happen quickly."""

import time

HUNG_SECONDS = 240  # Only a hang uses this up, even on a machine with several times more work than cores.


def eventually(attempt):
    deadline = time.monotonic() + HUNG_SECONDS
    while not (result := attempt()):
        assert time.monotonic() < deadline
        time.sleep(0.1)
    return result
