"""An embed's page, which needs none of Dash, and what that page and the Embed dialog ask of the server."""

from typing import Any

from flask import Blueprint, Response, jsonify, render_template, request
from pydantic import BaseModel, ValidationError

from components.frame import scripts
from components.frame.bundles import PLOTLY, STYLES
from components.frame.control_state import shown_terms
from components.page import PAGES, Page
from pages.embed.address import public_query, read_embed
from pages.embed.advice import advice_on
from pages.embed.sliders import MOST_SLIDERS, sliders_of, suggested
from service.errors import InputError, quoted
from service.runs import links
from service.serving.protection import embed_origins, url_prefix
from service.views import find_view

routes = Blueprint("embed", __name__, template_folder=".")

_SCRIPT = "pages/embed/embed.js"


class _Wish(BaseModel):
    query: str  # of the page's link
    origin: str
    moved: list[str]  # keys, the last one moved first


@routes.get("/embed/<name>", strict_slashes=False)
def frame(name: str) -> tuple[str, int]:
    """The keys are read by `contents`, since a user's data follow the #, which this request lacks."""
    try:
        view = find_view(name)
    except InputError as error:
        return _rendered(refusal=error.message), 404
    return _rendered(view=view, script=_SCRIPT, modules=scripts.with_imports([_SCRIPT]), plotly=PLOTLY), 200


def _rendered(**parts: Any) -> str:
    return render_template("embed.html", root=url_prefix(), styles=STYLES, **parts)


@routes.post("/_epifan/embed/contents/<name>")
def contents(name: str) -> Response:
    """The body is all that follows the ? of the embed's address."""
    embed = read_embed(_page(name), request.get_data(as_text=True))
    return jsonify(
        chart=embed.chart,
        sliders=embed.sliders,
        values=embed.run.values() | shown_terms(embed.run.scenario),
        ignored=[f"Ignored {quoted(error.key)}: {error.message}" for error in embed.ignored],
    )


@routes.post("/_epifan/embed/offer/<name>")
def offer(name: str) -> Response:
    page = _page(name)
    try:
        wish = _Wish.model_validate_json(request.get_data())
    except ValidationError:
        raise InputError("query", "Send a JSON object with query, origin and moved. Reload the page.") from None
    run = links.from_query(page.view, wish.query)
    sliders = sliders_of(page, run.scenario)
    return jsonify(
        question=page.view.question,
        query=public_query(run),
        sliders=[{"name": each.name, "label": each.control["label"], "group": each.group} for each in sliders.values()],
        suggested=suggested(name, sliders, wish.moved),
        most=MOST_SLIDERS,
        advice=advice_on(run, wish.origin, embed_origins()),
    )


def _page(name: str) -> Page[Any]:
    return PAGES[find_view(name).name]
