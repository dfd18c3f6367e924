"""The model in the log odds z = ln(I/(size − I)), where its noise is additive:

    dz = (φ·transmission − leaving·(1 + e^z)) dt + φ·noise dW

`transmission` and `noise` here include the factor `size`.
"""

import math
from typing import NamedTuple

from numba import njit


class Sis(NamedTuple):
    transmission: float
    noise: float
    leaving: float  # recovery + mortality
    start: float  # z at time 0

    def scaled(self, left: float) -> "Sis":
        return self._replace(transmission=left * self.transmission, noise=left * self.noise)

    @property
    def r0(self) -> float:
        return self.transmission / self.leaving

    @property
    def r0_with_noise(self) -> float:
        """R̄0 (eq. 2.14)."""
        return self.r0 - self.noise**2 / (2 * self.leaving)

    @property
    def is_random(self) -> bool:
        return self.noise > 1e-9

    @property
    def gamma_rate(self) -> float:
        """C̄: the paper's x is C̄·e^z."""
        return 2 * self.leaving / self.noise**2 if self.is_random else math.nan

    @property
    def gamma_shape(self) -> float:
        """Ā + 1: where it is positive, x tends to a Gamma law of this shape."""
        return self.gamma_rate * (self.r0 - 1)


@njit(cache=True, nogil=True)
def flow(log_odds: float, rise: float, drain: float) -> float:
    """Eq. 2.15 over one step: z gains `rise` evenly, against a loss at the rate e^z times `drain` a step."""
    if rise > 30:
        return -math.log(math.exp(-log_odds - rise) + drain / rise)
    average = math.expm1(rise) / rise if rise != 0 else 1.0
    return log_odds + rise - math.log1p(drain * average * math.exp(log_odds))
