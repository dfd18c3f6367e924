"""Random numbers that depend only on (seed, path, position), never on thread count, step length or parameters.

Each path owns one Brownian motion, built by halving intervals (Lévy's construction). Every step length 2^k reads the
same motion, so paths morph smoothly as a slider moves, and two scenarios meet the same luck.
"""

import numpy as np
from numba import njit
from scipy.special import ndtri

from engine.arrays import Array

ROOT_LEVEL = 10  # increments over 2^10 units of time are independent draws
DOUBTS, EVENTS, LEAPS, JUMP_WAITS, JUMP_SIZES = range(59, 64)  # streams below these are the depths of the Brownian tree

_GOLDEN = np.uint64(0x9E3779B97F4A7C15)
_CELL_BITS = 8  # 256 cells for each halving of the tail probability


def _normal_table() -> Array:
    """The normal quantile in the middle of each cell, indexed by the leading float32 bits of a random int32."""
    first = np.float32(1).view(np.int32) >> (23 - _CELL_BITS)
    cells = np.arange(first, first + (31 << _CELL_BITS) + 2, dtype=np.int32)
    edges = (cells << (23 - _CELL_BITS)).view(np.float32).astype(float)
    positive = -ndtri((edges[:-1] + edges[1:]) / 2**33)
    unused = np.zeros((256 << _CELL_BITS) - len(positive))
    return np.concatenate([positive, unused, -positive]).astype(np.float32)


_NORMALS = _normal_table()


@njit(inline="always")
def _mix(bits: np.uint64) -> np.uint64:
    """The SplitMix64 output function (Steele, Lea and Flood 2014)."""
    bits = (bits ^ (bits >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    bits = (bits ^ (bits >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return bits ^ (bits >> np.uint64(31))


@njit(inline="always")
def _bits(key: np.uint64, stream: int, position: int) -> np.uint64:
    return _mix(key + np.uint64(position * 64 + stream) * _GOLDEN)


@njit(inline="always")
def uniform(key: np.uint64, stream: int, position: int) -> float:
    """In the open interval (0, 1)."""
    return (np.int64(_bits(key, stream, position) >> np.uint64(12)) + 0.5) * 2.0**-52


@njit(inline="always")
def _cell(bits: np.int32) -> np.uint32:
    """The table's entry for 32 random bits; the top one gives the sign."""
    pattern = np.float32(np.int32(bits | np.int32(1))).view(np.uint32)
    return np.uint32((pattern >> np.uint32(23 - _CELL_BITS)) - np.uint32(127 << _CELL_BITS))


@njit(inline="always")
def normal(key: np.uint64, stream: int, position: int) -> np.float32:
    return _NORMALS[_cell(np.int32(_bits(key, stream, position)))]


@njit(cache=True, nogil=True)
def _fill_normals(keys: Array, stream: int, position: int, scratch: Array, normals: Array) -> None:
    """Each pair of paths shares one hash. Separate loops let the first two compile to vector instructions."""
    for pair in range(len(scratch)):
        scratch[pair] = _bits(keys[2 * pair], stream, position)
    cells = scratch.view(np.uint32)
    for path in range(len(keys)):
        cells[path] = _cell(np.int32(cells[path]))
    for path in range(len(keys)):
        normals[path] = _NORMALS[cells[path]]


@njit(cache=True, nogil=True)
def path_keys(seed: int, first_path: int, count: int) -> Array:
    """`first_path` must be even, as paths draw in pairs."""
    root = _mix(np.uint64(seed) + _GOLDEN)
    keys = np.empty(count, np.uint64)
    for path in range(count):
        keys[path] = _mix(root + np.uint64(first_path + path) * _GOLDEN)
    return keys


@njit(cache=True, nogil=True, fastmath=True)
def brownian_step(keys: Array, step: int, resume: bool, pending: Array, normals: Array) -> None:
    """Fill `normals` with each path's standardised Brownian increment over one step.

    `pending` has a row for each halving from the root interval down to the step, and holds the right halves still to
    come. With `resume`, it is as the previous step left it and one draw a path is needed on average.
    """
    depth = len(pending)
    scratch = np.empty((len(keys) + 1) // 2, np.uint64)
    top = 0
    if resume and step % (1 << depth):
        top = depth
        while not (step >> (depth - top)) & 1:
            top -= 1
        held = pending[top - 1]
        for path in range(len(keys)):
            normals[path] = held[path]
    else:
        _fill_normals(keys, 0, step >> depth, scratch, normals)
    half = np.float32(np.sqrt(0.5))
    for row in range(top, depth):
        held = pending[row]
        _fill_normals(keys, row + 1, step >> (depth - row), scratch, held)
        side = -half if (step >> (depth - row - 1)) & 1 else half
        for path in range(len(keys)):
            whole, split = half * normals[path], side * held[path]
            normals[path], held[path] = whole + split, whole - split
