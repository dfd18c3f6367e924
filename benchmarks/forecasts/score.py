"""Score Epifan's forecasts, as the API gives them, on files of tasks."""

import argparse
from collections.abc import Sequence
from pathlib import Path

from benchmarks.forecasts.scoring import Forecast, tables
from benchmarks.forecasts.tasks import Task, read_tasks
from service.runs.run import Run
from service.views.forecast import VIEW as FORECAST
from service.views.forecast.keys import MODEL_NAMES, POOLED


def forecast_of(task: Task, model: str) -> Forecast:
    asked = {"model": model, "weeks": len(task.observed), "population": task.population}
    series = Run.parse(FORECAST, task.keys() | asked).compute().result.series
    return Forecast(*(series[name] for name in Forecast._fields))


def main(arguments: Sequence[str] | None = None) -> None:
    parser = argparse.ArgumentParser("python -m benchmarks.forecasts.score", description=__doc__)
    parser.add_argument("files", nargs="+", type=Path, help="tasks, as JSON lines")
    parser.add_argument("--model", default=POOLED, choices=MODEL_NAMES, help="default: %(default)s")
    parser.add_argument("--every", type=int, default=1, help="score only one task in so many")
    options = parser.parse_args(arguments)
    tasks = read_tasks(options.files)[:: max(options.every, 1)]
    print(tables((task, forecast_of(task, options.model)) for task in tasks))


if __name__ == "__main__":
    main()
