"""An embed's address: `/embed/VIEW?chart=NAME&sliders=A,B,C`, and then the keys of a link to that view."""

from dataclasses import dataclass, replace
from typing import Any

from components.page import Page
from pages.embed.sliders import MOST_SLIDERS, Slider, sliders_of
from service.errors import InputError, quoted
from service.runs import links
from service.runs.run import Run
from service.scenarios.base import Scenario
from service.scenarios.epidemic import WORDS_OF_THE_BRIEF


@dataclass(frozen=True)
class Embed:
    run: Run[Any]
    chart: str
    sliders: list[Slider]
    ignored: list[InputError]


def charts_of(page: Page[Any]) -> list[str]:
    return [card.name for card in page.cards if not card.table and not card.scripted]


def read_embed(page: Page[Any], query: str) -> Embed:
    """As a page does, it passes over a bad key or slider and names it. With a bad chart there is nothing to show."""
    values, errors = links.read_pairs(links.pairs_in(query))
    charts = charts_of(page)
    chart = values.pop("chart", "") or charts[0]
    if chart not in charts:
        raise InputError("chart", f"There is no chart {quoted(chart)} here. Set chart to one of {', '.join(charts)}.")
    names = [name.strip() for name in values.pop("sliders", "").split(",") if name.strip()]
    run, dropped = Run.salvage(page.view, values)
    sliders, unusable = _chosen(sliders_of(page, run.scenario), list(dict.fromkeys(names)))
    return Embed(run, chart, sliders, errors + dropped + unusable)


def _chosen(offered: dict[str, Slider], names: list[str]) -> tuple[list[Slider], list[InputError]]:
    known = [name for name in names if name in offered]
    unknown = [name for name in names if name not in offered]
    errors = []
    if unknown:
        message = f"This scenario has no such slider. Set sliders to some of {', '.join(offered)}."
        errors.append(InputError(",".join(unknown), message))
    if len(known) > MOST_SLIDERS:
        message = f"An embed has at most {MOST_SLIDERS} sliders. Remove the others from sliders."
        errors.append(InputError(",".join(known[MOST_SLIDERS:]), message))
    return [offered[name] for name in known[:MOST_SLIDERS]], errors


def public_query(run: Run[Any]) -> str:
    """The run's keys for an embed. It never shows what was typed on the brief, so it does not publish that."""
    pins = tuple(_without_brief(pin) for pin in run.pins)
    return links.to_short_query(replace(run, scenario=_without_brief(run.scenario), pins=pins))


def _without_brief(scenario: Scenario) -> Scenario:
    return scenario.model_copy(update={name: "" for name in WORDS_OF_THE_BRIEF if name in scenario.declared()})
