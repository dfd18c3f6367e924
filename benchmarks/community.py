"""A million whole people in four groups for a year, beside epydemix 1.5; and a plan that reacts.

epydemix is no dependency of Epifan. Give the Python of an environment that has it:
`python -m benchmarks.community /path/to/python`. Without one, only Epifan is timed.
"""

import json
import subprocess
import sys
import threading
import time

import numpy as np
from scipy.integrate import solve_ivp

from benchmarks.harness import Server, median_seconds, running_server
from benchmarks.load import megabytes
from service.views.outbreak import VIEW as OUTBREAK

KEYS = {"ages": "yes", "individuals": "yes", "phi": "none", "volatility": 0, "fatality": 0, "recovery": 0.2}
RULE = {"strategy": "triggered", "firmest": 0.7, "horizon": 540, "reaction": 3, "shortest": 14}
THEIRS = """
import json, sys, time
import numpy as np
from epydemix import EpiModel
from epydemix.population import Population

people, contacts, infected = map(np.array, json.load(sys.stdin))
population = Population()
population.add_population(people)
population.add_contact_matrix(contacts, "all")
model = EpiModel(compartments=["S", "E", "I", "R"])
model.set_population(population)
model.add_transition("S", "E", "mediated", (0.4, "I"))
model.add_transition("E", "I", "spontaneous", 0.2)
model.add_transition("I", "R", "spontaneous", 0.2)
start = {"S": people - infected, "E": 0 * people, "I": infected, "R": 0 * people}
model.run_simulations("2021-01-01", "2021-01-05", start, Nsim=1)
began = time.perf_counter()
runs = model.run_simulations("2021-01-01", "2021-12-31", start, Nsim=100, rng=1)
each = (time.perf_counter() - began) / 100
print(json.dumps([each, float(runs.get_stacked_transitions()["E_to_I_total"].sum(axis=1).mean() / people.sum())]))
"""


def fluid_truth(shares: np.ndarray, contacts: np.ndarray) -> float:
    """With a hundred first cases in a million, whole people lie within 0.01% of it on average."""

    def slopes(_: float, state: np.ndarray) -> np.ndarray:
        s, e, i, _ = state.reshape(4, 4)
        new = 0.4 * s * (contacts @ i)
        return np.concatenate([-new, new - 0.2 * e, 0.2 * (e - i), 0.2 * e])

    start = np.repeat([1 - 1e-4, 0, 1e-4, 0], 4)
    return float(solve_ivp(slopes, (0, 365), start, "DOP853", rtol=1e-10, atol=1e-14).y[12:, -1] @ shares)


def peak_megabytes(server: Server, paths: int) -> float:
    """Of the process that computes."""
    asking = threading.Thread(target=server.view, args=("outbreak",), kwargs=KEYS | {"paths": paths})
    asking.start()
    peak = 0.0
    while asking.is_alive():
        peak = max(peak, megabytes(server, max))
        time.sleep(0.1)
    return peak


def main() -> None:
    epidemic = OUTBREAK.scenario.parse(KEYS).build_epidemic()
    shares, contacts = epidemic.community.shares, epidemic.community.ages.mixing.sum(axis=0)
    truth = fluid_truth(shares, contacts)
    with running_server(EPIFAN_CACHE_MB="0") as server:
        ours = median_seconds(lambda seed: server.view("outbreak", seed=seed, **KEYS), 7) / 2000
        error = server.view("outbreak", **KEYS)["summary"]["cases_mean"] / truth - 1
        print(f"Epifan: {1000 * ours:.3f} ms a future, infections {error:+.3%} from the truth")
        if sys.argv[1:]:
            given = json.dumps(
                [
                    np.round(1e6 * shares).astype(int).tolist(),
                    contacts.tolist(),
                    np.round(100 * shares).astype(int).tolist(),
                ]
            )
            done = subprocess.run(
                [sys.argv[1], "-c", THEIRS], input=given, stdout=subprocess.PIPE, text=True, check=True
            )
            theirs, cases = json.loads(done.stdout.splitlines()[-1])
            print(
                f"epydemix: {1000 * theirs:.0f} ms a future, {cases / truth - 1:+.1%}; "
                f"{theirs / ours:.0f} times as long"
            )

        def page(seed: int, draft: bool) -> None:
            body = {"values": RULE | {"seed": seed}, "before": {}, "draft": draft}
            server.get("_epifan/show/plan", json.dumps(body).encode())

        first, confirmed = (median_seconds(lambda seed, draft=draft: page(seed, draft), 3) for draft in (True, False))
        print(f"A plan that reacts: a first answer in {first:.2f} s, the confirmed one in {confirmed:.1f} s")
        print(f"200,000 futures: {peak_megabytes(server, 200_000):.0f} MB at most")


if __name__ == "__main__":
    main()
