"""A few ranks of many rows, without sorting them whole: on some processors that costs as much as simulating them."""

import numpy as np
from numba import njit

from engine.arrays import Array

_BINS = 512  # so that of 2,000 values, a few dozen share a bin with a rank


def at_ranks(rows: Array, count: int, ranks: Array) -> Array:
    """`np.sort(rows[:, :count])[:, ranks]`, for rising ranks and contiguous float32 with no NaN. It overwrites them."""
    places, width = _shortlist(rows.view(np.int32), count, ranks)
    rows[:, :width].sort(axis=1)
    return np.take_along_axis(rows, places, axis=1)


@njit(cache=True, nogil=True)
def _shortlist(rows: Array, count: int, ranks: Array) -> tuple[Array, int]:
    """Keeps at each row's front the values that share a bin with a rank. Gives the ranks among those, and a width."""
    places, kept = np.zeros((len(rows), len(ranks)), np.int64), np.ones(len(rows), np.int64)
    keys, bins = np.empty(count, np.int32), np.empty(count, np.uint16)
    counts, wanted = np.empty(_BINS, np.int32), np.empty(_BINS, np.uint8)
    width = 1
    for at in range(len(rows)):
        row, low, high = rows[at], np.int32(2**31 - 1), np.int32(-(2**31))
        for path in range(count):
            # A float's bits rise with it, and about as its logarithm, once the negative ones are turned round.
            keys[path] = row[path] ^ ((row[path] >> 31) & 0x7FFFFFFF)
            low, high = min(low, keys[path]), max(high, keys[path])
        if low == high:
            continue
        shift = 0
        while (high - low) >> shift >= _BINS:
            shift += 1
        for path in range(count):
            bins[path] = (keys[path] - low) >> shift
        counts[:], wanted[:] = 0, 0
        for path in range(count):
            counts[bins[path]] += 1
        current, below, dropped = 0, 0, 0
        for place in range(len(ranks)):
            while below + counts[current] <= ranks[place]:
                below += counts[current]
                dropped += 0 if wanted[current] else counts[current]
                current += 1
            wanted[current], places[at, place] = 1, ranks[place] - dropped
        front = np.uint64(0)
        for path in range(count):
            row[front] = row[path]
            front += wanted[bins[path]]
        kept[at] = front
        width = max(width, kept[at])
    for at in range(len(rows)):
        rows[at, kept[at] : width] = 0x7F800000  # infinity
    return places, width
