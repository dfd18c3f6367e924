"""The keys of age groups and their contacts, and the built-in kinds of population and of severity."""

from functools import cache
from typing import Annotated

import numpy as np

from engine.arrays import Array
from engine.outbreak.community import SETTINGS, Ages
from service.errors import InputError
from service.scenarios.base import Key, Scenario, Values, When
from service.scenarios.rows import Column, RowsKey, rows_text

GROUPS = ("0–4", "5–19", "20–64", "65+")
# Illustrative: rounded averages of Prem et al. (2021) and the UN's World Population Prospects 2024, over Germany,
# Spain, France, Britain, Italy and the US; Brazil, Colombia, Indonesia, India and Mexico; and Ethiopia, Kenya, Nigeria
# and Uganda. First the shares in percent, and then the contacts a day in each of SETTINGS, with a slash after a row.
_KINDS = {
    "older": (
        "5 16 58 21",
        "0.6 1.1 3.6 0.7 / 0.3 2.0 3.3 0.7 / 0.3 0.9 2.7 0.6 / 0.1 0.5 1.8 1.0",
        "2.1 0.5 0.6 0 / 0.1 6.3 0.8 0 / 0 0.2 0.1 0 / 0 0 0 0",
        "0 0 0.3 0 / 0 0 0.8 0 / 0 0.2 3.3 0.1 / 0 0 0.2 0",
        "0.6 0.5 1.8 0.2 / 0.1 3.0 1.9 0.2 / 0.1 0.5 3.9 0.6 / 0.1 0.2 1.7 1.0",
    ),
    "middle": (
        "8 25 59 8",
        "0.4 1.4 3.8 0.4 / 0.4 1.8 3.2 0.4 / 0.5 1.4 2.7 0.4 / 0.4 1.3 3.0 0.6",
        "0.9 0.4 0.2 0 / 0.1 5.2 0.5 0 / 0 0.2 0 0 / 0 0 0 0",
        "0 0 0.2 0 / 0 0 0.4 0 / 0 0.2 3.0 0.1 / 0 0 0.4 0",
        "0.9 0.8 1.8 0.1 / 0.2 4.2 2.1 0.1 / 0.2 0.9 4.4 0.2 / 0.1 0.3 1.8 0.5",
    ),
    "young": (
        "15 37 45 3",
        "0.5 2.1 2.8 0.2 / 0.8 2.5 2.5 0.3 / 0.9 2.0 2.1 0.3 / 1.3 3.7 4.4 0.5",
        "0.3 0.2 0.1 0 / 0.1 3.4 0.4 0 / 0 0.3 0 0 / 0 0 0 0",
        "0 0 0.1 0 / 0 0 0.2 0 / 0 0.2 3.2 0.1 / 0 0 0.9 0",
        "1.8 1.2 1.4 0 / 0.5 6.1 1.7 0 / 0.5 1.4 3.8 0.1 / 0.2 0.5 1.3 0.2",
    ),
}
# Illustrative: each group's risk of needing a bed, and of dying, against the others'. docs/models.md has the sources.
_SEVERITY = {
    "old": ((0.05, 0.05, 5, 16), (0.002, 0.006, 0.3, 4)),
    "both_ends": ((0.7, 0.27, 0.77, 9.1), (0.007, 0.002, 0.035, 0.95)),
    "youngest": ((2.5, 1, 2, 2), (3, 1, 2.5, 2.5)),
    "even": ((1, 1, 1, 1), (1, 1, 1, 1)),
}
_WITH_AGES = When("ages", ("yes",))

AGES = Key(
    "Ages",
    "Four groups mix unevenly, and measures and vaccines can be aimed at them.",
    options=(("no", "Everyone alike"), ("yes", "Four age groups")),
)
MIXING = Key(
    "Kind of population",
    "Its ages and contacts. The three built-in kinds are illustrative.",
    options=(
        ("older", "Older, as in Europe"),
        ("middle", "Middling, as in Brazil or India"),
        ("young", "Young, as in Kenya"),
        ("own", "Your own"),
    ),
    when=(_WITH_AGES,),
)
SEVERITY = Key(
    "Hardest on",
    "Illustrative. It spreads the shares who need a bed and who die over the ages, unless a table does.",
    options=(
        ("old", "The old, like COVID-19"),
        ("both_ends", "The old and infants, like influenza"),
        ("youngest", "Infants and adults, like measles"),
        ("even", "All alike"),
        ("own", "Your own table"),
    ),
    when=(_WITH_AGES,),
)
AGE_GROUPS = RowsKey(
    "Age groups",
    "Each group's share of the people, and of its infected who need a bed and who die. They replace the overall ones.",
    when=(_WITH_AGES,),
    noun="group",
    columns=(
        Column("Name"),
        Column("Share", (0.001, 100), unit="%"),
        Column("Bed", (0, 100), unit="%"),
        Column("Die", (0, 100), unit="%"),
    ),
    fewest=0,
    most=4,
)
GROUP_OPTIONS = tuple((str(number), name) for number, name in enumerate(GROUPS, 1))
CONTACTS = RowsKey(
    "Contacts",
    "A day, of one person in a group with each of the four groups. A missing row is zeros.",
    when=(_WITH_AGES, When("mixing", ("own",))),
    noun="row",
    columns=(
        Column("Setting", options=tuple((name, name.title()) for name in SETTINGS)),
        Column("Group", options=GROUP_OPTIONS),
        *(Column(name, (0, 1000)) for name in GROUPS),
    ),
    fewest=0,
    most=16,
)


