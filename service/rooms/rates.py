"""Caps on how often something may be done.

Each is a bucket that holds `burst` turns and regains one every `interval` seconds. All that is kept of a bucket is the
time at which it will be full again, and a full one is forgotten.
"""

import json
import threading
import time
from dataclasses import dataclass

from service.rooms.records import Record, Records
from service.rooms.refusals import TooOftenError

Buckets = dict[str, float]

_FORGET_EVERY = 60  # seconds


@dataclass(frozen=True)
class Rate:
    burst: int
    interval: float
    refusal: str

    def after_a_turn(self, full_at: float) -> float:
        """When the bucket will be full again. Raises TooOftenError if it has no turn left."""
        now = time.time()
        owed = max(full_at - now, 0)
        if owed > (self.burst - 1) * self.interval:
            raise TooOftenError("rate", self.refusal)
        return now + owed + self.interval


class SharedCap:
    """One rate for each network and one for all together, over every worker."""

    def __init__(self, records: Records, name: str, each: Rate, together: Rate) -> None:
        self._records = records
        self._name = name
        self._each = each
        self._together = together

    def check(self, network: str) -> None:
        """Refuses as `spend` would, but spends nothing."""
        self._spent(self._records.read(self._name), network)

    def spend(self, network: str) -> None:
        self._records.change(self._name, lambda stored: self._spent(stored, network))

    def _spent(self, stored: bytes | None, network: str) -> Record:
        buckets = _not_yet_full(json.loads(stored or "{}"))
        for name, rate in ((network, self._each), ("all", self._together)):
            buckets[name] = rate.after_a_turn(buckets.get(name, 0))
        return Record(json.dumps(buckets).encode(), max(buckets.values()) + 1)


class WorkerCap:
    """A rate that each worker counts for itself, for requests that are too many to write down."""

    def __init__(self, rate: Rate) -> None:
        self._rate = rate
        self._buckets: Buckets = {}
        self._forgot_at = time.time()
        self._lock = threading.Lock()

    def spend(self, name: str) -> None:
        with self._lock:
            if time.time() > self._forgot_at + _FORGET_EVERY:
                self._buckets = _not_yet_full(self._buckets)
                self._forgot_at = time.time()
            self._buckets[name] = self._rate.after_a_turn(self._buckets.get(name, 0))


def _not_yet_full(buckets: Buckets) -> Buckets:
    now = time.time()
    return {name: full_at for name, full_at in buckets.items() if full_at > now}
