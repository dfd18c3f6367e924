"""Paths of the exact solution (eq. 2.15). Its one integral over a step takes its mean given both ends of the noise."""

import math
from collections.abc import Iterator

import numpy as np
from numba import njit

from engine.arrays import Array
from engine.interventions import Intervention
from engine.simulation.streams import normal, path_keys
from engine.simulation.threads import BLOCK, share_blocks
from engine.sis.model import Sis, flow


def longest_step(model: Sis, phi: Intervention, end: float) -> float:
    most = model.scaled(phi.outline(end)[1].max())
    return min(end / 160, 0.5 / (most.noise**2 + 1e-9), max(0.2 / (most.transmission + most.leaving), end / 4000))


def count_in_bins(model: Sis, phi: Intervention, times: Array, inner_edges: Array, paths: int, seed: int) -> Array:
    """How many paths lie between the edges in z, a row for each of the ascending times."""
    edges = np.union1d(np.append(np.arange(0, times[-1], longest_step(model, phi, times[-1])), 0), times)
    steps = np.column_stack([np.diff(edges), phi.integrate(edges), phi.integrate(edges, phi)])
    marks = np.searchsorted(edges, times)

    def work(firsts: Iterator[int]) -> Array:
        counts = np.zeros((len(times), len(inner_edges) + 1), np.int64)
        for first in firsts:
            _run(model, steps, marks, path_keys(seed, first, min(BLOCK, paths - first)), inner_edges, counts)
        return counts

    return np.sum(share_blocks(work, paths), axis=0)


@njit(cache=True, nogil=True)
def _run(model: Sis, steps: Array, marks: Array, keys: Array, inner_edges: Array, counts: Array) -> None:
    log_odds = np.full(len(keys), model.start)
    for mark in range(len(marks)):
        for step in range(marks[mark - 1] if mark else 0, marks[mark]):
            duration, exposure, square = steps[step]
            rise, spread = model.transmission * exposure - model.leaving * duration, model.noise * math.sqrt(square)
            drain = model.leaving * duration * math.exp(spread**2 / 12)
            for path in range(len(keys)):
                log_odds[path] = flow(log_odds[path], rise + spread * normal(keys[path], 0, step), drain)
        for value in log_odds:
            counts[mark, np.searchsorted(inner_edges, value)] += 1
