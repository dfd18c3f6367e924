"""A forecast from a case file, for the API and the command line."""

import math
from dataclasses import replace
from typing import Any

import numpy as np

from service.casefiles.reading import FIELDS as READING_FIELDS
from service.casefiles.reading import Reading
from service.errors import InputError
from service.runs import links
from service.runs.run import Outcome, Run
from service.scenarios.base import Values
from service.scenarios.counts import CARRIED
from service.views.fields import given
from service.views.forecast import VIEW as FORECAST

_UNDERSTOOD = given("{date_column,value_column,cumulative}", "Those choices, as they were understood.", kind="string")
_OF_THE_FILE = (*(field for field in READING_FIELDS.summary if field.family != "population"), _UNDERSTOOD)
FIELDS = replace(FORECAST.fields, summary=(*_OF_THE_FILE, *FORECAST.fields.summary))


def counts_keys(reading: Reading) -> Values:
    known = np.flatnonzero(np.isfinite(reading.counts))
    gaps = (
        (reading.choices.cumulative == "true")
        & (np.arange(len(reading.counts)) > known[0])
        & (np.arange(len(reading.counts)) < known[-1])
    )
    cells = [
        f"{count:.12g}" if math.isfinite(count) else CARRIED * int(gap)
        for count, gap in zip(reading.counts, gaps, strict=True)
    ]
    name = "".join(filter(str.isprintable, reading.choices.filename))[-60:] or "Your file"
    return {
        "counts": ",".join(cells),
        "first_date": reading.choices.first_date,
        "period": reading.choices.period,
        "source": name,
    }


def forecast_run(reading: Reading, pairs: links.Pairs) -> Run[Any]:
    """The file's own population counts unless one is given."""
    values, errors = links.read_pairs(pairs)
    if "counts" in values:
        errors.append(InputError("counts", "The counts come from the file. Leave out the key counts."))
    if errors:
        raise errors[0]
    return Run.parse(FORECAST, {"population": reading.population} | counts_keys(reading) | values)


def with_reading(outcome: Outcome[Any], reading: Reading) -> Outcome[Any]:
    """With what was understood of the file, so that a guess is never silent."""
    understood = {name: getattr(reading.choices, name) for name in _UNDERSTOOD.names}
    result = replace(
        outcome.result,
        summary=reading.summary | understood | outcome.result.summary,
        notes=[*reading.notes, *outcome.result.notes],
    )
    return replace(outcome, result=result)
