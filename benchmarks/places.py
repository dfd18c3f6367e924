"""A weekly round: every place of a file in one request, against one place alone.

`python -m benchmarks.places FILE COLUMN` takes a file of your own. Otherwise 53 places are simulated.
"""

import json
import sys
from datetime import date, timedelta
from pathlib import Path
from urllib.parse import urlencode

import numpy as np

from benchmarks.harness import median_seconds, running_server


def simulated_file() -> bytes:
    rng, weeks = np.random.default_rng(1), np.arange(230)
    means = np.outer(rng.lognormal(3, 1, 53), np.exp(2.5 * np.cos(2 * np.pi * weeks / 52.18)))
    rows = [
        f"{date(2022, 1, 1) + timedelta(7 * week)},Place {place},{count}"
        for (place, week), count in np.ndenumerate(rng.poisson(means))
    ]
    return "\n".join(["date,place,admissions", *rows]).encode()


def main() -> None:
    data, column = (Path(sys.argv[1]).read_bytes(), sys.argv[2]) if sys.argv[1:] else (simulated_file(), "place")
    with running_server() as server:
        places = []

        def forecast(**keys: str) -> dict:
            return json.loads(server.get(f"api/v1/forecast?{urlencode(keys)}", data))

        every = median_seconds(lambda _: places.append(forecast(by=column)["places"]), 3)
        one = median_seconds(lambda _: forecast(where=f"{column}={places[0][0]['name']}"), 3)
    print(f"{len(places[0])} places: {every:.1f} s, which is {every / one:.0f} times one place ({one:.2f} s)")


if __name__ == "__main__":
    main()
