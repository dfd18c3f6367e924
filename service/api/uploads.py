"""From a case file's places to the text of a forecast, as the API and the command line both give it."""

from collections.abc import Callable

from service.api import export
from service.casefiles.choices import Choices
from service.casefiles.files import Place, first_reading
from service.runs import links
from service.runs.from_case_file import Round, forecast_run, forecast_values, with_reading


def forecast_work(
    places: list[Place], asked: Choices, pairs: links.Pairs, form: str
) -> tuple[Callable[[], str], float]:
    """The work, already checked, and about how many seconds it takes."""
    values = forecast_values((pair for pair in pairs if pair[0] != "format"), asked)
    if asked.by:
        every = Round.of(places, values)
        return lambda: export.round_to_format(every.compute(), form), every.seconds()
    reading = first_reading(places)
    run = forecast_run(reading, values)
    return lambda: export.to_format(with_reading(run.compute(), reading), form), run.seconds()