def _numbers(text: str) -> Array:
    return np.array(text.replace("/", "").split(), float)


def _shares_of(kind: str) -> Array:
    return _numbers(_KINDS.get(kind, _KINDS["older"])[0]) / 100


def _contacts_of(kind: str) -> Array:
    return np.array([_numbers(text).reshape(4, 4) for text in _KINDS[kind][1:]])


@cache
def _infection_shares(kind: str) -> Array:
    kind = kind if kind in _KINDS else "older"
    return Ages(_shares_of(kind), np.zeros(4), np.zeros(4), _contacts_of(kind)).infection_shares


def _by_pattern(values: Values, kind: str, severity: str) -> Array:
    """A column a group: its share, and its shares in a bed and dying, which average to the overall ones."""
    shares, overall = (
        _shares_of(kind),
        [[values["bed_share"]], [values["fatality"] / (values["recovery"] + values["fatality"])]],
    )
    risks = np.array(_SEVERITY.get(severity, _SEVERITY["even"]), float)
    return np.vstack([shares, np.minimum(risks / (risks @ _infection_shares(kind))[:, None] * overall, 1)])


class AgeKeys(Scenario):
    ages: Annotated[str, AGES] = "no"
    mixing: Annotated[str, MIXING] = "older"
    severity: Annotated[str, SEVERITY] = "old"
    age_groups: Annotated[str, AGE_GROUPS] = ""
    contacts: Annotated[str, CONTACTS] = ""

    @property
    def group_names(self) -> list[str]:
        return [row[0] for row in AGE_GROUPS.read("age_groups", self.age_groups)] or list(GROUPS)

    def build_ages(self) -> Ages | None:
        rows, met = AGE_GROUPS.read("age_groups", self.age_groups), CONTACTS.read("contacts", self.contacts)
        if self.ages == "no":
            return None
        table = (
            np.array([row[1:] for row in rows]).T / 100
            if rows
            else _by_pattern(self.model_dump(), self.mixing, self.severity)
        )
        if table.shape[1] != 4 or abs(table[0].sum() - 1) > 0.011:
            message = f"age_groups must have 4 rows whose shares add up to 100, not {table.shape[1]} that add up to"
            raise InputError("age_groups", f"{message} {100 * table[0].sum():g}.")
        contacts = np.zeros((4, 4, 4)) if self.mixing == "own" else _contacts_of(self.mixing)
        if self.mixing == "own":
            if len({(setting, group) for setting, group, *_ in met}) < len(met):
                raise InputError("contacts", "In contacts, two rows have the same setting and group. Remove one.")
            for setting, group, *each in met:
                contacts[SETTINGS.index(setting), int(group) - 1] = each
            if contacts.max() < 1e-6:
                raise InputError(
                    "contacts", f"With mixing=own, contacts must hold some. Give {CONTACTS.expectation()}.", ("mixing",)
                )
        return Ages(table[0] / table[0].sum(), table[1].copy(), table[2].copy(), contacts)

    @classmethod
    def reconcile(cls, values: Values, before: Values) -> None:
        """A table of one's own starts from what was in force."""
        kind, severity = values["mixing"], values["severity"]
        if "own" != severity != before["severity"] and values["age_groups"] == before["age_groups"]:
            values["age_groups"] = ""
        if (
            "own" in (kind, severity)
            and not values["age_groups"]
            and (kind, severity) != (before["mixing"], before["severity"])
        ):
            table = _by_pattern(values, before["mixing"], before["severity"] if severity == "own" else severity)
            values["age_groups"] = rows_text(
                (name, *(float(f"{100 * each:.3g}") for each in column))
                for name, column in zip(GROUPS, table.T, strict=True)
            )
        if kind == "own" != before["mixing"] and not values["contacts"]:
            table = _contacts_of(before["mixing"])
            values["contacts"] = rows_text(
                (name, group + 1, *table[place, group]) for place, name in enumerate(SETTINGS) for group in range(4)
            )
        if "own" != kind != before["mixing"] and len(rows := AGE_GROUPS.read("age_groups", values["age_groups"])) == 4:
            values["age_groups"] = rows_text(
                (row[0], 100 * share, *row[2:]) for row, share in zip(rows, _shares_of(kind), strict=True)
            )
        super().reconcile(values, before)
