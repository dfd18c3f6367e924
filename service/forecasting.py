"""A forecast from a case file, for the API and the command line."""

from dataclasses import replace
from typing import Any

from service import stored
from service.case import Case, Outcome
from service.casefiles.reading import Reading
from service.errors import InputError
from service.scenarios.counts import counts_keys
from service.views.forecast import FORECAST


def forecast_case(reading: Reading, pairs: stored.Pairs) -> Case[Any]:
    """The file's own population counts unless one is given."""
    values, errors = stored.read_pairs(pairs)
    if "counts" in values:
        errors.append(InputError("counts", "The counts come from the file. Leave out the key counts."))
    if errors:
        raise errors[0]
    return Case.parse(FORECAST, {"population": reading.population} | counts_keys(reading) | values)


def with_reading(outcome: Outcome[Any], reading: Reading) -> Outcome[Any]:
    """With what was understood of the file, so that a guess is never silent."""
    understood = {name: getattr(reading.choices, name) for name in ("date_column", "value_column", "cumulative")}
    result = replace(
        outcome.result,
        summary=reading.summary | understood | outcome.result.summary,
        notes=[*reading.notes, *outcome.result.notes],
    )
    return replace(outcome, result=result)
