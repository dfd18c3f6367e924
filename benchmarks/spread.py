"""A whole uncached request for 100,000 paths to t = 40, against NumPy, and peak memory at a million paths."""

import time
from collections.abc import Callable
from pathlib import Path

import numpy as np
import psutil

from benchmarks.harness import Server, median_seconds, running_server

PATHS, HORIZON, SPEED, MEAN, DECAY, INFECTED = 100_000, 40, 0.5, 0.3, 0.2, 0.01
COMMON = {"paths": PATHS, "horizon": HORIZON, "speed": SPEED, "mean": MEAN, "decay": DECAY, "infected": INFECTED}
CIR = {"driver": "cir", "volatility": 0.3721}
JACOBI = {"driver": "jacobi", "volatility": 1.5, "cap": 0.5}
# The mean and 95th percentile of the final size, from transform inversion.
TRUTH = {"cir": (0.0479190894, 0.0964741765), "jacobi": (0.0481906374, 0.0858625011)}


def euler(driver: dict) -> np.ndarray:
    """The paper's method: Euler with clipping, step 0.005."""
    rng, step, cap = np.random.default_rng(1), 0.005, driver.get("cap")
    values, pressure = np.full(PATHS, MEAN), np.zeros(PATHS)
    for index in range(round(HORIZON / step)):
        pressure += np.exp(-DECAY * index * step) * step * values
        noise = driver["volatility"] * np.sqrt(step * (values * (cap - values) if cap else values))
        values = np.clip(values + SPEED * step * (MEAN - values) + noise * rng.standard_normal(PATHS), 0, cap)
    return pressure


def exact_sampler(driver: dict) -> np.ndarray:
    """CIR's noncentral χ² transitions on 160 steps, with the trapezoid rule."""
    rng, step, variance = np.random.default_rng(1), HORIZON / 160, driver["volatility"] ** 2
    scale = variance * -np.expm1(-SPEED * step) / (4 * SPEED)
    values, pressure = np.full(PATHS, MEAN), np.zeros(PATHS)
    for index in range(160):
        after = scale * rng.noncentral_chisquare(4 * SPEED * MEAN / variance, values * (np.exp(-SPEED * step) / scale))
        pressure += np.exp(-DECAY * index * step) * -np.expm1(-DECAY * step) / (2 * DECAY) * (values + after)
        values = after
    return pressure


def report(driver: dict, method: str, seconds: float, estimates: tuple[float, float], ours: float) -> None:
    mean, tail = (estimate / truth - 1 for estimate, truth in zip(estimates, TRUTH[driver["driver"]], strict=True))
    print(
        f"{driver['driver']:7}{method:24}{seconds:9.3f} s{seconds / ours:8.1f}×{mean:+10.2%}{tail:+10.2%}", flush=True
    )


def compare(server: Server, driver: dict, methods: dict[str, Callable[[dict], np.ndarray]]) -> None:
    # A new volatility each time, so that neither the result nor the transition table is cached.
    def request(repeat: int) -> dict:
        volatility = driver["volatility"] + (time.time() % 1000 + repeat) * 1e-12
        return server.view("spread", **COMMON | driver | {"volatility": volatility})["summary"]

    ours, summary = median_seconds(request, 15), request(0)
    report(driver, "Epifan, whole request", ours, (summary["final_mean"], summary["final_q95"]), ours)
    for name, method in methods.items():
        began = time.perf_counter()
        sizes = INFECTED / (INFECTED + (1 - INFECTED) * np.exp(-method(driver)))
        report(driver, name, time.perf_counter() - began, (sizes.mean(), np.quantile(sizes, 0.95)), ours)


def main() -> None:
    with running_server("--workers", "1") as server:
        print(f"{'':31}{'time':>11}{'ratio':>9}{'mean':>10}{'95th':>10}  (errors of the final size)")
        compare(server, CIR, {"NumPy Euler, 0.005": euler, "NumPy exact, 160 steps": exact_sampler})
        compare(server, JACOBI, {"NumPy Euler, 0.005": euler})
        keys = COMMON | JACOBI | {"paths": 1_000_000, "seed": int(time.time())}
        seconds = median_seconds(lambda _: server.view("spread", **keys), 1)
        status = Path(f"/proc/{psutil.Process(server.pid).children()[0].pid}/status").read_text()
        peak = int(status.partition("VmHWM:")[2].split()[0]) / 1024
        print(f"A million Jacobi paths: {seconds:.2f} s, and the worker's peak memory is {peak:.0f} MB")


if __name__ == "__main__":
    main()
