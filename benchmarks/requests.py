"""Whole uncached requests, each against the request for a Spread page in the same run."""

import time

from benchmarks.harness import median_seconds, running_server

# A label, the view, its keys, the key that is nudged to step around every cache with its value, and the target in ms.
CASES = [
    ("Spread", "spread", {}, ("speed", 0.5), 100),
    ("Risk", "risk", {}, ("speed", 0.5), 100),
    ("Risk, Jacobi", "risk", {"driver": "jacobi"}, ("speed", 0.5), 500),
    ("Risk, Jacobi at both ends", "risk", {"driver": "jacobi", "cap": 0.5, "volatility": 1.5}, ("speed", 0.5), 500),
    ("Drivers", "drivers", {}, ("speed", 0.5), 100),
    ("Endemic, 40×40", "endemic", {}, ("speed", 0.5), 50),
    ("Endemic, 40×40 with jumps", "endemic", {"jump_scale": 0.5}, ("speed", 0.5), 2000),
    ("SIS", "sis", {}, ("noise", 0.5), 100),
    ("Duration", "duration", {}, ("rate", 0.2), 100),
    ("Outbreak, 2,000 paths of a year", "outbreak", {}, ("speed", 0.05), 100),
    ("Plan", "plan", {}, ("speed", 0.05), 3000),
    ("Forecast", "forecast", {}, ("reported", 0.25), 1000),
]


def main() -> None:
    with running_server("--workers", "1", EPIFAN_CACHE_MB="0") as server:
        first = 0.0
        for label, view, keys, (name, value), target in CASES:

            def request(
                repeat: int, view: str = view, keys: dict = keys, name: str = name, value: float = value
            ) -> None:
                server.view(view, **keys, **{name: value + (time.time() % 1000 + repeat) * 1e-12})

            seconds = median_seconds(request, 9)
            first = first or seconds
            print(f"{label:32}{1000 * seconds:8.0f} ms{seconds / first:7.1f}× Spread   target {target} ms", flush=True)


if __name__ == "__main__":
    main()
