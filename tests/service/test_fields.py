"""Real replies against the declared fields: nothing undeclared comes back, and nothing declared fails to."""

import re
from datetime import date, timedelta

import jsonschema
import numpy as np
import pytest

from service.api.openapi import replies
from service.views import VIEWS

pytestmark = pytest.mark.usefixtures("no_second_start")
FILE = "\n".join(["date,cases", *(f"{date(2026, 1, 1) + timedelta(day)},{50 + day % 3}" for day in range(70))])
COUNTS = {"counts": "40,55,70,90", "period": "weekly", "horizon": 70}
SHORT_RUN = {"population": 500_000, "horizon": 140}
NOT_WITH_A_FILE = {"counts", "period", "horizon", "individuals", "start_date"}
# What the presets leave out of the fields that come only on a condition.
RARE = {
    "outbreak": [
        {"compartments": "yes", "counted": 0.1},
        COUNTS,
        {"icu_share": 0.2, "unserved": 0.1, "individuals": "yes", "vary": "stay:4:9"},
        {"dose_cost": 1, "individuals": "yes", "pin.phi": "none"},
    ],
    "plan": [COUNTS],
    "sis": [{"overlay": "all"}],
    "forecast": [{"level": 50}, {"arrived": "50, 80"}],
}


def real_replies(client, operation):
    if operation == "cases":
        return [client.post("/api/v1/cases", data=FILE).json]
    view = VIEWS[operation.removesuffix("_file")]
    cheap = {name: few for name, few in (("paths", 200), ("sets", 16)) if name in view.scenario.declared()}
    pinned = next({f"pin.{name}": 0.5} for name in ("speed", "recovery", "rate") if name in view.scenario.declared())
    asked = [keys | cheap for keys in (*(preset.values for preset in view.presets), *RARE.get(view.name, ()), pinned)]
    send = {"method": "POST", "data": FILE} if operation.endswith("_file") else {}
    if operation in ("outbreak_file", "plan_file"):
        asked = [SHORT_RUN | {name: keys[name] for name in keys.keys() - NOT_WITH_A_FILE} for keys in asked]
    return [client.open(f"/api/v1/{view.name}", query_string=keys, **send).json for keys in asked]


@pytest.mark.parametrize("operation", replies())
def test_results_and_declarations_agree_both_ways(client, operation):
    fields, found = replies()[operation][0], real_replies(client, operation)
    schema = client.get("/api/v1/openapi.json").json["components"]["schemas"][operation]
    declared = {"summary": fields.named("summary") | fields.named("differences"), "series": fields.named("series")}
    for part, names in declared.items():
        assert {re.sub(r"^pinned\d?_", "", name) for reply in found for name in reply[part]} == names.keys()
    for reply in found:
        for name, field in fields.named("series").items():
            if field.over and name in reply["series"]:
                assert np.shape(reply["series"][name])[-1] == len(reply["series"][field.over]), name
        # Two entries of each series show its type as well as thousands would.
        jsonschema.Draft202012Validator(schema).validate(
            reply | {"series": {n: v[:2] for n, v in reply["series"].items()}}
        )


@pytest.mark.parametrize("operation", replies())
def test_no_field_is_declared_twice(operation):
    fields = replies()[operation][0]
    for part in (fields.summary + fields.differences, fields.series):
        names = [member.family for field in part for member in field.members()]
        assert len(names) == len(set(names))
