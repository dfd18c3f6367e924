"""The API's reply as a dict that also gives its tables and its places. epifan.py adds what the pages show."""

import inspect
from collections.abc import Mapping
from difflib import get_close_matches
from typing import TYPE_CHECKING, Any, Self

import numpy as np

from service.api.notebook.memory import Memory
from service.api.notebook.tables import Blocks, as_frame, column_names, tidy
from service.errors import quoted
from service.runs.run import Run
from service.views import VIEWS

if TYPE_CHECKING:
    from pandas import DataFrame

_NOT_ONE_TABLE = (
    "These series differ in length or shape, so they do not make one table. Call result.table() for the main table, "
    'result.table("NAME") for the one that holds a series, or result.tables() for them all.'
)
_MOST_LISTED = 30  # of the names in a refusal


class Series(dict[str, Any]):
    """A reply's series, which say where the tables are when they are handed to `pandas.DataFrame` whole.

    That call cannot be made to work, since the series run over different axes. pandas has no hook for a dict, so `keys`
    looks at who is asking. It only rewords an error that pandas was about to raise, and if pandas changes, its own
    error comes back.
    """

    def keys(self) -> Any:
        frame = inspect.currentframe()
        caller = frame and frame.f_back
        if caller and caller.f_code.co_name == "dict_to_mgr" and caller.f_locals.get("columns") is None:
            shapes = {values.shape for values in self.values() if isinstance(values, np.ndarray) and values.ndim}
            if len(shapes) > 1:
                raise ValueError(_NOT_ONE_TABLE)
        return super().keys()

    def __reduce__(self) -> tuple[Any, ...]:
        """As a plain dict, which loads without Epifan."""
        return dict, (dict(self),)


class Reply(dict[str, Any]):
    def __init__(self, *items: Any, **named: Any) -> None:
        """It takes what `dict` takes, since libraries that walk through containers rebuild them so."""
        super().__init__(*items, **named)
        for part in (self, *self.get("places", ())):
            if type(part.get("series")) is dict:
                part["series"] = Series(part["series"])
        # Users edit `scenario` for their next run, and this one must still be shown as it was.
        self._asked = dict(self.get("scenario") or {})
        self._memory = Memory()

    @classmethod
    def _of(cls, reply: Mapping[str, Any], memory: Memory) -> Self:
        made = cls(reply)
        made._memory = memory
        return made

    def __reduce__(self) -> tuple[Any, ...]:
        """Without the memory, which is large and can be computed again."""
        return type(self), (dict(self),), {"_asked": self._asked}

    def copy(self) -> Self:
        made = self._of(self, self._memory)
        made._asked = self._asked
        return made

    __copy__ = copy

    def table(self, name: str | None = None) -> "DataFrame":
        """The main table; or the table of this name, or the first that has a column of this name. It needs pandas."""
        every = self._tidy()
        if name not in every:
            name = next((table for table, blocks in every.items() if name in column_names(blocks)), name)
        chosen = self._choose("table", name, list(every))
        return as_frame(self["view"], chosen, every[chosen])

    def tables(self) -> dict[str, "DataFrame"]:
        """Every table, by name. It needs pandas."""
        return {name: as_frame(self["view"], name, blocks) for name, blocks in self._tidy().items()}

    def place(self, name: str) -> Self:
        """The result of one of the places of a forecast with `by`."""
        if "places" not in self:
            raise ValueError("This result is of one place. For several, give by to epifan.forecast.")
        places = {place["name"]: place for place in self["places"]}
        wanted = self._choose("place", str(name), list(places))
        if "error" in places[wanted]:
            raise ValueError(f"{quoted(wanted, 60)} has no forecast. {places[wanted]['error']}")
        return self._of(places[wanted], self._memory)

    def _tidy(self) -> dict[str, Blocks]:
        return tidy(self | {"scenario": self._asked})

    def _columns(self) -> dict[str, list[str]]:
        """Those of each table."""
        return {name: column_names(blocks) for name, blocks in self._tidy().items()}

    def _is_whole(self) -> bool:
        """A user may have taken parts out, as from any dict."""
        return self.keys() >= {"view", "summary", "series", "notes"}

    def _run(self) -> Run[Any]:
        if "places" in self:
            raise ValueError('Each place has its own charts. Choose one first, as in result.place("NAME").figure().')
        return Run.parse(self._memory.using(VIEWS[self["view"]]), self._asked)

    @staticmethod
    def _choose(noun: str, wanted: str | None, names: list[str]) -> str:
        """The name that is wanted, or else the first."""
        if wanted is None:
            return names[0]
        if wanted in names:
            return wanted
        close = get_close_matches(str(wanted), names, 1)
        guess = f" Did you mean {quoted(close[0], 60)}?" if close else ""
        listed = ", ".join(names[:_MOST_LISTED]) + (", …" if len(names) > _MOST_LISTED else "")
        raise ValueError(f"This result has no {noun} {quoted(wanted, 60)}.{guess} It has {listed}.")
