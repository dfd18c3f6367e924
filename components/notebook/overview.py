"""A result at a glance: the page's sentence and tiles, and what else there is to ask for."""

import textwrap
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, NamedTuple

from jinja2 import Environment, FileSystemLoader, StrictUndefined

from components.page import Display, Tile
from service.views import VIEWS

_TEMPLATES = Environment(
    loader=FileSystemLoader(Path(__file__).parent), autoescape=True, undefined=StrictUndefined, trim_blocks=True
)
_LINE = 100  # characters, in a terminal
_MOST_COLUMNS = 5  # that are named of a table
_QUANTILES = ("_q05", "_q25", "_q75", "_q95")  # A fan is named by its median alone.
_MOST_PLACES = 12  # that are given a line

Reply = Mapping[str, Any]
Columns = dict[str, list[str]]  # the names of each table's


class Offer(NamedTuple):
    """Something to type, and what it gives."""

    call: str
    gives: str


@dataclass(frozen=True)
class Overview:
    question: str
    answer: str
    offers: list[Offer]
    tiles: list[Tile] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    places: dict[str, str] = field(default_factory=dict)  # the answer for each
    notes: list[str] = field(default_factory=list)
    has_read_a_file: bool = False  # The notes then hold what was guessed about it, and are not folded away.

    def as_html(self) -> str:
        return _TEMPLATES.get_template("overview.html").render(overview=self)

    def as_text(self) -> str:
        widest = max(len(offer.call) for offer in self.offers)
        paragraphs = [
            [_wrapped(self.question), *(_wrapped(f"Warning: {each}") for each in self.warnings), _wrapped(self.answer)],
            [_wrapped(f"{tile.label}: {tile.value} ({tile.detail})", "  ") for tile in self.tiles],
            [_wrapped(f"{name}: {answer}", "  ") for name, answer in self.places.items()],
            [_wrapped(note, "  - ") for note in self.notes],
            [_wrapped(offer.gives, f"  {offer.call:{widest}}  ") for offer in self.offers],
        ]
        return "\n\n".join("\n".join(lines) for lines in paragraphs if lines)


def _wrapped(text: str, lead: str = "") -> str:
    """Without control characters, by which a name in a file could command a terminal."""
    printable = "".join(each if each.isprintable() else " " for each in text)
    return textwrap.fill(printable, _LINE, initial_indent=lead, subsequent_indent=" " * len(lead))


def of_one(reply: Reply, tables: Columns, display: Display) -> Overview:
    question = VIEWS[reply["view"]].question
    figures = [
        Offer(f'.figure("{name}")' if place else ".figure()", f"Chart: {chart.title}")
        for place, (name, chart) in enumerate(display.charts.items())
    ]
    warnings = [*display.warnings, *(warning for warning, *_ in display.offers)]
    return Overview(
        question=f"{display.subject}: {question}" if display.subject else question,
        answer=display.answer,
        offers=[*_table_offers(tables), *figures, _as_dict(reply)],
        tiles=[*display.tiles, display.comparison] if display.comparison else display.tiles,
        warnings=warnings,
        notes=[note for note in reply["notes"] if note not in warnings],
        has_read_a_file="value_column" in reply["summary"],
    )


def of_places(reply: Reply, tables: Columns, display_of: Callable[[str], Display]) -> Overview:
    """Of a forecast with `by`. The reply's notes name each place that has no forecast."""
    forecast = [place["name"] for place in reply["places"] if "error" not in place]
    displays = {name: display_of(name) for name in forecast[:_MOST_PLACES]}
    sentences = [f"Places with a forecast: {len(forecast)} of {len(reply['places'])}."]
    if len(displays) < len(forecast):
        sentences.append(f"These are the first {len(displays)}.")
    one_place = Offer('.place("NAME")', "The result of one place, with its tiles, notes and charts")
    return Overview(
        question=VIEWS[reply["view"]].question,
        answer=" ".join(sentences),
        offers=[*_table_offers(tables), one_place, _as_dict(reply)],
        warnings=reply["notes"][:_MOST_PLACES],
        places={name: " ".join([display.answer, *display.warnings]) for name, display in displays.items()},
    )


def _table_offers(tables: Columns) -> list[Offer]:
    offers = []
    for place, (name, columns) in enumerate(tables.items()):
        named = [column for column in columns if not column.endswith(_QUANTILES)][:_MOST_COLUMNS]
        more = f" and {len(columns) - len(named)} more" if len(named) < len(columns) else ""
        offers.append(Offer(f'.table("{name}")' if place else ".table()", f"Table: {', '.join(named)}{more}"))
    return offers


def _as_dict(reply: Reply) -> Offer:
    return Offer('["summary"]', f"It is a dict, with {', '.join(map(str, reply))}")
