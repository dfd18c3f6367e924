"""The header and footer around every page."""

import re
from typing import Any

import dash
from dash import dcc, html
from dash.development.base_component import Component

from components.frame.bundles import Bundles
from components.frame.controls import action_button, attributes
from components.page import PAGES
from service.views import VIEWS

_LEARN = (
    ("learn", "Lessons", "Six short ones, with questions to predict"),
    ("methods", "Methods", "Equations, limits and a glossary"),
)

# The theme script is in the head so that a dark page never flashes white.
_INDEX = """<!DOCTYPE html>
<html lang="en">
<head>
{%metas%}
<title>{%title%}</title>
<link rel="icon" href="ROOT/assets/icon.svg">
<script src="ROOT/theme.js"></script>
<link rel="stylesheet" href="ROOT/epifan.css">
<script src="ROOT/plotly.js" id="plotly" async></script>
</head>
<body>
<noscript>Epifan needs JavaScript to draw its charts.</noscript>
{%app_entry%}
{%config%}
{%scripts%}
<script src="ROOT/epifan.js"></script>
{%renderer%}
</body>
</html>"""
_UNUSED_SCRIPTS = re.compile(r'<script src="[^"]*(dash_table|polyfill)[^"]*"></script>')


class Site(dash.Dash):
    """Dash, without the scripts that no page needs."""

    def interpolate_index(self, *arguments: Any, **parts: Any) -> str:
        return super().interpolate_index(*arguments, **parts | {"scripts": _UNUSED_SCRIPTS.sub("", parts["scripts"])})


def index(root: str, bundles: Bundles) -> str:
    return re.sub(r"ROOT/(\w+\.\w+)", lambda found: f"ROOT/{bundles.address(found[1])}", _INDEX).replace("ROOT/", root)


def shell() -> Component:
    menus = [_menu(title, _links(title)) for title in ("Explore", "Decide")]
    presenter = action_button(["Presenter mode", html.Small("Large type for a projector")], "presenter")
    menus.append(_menu("Learn", [*(_link(*each) for each in _LEARN), presenter]))
    share = [("Copy link", "copy"), ("Show QR code", "code"), ("Save scenario", "save"), ("Load scenario", "load")]
    export = [
        ("Brief to print", "brief"),
        ("Data and inputs (CSV)", "csv"),
        ("Main chart (PNG)", "png"),
        ("Main chart (SVG)", "svg"),
        ("Weeks ahead, by date (CSV)", "weeks"),
        ("Quantiles for a hub (hubverse CSV)", "hubverse"),
    ]
    header = html.Header(
        [
            html.A("Epifan", href=dash.get_relative_path("/"), className="brand"),
            html.Nav(menus, **attributes(aria_label="Pages")),
            action_button("Controls", "controls"),
            _menu("Share", [action_button(*item) for item in share], "menu tools"),
            _menu("Export", [action_button(*item) for item in export], "menu tools"),
            action_button("◐", "theme", aria_label="Dark mode", title="Switch between light and dark"),
        ],
        className="top",
    )
    footer = html.Footer("These are simple models, and no substitute for expert public-health advice.")
    jobs = [dcc.Store(id=f"job-{part}") for part in ("request", "result", "progress", "running", "cancel")]
    return html.Div([header, dash.page_container, footer, html.Div(id="toast", role="status"), *jobs])


def _links(menu: str) -> list[Component]:
    pages = [PAGES[name] for name in VIEWS if PAGES[name].menu == menu]
    return [_link(page.view.name, page.name, page.view.question) for page in pages]


def _link(path: str, name: str, about: str) -> Component:
    return html.A([name, html.Small(about)], href=dash.get_relative_path(f"/{path}"))


def _menu(title: str, items: list[Any], classes: str = "menu") -> Component:
    return html.Details([html.Summary(title), html.Div(items, className="items")], className=classes)
