"""The fields of the duration view, and how they are computed."""

from typing import Any

import numpy as np

from engine.duration.law import duration_quantile, laplace, over_by
from engine.duration.model import clear_probability, mean_duration
from engine.duration.paths import simulate
from service.views.duration.keys import DurationScenario
from service.views.fields import Fields, exact, simulated
from service.views.result import Result

_BINS, _STEPS_PER_BIN = 40, 6

FIELDS = Fields(
    summary=(
        exact("{mean,q05,median,q95}", "Of the duration.", "days"),
        exact("laplace", "Its transform at `discount`."),
        exact("clear_probability", "The chance of reaching 0 before `population`.", "share"),
        exact("over_by_time", "The chance that it is over by `time`.", "share"),
        exact("long_tail", "Whether the series' times are spaced logarithmically.", kind="boolean"),
    ),
    series=(
        exact("{time,path_time}", "The times of the law, and of the paths.", "days"),
        exact("over", "The chance that it is over.", "share", over="time"),
        simulated("simulated_over", "The same, from paths.", "share", over="time"),
        simulated("paths", "Susceptible + infected.", "people", over="path_time", rows="sample path"),
        exact("start", "Values of susceptible + infected at first.", "people"),
        exact("{mean,laplace,clear_probability}", "As in the summary.", over="start"),
    ),
    differences=(
        exact("difference_{mean,median}", "Of the duration.", "days"),
        exact("difference_over_by_time", "Of `over_by_time`.", "share"),
    ),
)


def compute(scenario: DurationScenario) -> Result:
    model, start = scenario.build_model(), scenario.start
    # Closer together near both ends, where the curves are steep.
    starts = np.append(model.population * np.sin(np.linspace(0, np.pi / 2, 101)) ** 2, start)
    curves = {
        "mean": mean_duration(model, starts),
        "laplace": np.clip(laplace(model, starts, np.array([scenario.discount]))[:, 0].real, 0, 1),
        "clear_probability": clear_probability(model, starts),
    }
    summary: dict[str, Any] = {name: values[-1] for name, values in curves.items()}
    summary["over_by_time"] = over_by(model, start, np.array([scenario.time]))[0]
    levels = {"q05": 0.05, "median": 0.5, "q95": 0.95}
    summary |= {name: duration_quantile(model, start, level) for name, level in levels.items()}

    summary["long_tail"] = summary["q95"] > 10 * summary["median"]
    steps = np.linspace(0, 1.4 * summary["q95"] or 1, _BINS * _STEPS_PER_BIN + 1)
    if summary["long_tail"]:
        steps[1:] = np.geomspace(summary["q05"] / 3, 3 * summary["q95"], len(steps) - 1)
    ended, samples = simulate(model, start, steps, scenario.paths, scenario.seed)
    ended[0] = start == 0
    times = steps[:: _STEPS_PER_BIN // 2]
    series = {"time": times, "over": np.maximum.accumulate(over_by(model, start, times))}
    series |= {"simulated_over": ended[:: _STEPS_PER_BIN // 2], "path_time": steps, "paths": samples}
    series |= {"start": starts[:-1]} | {name: values[:-1] for name, values in curves.items()}
    return Result(summary, series, ["Only susceptible + infected is modelled, so transmission plays no part."])
