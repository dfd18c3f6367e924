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

LEARNING = (
    ("learn", "Can you predict what happens?", "Lessons: short, and with no mathematics"),
    ("game", "Can you steer an epidemic?", "A game: week by week, without knowing its luck"),
    ("methods", "How is all this computed?", "Methods: equations, limits and a glossary"),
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
    menus = [_menu(title, [_link(*each) for each in pages_under(title)]) for title in ("Explore", "Decide")]
    presenter = action_button(["Presenter mode", html.Small("Large type for a projector")], "presenter")
    exercise = action_button(["Make an exercise", html.Small("From this page, for your students")], "exercise")
    menus.append(_menu("Learn", [*(_link(*each) for each in LEARNING), exercise, presenter]))
    menus.insert(0, html.A("Start", href=dash.get_relative_path("/start"), className="start-link"))
    share = [("Copy link", "copy"), ("Show QR code", "code"), ("Save scenario", "save"), ("Load scenario", "load")]
    export = [
        ("Brief to print", "brief"),
        ("Data and inputs (CSV)", "csv"),
        ("Main chart (PNG)", "png"),
        ("Main chart (SVG)", "svg"),
        ("Python for a notebook", "notebook"),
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
    return html.Div(
        [header, dash.page_container, footer, html.Div(id="toast", role="status"), *jobs, dcc.Store(id="shell")]
    )


def pages_under(menu: str) -> list[tuple[str, str, str]]:
    """Each one's address, its question, and what it holds."""
    pages = [PAGES[name] for name in VIEWS if PAGES[name].menu == menu]
    return [(page.view.name, page.view.question, ": ".join(filter(None, (page.name, page.about)))) for page in pages]


def _link(path: str, question: str, about: str) -> Component:
    return html.A([question, html.Small(about)], href=dash.get_relative_path(f"/{path}"))


def _menu(title: str, items: list[Any], classes: str = "menu") -> Component:
    return html.Details([html.Summary(title), html.Div(items, className="items")], className=classes)
