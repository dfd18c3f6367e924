"""The law of the number ill over time, in an SIS epidemic with a noisy transmission rate."""

import math
from dataclasses import replace
from typing import Annotated, Any

import numpy as np
from scipy.special import expit, logit

from engine.arrays import Array
from engine.interventions import Intervention
from engine.sis import fokker_planck, paths, published
from engine.sis.laws import STATISTICS, Laws, stationary
from engine.sis.model import Sis
from service.errors import InputError
from service.presets.sis import PRESETS
from service.result import Result
from service.scenarios.base import Key, Values, When
from service.scenarios.intervention import DECAY, MEASURES, ONSET, POINTS, InterventionKeys, in_weeks
from service.scenarios.simulation import PATHS, SEED
from service.views.base import View
from service.views.fields import difference_in

_FRAMES, _BINS = 80, 100
_AGREEMENT = 0.01
_MOST_SECONDS = 10
_SIMULATING = (When("overlay", ("simulated", "all")),)

TRANSMISSION = Key(
    "Transmission",
    "New cases a week from one case, while nobody else is ill.",
    "β",
    "per week",
    (0, 1000),
    (0.2, 7, 0.05),
)
NOISE = Key("Noise", "How strongly chance moves transmission.", "σ", limits=(0, 200), slider=(0, 3, 0.05))
RECOVERY = Key("Recovery", "1 / the weeks that an illness lasts.", "γ", "per week", (0.001, 100), (0.1, 3, 0.05))
MORTALITY = Key("Birth and death rate", "The ill are replaced by the well.", "μ", "per week", (0, 100))
SIZE = Key("Population", "1 makes every number a share. The rates are per unit of it.", "κ", limits=(1e-6, 1e10))
INFECTED = Key(
    "Ill at first", "In the units of the population: 0.05 of 1 is 5%.", "I₀", "", (1e-12, 1e10), (0.005, 0.95, 0.005)
)
TIME = Key("Week looked at", "The time of the cross-section.", "t", limits=(0, 1000), slider=(0, 12, 0.05))
HORIZON = Key("Weeks shown", "The charts run at least this far.", limits=(0.01, 1000), slider=(1, 52, 1))
ARGUMENT = Key("Argument of the MGF", "τ in the moment-generating function E[e^(τ·value)].", "τ", limits=(-100, 100))
OVERLAY = Key(
    "Compare with",
    "What to draw over the cross-section.",
    options=(
        ("none", "Nothing"),
        ("stationary", "The long run"),
        ("simulated", "Simulated futures"),
        ("published", "The series as published"),
        ("all", "All three"),
    ),
)
STATISTIC = Key(
    "Statistic",
    "What the third chart follows.",
    options=tuple((name, name.title()) for name in STATISTICS),
    cosmetic=True,
)
QUANTITY = Key(
    "Of",
    "The paper's x is the odds of being ill, scaled to tend to a Gamma law.",
    options=(("infected", "The ill"), ("susceptible", "The well"), ("x", "The paper's x")),
    cosmetic=True,
)


class SisScenario(InterventionKeys):
    shared_with_pin = ("time", "horizon", "overlay", "statistic", "quantity", "argument", "paths", "seed")

    decay: Annotated[float, in_weeks(DECAY)] = 0.08
    onset: Annotated[float, in_weeks(ONSET)] = 0.0
    points: Annotated[str, in_weeks(POINTS)] = "0:1,4:1,6:0.4"
    measures: Annotated[str, in_weeks(MEASURES)] = "Schools closed:4:8:50"
    transmission: Annotated[float, TRANSMISSION] = 1.7
    noise: Annotated[float, NOISE] = 0.5
    recovery: Annotated[float, RECOVERY] = 1.0
    mortality: Annotated[float, MORTALITY] = 0.0002
    size: Annotated[float, SIZE] = 1.0
    infected: Annotated[float, INFECTED] = 0.05
    time: Annotated[float, TIME] = 3.0
    horizon: Annotated[float, HORIZON] = 12.0
    argument: Annotated[float, ARGUMENT] = 0.5
    overlay: Annotated[str, OVERLAY] = "stationary"
    statistic: Annotated[str, STATISTIC] = "mean"
    quantity: Annotated[str, QUANTITY] = "infected"
    paths: Annotated[int, replace(PATHS, limits=(10, 1_000_000), when=_SIMULATING)] = 4000
    seed: Annotated[int, replace(SEED, when=_SIMULATING)] = 1

    @property
    def end(self) -> float:
        return max(self.horizon, self.time)

    def build_model(self) -> Sis:
        start = math.log(self.infected / (self.size - self.infected))
        return Sis(self.transmission * self.size, self.noise * self.size, self.recovery + self.mortality, start)

    def check(self) -> None:
        super().check()
        if self.infected > self.size * (1 - 1e-9):
            message = f"infected ({self.infected:g}) must be below size ({self.size:g}). Lower infected or raise size."
            raise InputError("infected", message, ("size",))
        for name, most in (("transmission", 1000), ("noise", 200)):
            if getattr(self, name) * self.size > most:
                raise InputError(name, f"{name} × size must be at most {most}. Divide {name} by size.", ("size",))
        if self.seconds() > _MOST_SECONDS:
            message = f"Simulating {self.paths:,} paths at this noise is too much work. Lower paths, noise or horizon."
            raise InputError("paths", message, ("overlay",))

    def seconds(self) -> float:
        if not _SIMULATING[0].holds(self.model_dump()):
            return 0.0
        step = paths.longest_step(self.build_model(), self.build_intervention(), self.end)
        return 2e-8 * max(self.paths, 1000) * self.end / step

    @classmethod
    def reconcile(cls, values: Values, before: Values) -> None:
        if values["horizon"] < min(before["horizon"], values["time"]):
            values["time"] = values["horizon"]
        if (ratio := values["size"] / before["size"]) != 1:
            # The same epidemic, in other units.
            scaled = {"infected": ratio, "transmission": 1 / ratio, "noise": 1 / ratio}
            values |= {name: float(f"{values[name] * factor:.12g}") for name, factor in scaled.items()}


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


SIS = View(
    "sis",
    "How many are ill at once, week by week?",
    SisScenario,
    compute,
    difference_in("mean", "stationary_mean"),
    PRESETS,
    ({"overlay": "all", "paths": 10},),
)
