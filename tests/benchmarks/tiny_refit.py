"""A refit that records each network's making. Run it in a process of its own.

JAX starts threads, after which a fork can deadlock, and other tests fork. So it is imported only in these functions.
"""

import io
from contextlib import redirect_stdout
from typing import NamedTuple
from unittest.mock import patch

import numpy as np

from benchmarks.forecasts.examples import Examples
from engine.arrays import Array
from engine.inference.pooled.network import Network

STEPS = 30


class Fit(NamedTuple):
    """What one network was given, and what came of it."""

    examples: Examples
    numbers: Array
    usable: Array
    seed: int
    network: Network

    @property
    def learnt_from(self):
        return self.examples.observed[np.isfinite(self.examples.observed) & self.usable]


def run_refit(tasks, out):
    """Returns each Fit in turn, and what was printed."""
    from benchmarks.forecasts import refit, training

    fits = []

    def recorded(examples, numbers, usable, steps, seed):
        network = training.fit_network(examples, numbers, usable, steps, seed)
        fits.append(Fit(examples, numbers, usable, seed, network))
        return network

    with patch.object(refit, "fit_network", recorded), redirect_stdout(io.StringIO()) as printed:
        refit.main([str(tasks), f"--out={out}", "--networks=1", f"--steps={STEPS}", "--simulated=10", "--also"])
    return fits, printed.getvalue()


def fit_again(fit, examples):
    from benchmarks.forecasts import training

    return training.fit_network(examples, fit.numbers, fit.usable, STEPS, fit.seed)
