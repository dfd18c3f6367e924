"""The random process P behind the transmission rate. Drivers know nothing of epidemics.

Each solves dP = speed·(mean − P) dt + √(b·P + c·P²) dW, plus compensated jumps.
"""

import math
from abc import ABC, abstractmethod
from dataclasses import dataclass

import numpy as np

from engine.arrays import Array


@dataclass(frozen=True)
class Jumps:
    """At Poisson `rate`, P is multiplied by 1 + scale·(e^Z − 1), Z ~ Normal(mean, sd) (Albani and Zubelli 2023)."""

    scale: float = 0.0
    rate: float = 0.0
    mean: float = 0.0
    sd: float = 0.0

    @property
    def active(self) -> bool:
        return self.scale > 0 and self.rate > 0 and (self.mean != 0 or self.sd > 0)

    @property
    def drift(self) -> float:
        """The growth rate that jumps would add to E[P] if they were not compensated."""
        return self.rate * self.scale * math.expm1(self.mean + self.sd**2 / 2)

    @property
    def mean_square(self) -> float:
        """E[(relative change in one jump)²]."""
        log_mean = self.mean + self.sd**2 / 2
        return self.scale**2 * (math.exp(2 * log_mean) * math.expm1(self.sd**2) + math.expm1(log_mean) ** 2)


@dataclass(frozen=True, kw_only=True)
class Driver(ABC):
    speed: float
    mean: float
    volatility: float
    start: float
    cap: float = math.inf
    jumps: Jumps = Jumps()

    @property
    @abstractmethod
    def noise(self) -> tuple[float, float]:
        """(b, c): the diffusion adds variance at the rate b·P + c·P²."""

    @property
    @abstractmethod
    def noise_rate(self) -> float:
        """How fast the noise alone reshapes the law of P, per unit of time; steps must be short against it."""

    @property
    def variance_rates(self) -> tuple[float, float]:
        """As `noise`, with the jumps included."""
        linear, quadratic = self.noise
        return linear, quadratic + self.jumps.rate * self.jumps.mean_square

    @property
    def stationary_variance(self) -> float:
        linear, quadratic = self.variance_rates
        damping = 2 * self.speed - quadratic
        return (linear + quadratic * self.mean) * self.mean / damping if damping > 0 else math.inf

    @property
    def is_random(self) -> bool:
        return self.volatility > 0 or self.jumps.active

    @property
    def reaches_zero(self) -> bool:
        """Whether Feller's condition fails at 0."""
        return 2 * self.speed * self.mean < self.noise[0]

    @property
    def reaches_cap(self) -> bool:
        return 2 * self.speed * (self.cap - self.mean) < self.noise[0]

    @staticmethod
    def step_shape(narrowness: Array, normal: Array) -> Array:
        """P after a short step, up to scale, as a rising function of a standard normal.

        Square-root noise makes √P nearly Gaussian. The soft corner at 0 gives the law a Gamma-like foot, not an atom.
        """
        softness = 0.3
        return np.logaddexp(0, (np.sinh(narrowness) + normal) / softness) ** 2

    def confine(self, unbounded: Array) -> Array:
        """Bend `step_shape`'s values into the support, leaving small ones as they are."""
        return unbounded


@dataclass(frozen=True, kw_only=True)
class Cir(Driver):
    """Noise volatility·√P."""

    @property
    def noise(self) -> tuple[float, float]:
        return self.volatility**2, 0.0

    @property
    def noise_rate(self) -> float:
        # Past the second figure P is mostly pinned at 0 and shorter steps no longer move H.
        return min(self.volatility**2 / self.mean, 6 * self.volatility)


@dataclass(frozen=True, kw_only=True)
class Jacobi(Driver):
    """Noise volatility·√(P·(cap − P))."""

    @property
    def noise(self) -> tuple[float, float]:
        return self.volatility**2 * self.cap, -(self.volatility**2)

    @property
    def noise_rate(self) -> float:
        near_zero = Cir(speed=self.speed, mean=self.mean, volatility=math.sqrt(self.noise[0]), start=self.start)
        return max(self.volatility**2, near_zero.noise_rate / 2)

    def confine(self, unbounded: Array) -> Array:
        """The noise is additive in the angle arcsin √(P/cap)."""
        return self.cap * np.sin(np.minimum(np.sqrt(unbounded / self.cap), np.pi / 2)) ** 2


@dataclass(frozen=True, kw_only=True)
class Linear(Driver):
    """Noise volatility·P."""

    @property
    def noise(self) -> tuple[float, float]:
        return 0.0, self.volatility**2

    @property
    def noise_rate(self) -> float:
        return 2 * self.volatility**2

    @staticmethod
    def step_shape(narrowness: Array, normal: Array) -> Array:
        """ln P is nearly Gaussian."""
        return np.exp(normal / (1 + np.exp(narrowness)))


DRIVERS: dict[str, type[Driver]] = {"cir": Cir, "jacobi": Jacobi, "linear": Linear}


def matched(kind: type[Cir] | type[Linear], other: Driver) -> Driver:
    """The driver of this kind that has the other's drift, start and stationary variance."""
    variance = other.stationary_variance
    linear, quadratic = kind(speed=other.speed, mean=other.mean, volatility=1, start=other.start).noise
    square = 2 * other.speed * variance / (linear * other.mean + quadratic * (other.mean**2 + variance))
    return kind(speed=other.speed, mean=other.mean, volatility=math.sqrt(square), start=other.start)
