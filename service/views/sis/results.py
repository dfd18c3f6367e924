"""The fields of the sis view, and how they are computed."""

import math
from typing import Any

import numpy as np
from scipy.special import expit, logit

from engine.arrays import Array
from engine.interventions import Intervention
from engine.sis import fokker_planck, paths, published
from engine.sis.laws import Laws, stationary
from service.errors import InputError
from service.views.fields import Fields, exact, simulated
from service.views.result import Result
from service.views.sis.keys import SisScenario

_FRAMES, _BINS = 80, 100
_AGREEMENT = 0.01

_STATISTICS = "{,susceptible_,x_}{mean,variance,skewness,median,mode,mgf}"
_OF = "Of I, of S, and of the paper's x."
_PUBLISHED, _SIMULATED = "R0 > 1, with noise and no intervention", "`overlay` is simulated or all"
FIELDS = Fields(
    about=(
        "The series run to the later of `time` and `horizon`. Numbers of people are in the units of `size`. `mgf` is "
        "the moment-generating function at `argument`; `x_mgf` is infinite from 1 on, and `null` close to that too."
    ),
    summary=(
        exact(_STATISTICS, f"{_OF} At `time`."),
        exact(f"stationary_{_STATISTICS}", f"{_OF} In the long run."),
        exact("{q05,q25,q75,q95,no_noise}", "Of I at `time`."),
        exact("equilibrium", "The limit of I with no noise."),
        exact("r0{,_with_noise}", "R0, and R̄0."),
        exact("regime", "What becomes of the disease.", kind="string", options=("dies_out", "near_zero", "persists")),
        exact("published_from", "From when the published series is within 1% of the density.", "weeks"),
    ),
    series=(
        exact("time", "The times of the other series.", "weeks"),
        exact(_STATISTICS, _OF, over="time"),
        exact("{q05,q25,q75,q95,no_noise}", "Of I.", over="time"),
        exact("infected", "The centres of bins of I."),
        exact("density", "Averaged over each bin.", over="infected", rows="`time`"),
        exact("density_at_time", "The same at the key `time`.", over="infected"),
        exact("stationary_density", "Its limit.", over="infected", when="the disease persists, with noise"),
        exact("published_density", "The series as published.", over="infected", rows="`time`", when=_PUBLISHED),
        exact("published_density_at_time", "The same at the key `time`.", over="infected", when=_PUBLISHED),
        exact("published_distance", "The integral of its absolute error.", over="time", when=_PUBLISHED),
        simulated("simulated_density", "From paths.", over="infected", rows="`time`", when=_SIMULATED),
        simulated("simulated_density_at_time", "The same at the key `time`.", over="infected", when=_SIMULATED),
    ),
    differences=(exact("difference_{mean,stationary_mean}", "Of those fields."),),
)


def compute(scenario: SisScenario) -> Result:
    model, phi, size = scenario.build_model(), scenario.build_intervention(), scenario.size
    frames = np.round(np.linspace(0, scenario.end, _FRAMES + 1), 10)
    times = np.union1d(frames, [scenario.time])
    now, kept, scores = (
        int(np.searchsorted(times, scenario.time)),
        np.isin(times, frames),
        fokker_planck.scores_for(model),
    )
    centres, offsets = fokker_planck.solve(model, phi, times, scores)
    if np.isnan(centres[-1]):
        message = "The density changes too fast to follow for this long. Lower noise, transmission or horizon."
        raise InputError("noise", message)
    laws, lasting = Laws(scores, centres[:, None] + offsets), model.scaled(phi.limit)
    limit = stationary(lasting)
    top = next(top for top in (0.02, 0.05, 0.1, 0.2, 0.4, 0.6, 0.8, 1) if top >= expit(laws.quantile(0.999).max()))
    edges = np.linspace(0, top, _BINS + 1)

    over_time = _statistics(laws, scenario) | {"no_noise": size * expit(centres)}
    over_time |= {f"q{level:02}": size * expit(laws.quantile(level / 100)) for level in (5, 25, 75, 95)}
    sections = {"density": laws.density(edges)} | _overlays(scenario, times, edges)
    summary: dict[str, Any] = {name: values[now] for name, values in over_time.items()}
    summary |= {f"stationary_{name}": values[0] for name, values in _statistics(limit, scenario).items()}
    summary |= {
        "r0": model.r0,
        "r0_with_noise": model.r0_with_noise,
        "equilibrium": size * (1 - 1 / lasting.r0) if lasting.r0 > 1 else 0.0,
        "regime": "dies_out" if lasting.r0 <= 1 else "near_zero" if lasting.r0_with_noise < 1 - 1e-9 else "persists",
        "published_from": math.nan,
    }
    series = {"time": frames} | {name: values[kept] for name, values in over_time.items()}
    series["infected"] = size * (edges[:-1] + edges[1:]) / 2
    for name, rows in sections.items():
        series |= {name: rows[kept] / size, f"{name}_at_time": rows[now] / size}
    if lasting.r0 > 1 and lasting.is_random:
        # Its tail past the last bin is left out, not heaped there.
        series["stationary_density"] = limit.density(np.append(edges, 1) if top < 1 else edges)[0, :_BINS] / size
    notes = ["The published series needs R0 above 1, some noise and no intervention."]
    if "published_density" in sections:
        series["published_distance"] = published.distance(model, times, laws)[kept]
        first = np.flatnonzero(~(series["published_distance"] <= _AGREEMENT)).max(initial=0) + 1
        summary["published_from"] = frames[first] if first < len(frames) else math.nan
        notes = ["The published series omits the continuous spectrum; published_from is when it comes within 1%."]
    return Result(summary, series, notes)


def _statistics(laws: Laws, scenario: SisScenario) -> dict[str, Array]:
    size, rate, argument = scenario.size, scenario.build_model().gamma_rate, scenario.argument
    powers = {"variance": 2, "skewness": 0}
    ill = {name: values * size ** powers.get(name, 1) for name, values in laws.statistics().items()}
    well = {name: {"variance": values, "skewness": -values}.get(name, size - values) for name, values in ill.items()}
    x = {name: values * rate ** powers.get(name, 1) for name, values in laws.statistics(of_odds=True).items()}
    with np.errstate(all="ignore"):
        for named, values in (
            (ill, size * laws.shares),
            (well, size * (1 - laws.shares)),
            (x, rate * np.exp(laws.log_odds)),
        ):
            terms = np.exp(argument * values) * laws.weights
            total = terms.sum(axis=1)
            # A sum that its outermost nodes still add to is infinite, or beyond the nodes' reach.
            named["mgf"] = np.where(terms[:, 0] + terms[:, -1] < 1e-7 * total, total, np.nan)
    return ill | {f"susceptible_{name}": v for name, v in well.items()} | {f"x_{name}": v for name, v in x.items()}


def _overlays(scenario: SisScenario, times: Array, edges: Array) -> dict[str, Array]:
    model, phi, overlays = scenario.build_model(), scenario.build_intervention(), {}
    if phi == Intervention() and model.r0 > 1 and model.is_random:
        middles = (edges[:-1] + edges[1:]) / 2
        overlays["published_density"] = published.series_density(model, times, logit(middles)) / (middles - middles**2)
    if "paths" in scenario.applying():
        counts = paths.count_in_bins(model, phi, times, logit(edges[1:-1]), scenario.paths, scenario.seed)
        overlays["simulated_density"] = counts / scenario.paths / np.diff(edges)
    return overlays
