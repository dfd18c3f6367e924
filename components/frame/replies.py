"""All that a page shows for the state of its controls: at once, as a draft, or from a background job."""

import json
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from components.frame.control_state import read_controls, shown_terms
from components.frame.crowd import SharedDisplay
from components.frame.presets import matching_preset
from components.inputs import comparison
from components.page import PAGES, Display
from service.errors import BusyError, InputError
from service.runs import links
from service.runs.run import Outcome
from service.serving.capacity import HEAVY_SECONDS, computed, is_crowded
from service.serving.warm_up import pending
from service.views import VIEWS, find_view

_DRAFT_SECONDS = 0.2


def reply(name: object, body: object) -> str:
    """JSON for assets/scripts/page/page.js. Its `next` says how to get the full result after a draft."""
    page = PAGES[find_view(name).name]
    if not isinstance(body, dict) or not all(isinstance(body.get(part), dict) for part in ("values", "before")):
        raise InputError("values", "Send a JSON object with values and before. Reload the page.")
    if page.view.name in (waiting := pending()):
        ready = len(VIEWS) - len(waiting)
        raise BusyError(
            f"Epifan is preparing for its first use, which takes a minute: {ready} of {len(VIEWS)} pages are ready."
        )
    run = read_controls(page.view, body["values"], body["before"])
    # A lesson compares with how it was before, and with nothing else.
    shown = run if body.get("lesson") else page.as_shown(run)
    seconds = shown.seconds()
    draft = shown.draft() if body.get("draft") and seconds > _DRAFT_SECONDS else None
    then = draft and ("job" if seconds >= HEAVY_SECONDS else "request")
    in_a_crowd = is_crowded()
    if in_a_crowd and shown.missing_key() and (rough := shown.rough()):
        draft, then = rough, "later"
    show = partial(_in_a_lesson, page.show) if body.get("lesson") else page.show
    terms = shown_terms(run.scenario, body["values"])
    query = links.to_query(run)
    parts = {
        "values": run.values() | terms,
        "applying": [*run.scenario.applying(), *(terms.keys() - run.scenario.idle_terms())],
        "brought": run.scenario.set_by_choices(),
        "query": query,
        "preset": matching_preset(page.view.name, run.scenario),
        "pinned": comparison(run),
        "next": then,
    }

    has_her_data = "#" in query
    shared = SharedDisplay(draft or shown, bool(body.get("lesson"))) if in_a_crowd and not has_her_data else None

    def display(outcome: Outcome[Any]) -> str:
        written = as_json(show(outcome))
        if shared:
            shared.write(written)
        return written

    written = computed(draft or shown, display, patient=True, light=bool(draft), known=shared.read if shared else None)
    return f'{as_json(parts)[:-1]},"display":{written}}}'


def _in_a_lesson(show: Callable[[Outcome[Any]], Display], outcome: Outcome[Any]) -> Display:
    """Nobody pinned anything there: what is pinned is how it was before."""
    return show(replace(outcome, pin_name="Before"))


def first_reply(name: str, values: dict[str, Any], in_lesson: bool) -> str | None:
    """To send with the page. Without one the page asks for itself, and hears what is wrong."""
    with suppress(InputError, BusyError):
        return reply(name, {"values": values, "before": {}, "draft": True, "lesson": in_lesson})
    return None


def as_json(whole: Any) -> str:
    def plain(part: Any) -> Any:
        return part.item() if isinstance(part, np.generic) else vars(part)

    return json.dumps(whole, default=plain, allow_nan=False, separators=(",", ":"))
