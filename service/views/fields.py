"""How a view declares the fields of its results. The OpenAPI schemas and docs/fields.md derive from these."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import partial
from itertools import product

QUANTILES, FAN = "{q05,q50,q95}", "{q05,q25,q50,q75,q95}"


@dataclass(frozen=True)
class Field:
    """One field, or a family: `size_{mean,q50}` stands for `size_mean` and `size_q50`."""

    basis: str  # how the value comes about
    family: str
    meaning: str
    unit: str = ""
    kind: str = "number"  # its JSON type; of the entries, for a series
    options: tuple[str, ...] = ()  # the values that a text takes
    errors: bool = False  # each name has a twin, ending in _se, for its standard error
    over: str = ""  # for a series: the series that it runs along
    rows: str = ""  # for a series of two dimensions: what each row is for
    when: str = ""  # the condition under which it is there, if it is not always

    @property
    def names(self) -> list[str]:
        parts = re.split(r"[{}]", self.family)  # the choices stand at the odd places
        return ["".join(name) for name in product(*(part.split(",") for part in parts))]

    def members(self) -> Iterator["Field"]:
        """Each as a field of its own, the standard errors too."""
        for name in self.names:
            yield replace(self, family=name, errors=False)
            if self.errors:
                yield replace(self, family=f"{name}_se", meaning=f"The standard error of {name}.", errors=False)


exact = partial(Field, "exact")  # a closed form, or solved numerically with no random numbers
simulated = partial(Field, "simulated")
either = partial(Field, "exact or simulated")
given = partial(Field, "from the input")


@dataclass(frozen=True)
class Fields:
    summary: tuple[Field, ...]
    series: tuple[Field, ...]
    differences: tuple[Field, ...] = ()  # what the summary gains beside a pin: this scenario less the pinned one
    about: str = ""  # what holds for all of them

    def named(self, part: str) -> dict[str, Field]:
        return {member.family: member for field in getattr(self, part) for member in field.members()}


BOUNDARIES = exact("reaches_{zero,cap}", "Whether the driver P can touch that boundary.", kind="boolean")
REGIME = exact(
    "regime",
    "Some escape when ∫φ is finite; otherwise all are infected in the end.",
    kind="string",
    options=("some_escape", "all_infected"),
)
