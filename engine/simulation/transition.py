"""One step of a driver's diffusion, as a table from (P, a standard normal) to the next P.

Each row is Gaussian in the coordinate where the driver's noise is additive, with its centre and width set so that the
conditional mean and variance are exact. Interpolating between rows keeps the support and the mean. The scheme is of
weak order 2 away from the boundaries, and needs no clipping where Feller's condition fails.
"""

import math
from collections.abc import Callable
from dataclasses import replace
from functools import cache, lru_cache
from typing import NamedTuple

import numpy as np
from numba import njit

from engine.arrays import Array
from engine.drivers import Driver, Jumps

_REACH, _COLUMNS = 6.0, 49
_NORMALS = np.linspace(-_REACH, _REACH, _COLUMNS)
_ROW_BITS = 3  # rows lie on the lattice of floats with three mantissa bits: eight to a doubling
_HEADROOM = 2.0**16


class Transition(NamedTuple):
    table: Array  # flat, row after row; the rows counted down from the cap begin at `upper_row`
    inverse_scale: float
    upper_row: int
    cap: float
    ceiling: float  # the largest P that the table covers


def transition(driver: Driver, duration: float) -> Transition:
    level = max(driver.mean, driver.start, 1.0)
    ceiling = min(driver.cap, _HEADROOM * 2 ** math.ceil(math.log2(level)))
    return _build(replace(driver, start=0.0, jumps=Jumps()), duration, ceiling)


@lru_cache(maxsize=32)
def _build(driver: Driver, duration: float, ceiling: float) -> Transition:
    # Near a boundary the law changes over the distance that the drift covers in one step.
    scale = min(driver.mean, driver.cap - driver.mean) * -math.expm1(-driver.speed * duration)
    bounded = math.isfinite(driver.cap)
    octaves = math.log2(1 + (ceiling / 2 if bounded else ceiling) / scale)
    rows = np.arange(math.ceil(octaves * 2**_ROW_BITS) + 2)
    distances = scale * (np.ldexp(1 + rows % 2**_ROW_BITS / 2**_ROW_BITS, rows >> _ROW_BITS) - 1)
    table = _rows(driver, distances, duration)
    if bounded:
        mirrored = _rows(replace(driver, mean=driver.cap - driver.mean), distances, duration)
        table = np.vstack([table, driver.cap - mirrored[:, ::-1]])
    return Transition(table.ravel(), 1 / scale, len(rows), float(driver.cap), float(ceiling))


def step_moments(driver: Driver, values: Array, duration: float) -> tuple[Array, Array]:
    """Conditional mean and variance of the diffusion after a step that is short against its rates."""
    nodes, weights = np.polynomial.legendre.leggauss(8)
    times = np.append((1 + nodes) / 2, 1) * duration
    means = values[:, None] + (driver.mean - values[:, None]) * -np.expm1(-driver.speed * times)
    linear, quadratic = driver.noise
    survival = np.exp((quadratic - 2 * driver.speed) * (duration - times[:-1])) * weights * duration / 2
    return means[:, -1], ((linear + quadratic * means[:, :-1]) * means[:, :-1]) @ survival


def _rows(driver: Driver, values: Array, duration: float) -> Array:
    mean, variance = step_moments(driver, values, duration)
    narrowness, log_variations = _shape_scale(driver.step_shape)
    wanted = np.sqrt(variance) / mean
    variation = np.maximum(wanted, math.exp(log_variations[0]))
    # Confining a row shifts its moments, so aim off by the miss until it lands.
    aim_mean, aim_variation = mean, variation
    for _ in range(60):
        shape = driver.step_shape(np.interp(np.log(aim_variation), log_variations, narrowness)[:, None], _NORMALS)
        rows = driver.confine(shape * (aim_mean / (shape @ _quadrature()[0]))[:, None])
        got_mean, got_variation = _row_moments(rows)
        if max(np.abs(got_mean / mean - 1).max(), np.abs(got_variation / variation - 1).max()) < 1e-4:
            break
        aim_mean, aim_variation = aim_mean * mean / got_mean, aim_variation * variation / got_variation
    shrink = np.minimum(wanted / got_variation, 1)[:, None]
    return np.minimum(mean[:, None] * (1 + shrink * (rows / got_mean[:, None] - 1)), driver.cap)


@cache
def _shape_scale(step_shape: Callable[[Array, Array], Array]) -> tuple[Array, Array]:
    """A shape's narrowness against the log of its coefficient of variation, the latter ascending."""
    narrowness = np.concatenate([np.linspace(18, 4, 200, endpoint=False), np.linspace(4, -2.6, 1000)])
    return narrowness, np.log(_row_moments(step_shape(narrowness[:, None], _NORMALS))[1])


@cache
def _quadrature() -> tuple[Array, Array]:
    """E[hⱼ(Z)] and E[hⱼ(Z)·hⱼ₊₁(Z)] for the hat functions that interpolate along a row."""
    nodes, weights = np.polynomial.legendre.leggauss(6)
    right = (1 + nodes) / 2
    mass = np.exp(-((_NORMALS[:-1, None] + right * (_NORMALS[1] - _NORMALS[0])) ** 2) / 2) * weights
    mass /= mass.sum()
    return np.append(mass @ (1 - right), 0) + np.append(0, mass @ right), mass @ (right * (1 - right))


def _row_moments(rows: Array) -> tuple[Array, Array]:
    """Mean and coefficient of variation of each interpolated row."""
    single, neighbours = _quadrature()
    mean = rows @ single
    relative = rows / mean[:, None] - 1
    return mean, np.sqrt(relative**2 @ single - np.diff(relative) ** 2 @ neighbours)


@njit(cache=True, nogil=True, fastmath={"contract", "nsz", "nnan"})
def diffuse(step: Transition, values: Array, normals: Array) -> None:
    """Move `values` one step on, in place."""
    table, inverse_scale, upper_row, cap, ceiling = step
    count = len(values)
    cells, row_parts, column_parts = np.empty(count, np.uint32), np.empty(count), np.empty(count, np.float32)
    low_bits = 52 - _ROW_BITS
    # Separate loops: the first two compile to vector instructions, which the table reads would prevent.
    for path in range(count):
        value = values[path]
        bits = np.float64(1 + max(min(value, ceiling, cap - value), 0.0) * inverse_scale).view(np.uint64)
        cells[path] = (bits >> np.uint64(low_bits)) + np.uint64(upper_row if value > cap / 2 else 0)
        mantissa = (bits & np.uint64((1 << low_bits) - 1)) << np.uint64(_ROW_BITS)
        row_parts[path] = np.uint64(mantissa | np.uint64(1023 << 52)).view(np.float64) - 1
    for path in range(count):
        place = (normals[path] + np.float32(_REACH)) * np.float32((_COLUMNS - 1) / (2 * _REACH))
        place = min(max(place, np.float32(0)), np.float32(_COLUMNS - 1.0001))
        column_parts[path] = place - np.float32(np.int32(place))
        cells[path] = (cells[path] - (1023 << _ROW_BITS)) * _COLUMNS + np.int32(place)
    right, below, diagonal = table[1:], table[_COLUMNS:], table[_COLUMNS + 1 :]
    for path in range(count):
        cell, across = cells[path], column_parts[path]
        near = table[cell] + across * (right[cell] - table[cell])
        far = below[cell] + across * (diagonal[cell] - below[cell])
        values[path] = near + row_parts[path] * (far - near)
