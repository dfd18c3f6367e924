"""The header and footer around every page."""

import re
from string import Template
from typing import Any

import dash
from dash import html
from dash.development.base_component import Component
from flask import request

from components.frame import scripts
from components.frame.bundles import PLOTLY, STYLES, Bundles
from components.frame.controls import action_button, attributes
from components.page import PAGES
from service.settings import most_rooms
from service.version import VERSION
from service.views import VIEWS

LEARNING = (
    ("learn", "Can you predict what happens?", "Lessons: short, and with no mathematics"),
    ("game", "Can you steer an epidemic?", "A game: week by week, without knowing its luck"),
    ("methods", "How is all this computed?", "Methods: equations, limits and a glossary"),
)
_JOIN = ("join", "Join a class", "With the code on your teacher's screen")
_WORKSPACE = ("workspace", "What changed since last week?", "Workspace: your options, with each new file")

_INDEX = """<!DOCTYPE html>
<html lang="en">
<head>
{%metas%}
<title>{%title%}</title>
<link rel="icon" href="$icon">
<script src="$early"></script>
<link rel="stylesheet" href="$styles">
<script src="$plotly" id="plotly" async></script>
</head>
<body>
<noscript>Epifan needs JavaScript to draw its charts.</noscript>
{%app_entry%}
{%config%}
{%scripts%}
$modules
{%renderer%}
</body>
</html>"""
_UNUSED_SCRIPTS = re.compile(r'<script src="[^"]*(dash_table|polyfill)[^"]*"></script>')
_MAIN_MODULE = re.compile(rf'<script type="module" id="main" src="([^"]*){scripts.MAIN}"')


class Site(dash.Dash):
    """Dash, without the scripts that no page needs, and with a list of the modules that this page does."""

    def interpolate_index(self, *arguments: Any, **parts: Any) -> str:
        needed = _UNUSED_SCRIPTS.sub("", parts["scripts"]) + self._preloads()
        return super().interpolate_index(*arguments, **parts | {"scripts": needed})

    def _preloads(self) -> str:
        """Told of them all at once, the browser need not find them one level of imports after another."""
        (folder,) = _MAIN_MODULE.findall(self.index_string)
        home = next(each for each in PAGES.values() if each.home)
        page = home if request.path == "/" else PAGES.get(request.path.strip("/"))
        entries = [scripts.MAIN, *scripts.site_scripts(), *(page.scripts if page else ())]
        return "".join(f'<link rel="modulepreload" href="{folder}{path}">' for path in scripts.with_imports(entries))


def index(root: str, bundles: Bundles) -> str:
    modules = [f'<script type="module" id="main" src="{root}{bundles.address(scripts.MAIN)}"></script>']
    modules += [
        f'<script type="module" src="{root}{bundles.address(path)}"></script>' for path in scripts.site_scripts()
    ]
    return Template(_INDEX).substitute(
        icon=f"{root}assets/icon.svg",
        early=root + bundles.address("assets/scripts/early.js"),
        styles=root + bundles.address(STYLES),
        plotly=root + bundles.address(PLOTLY),
        modules="\n".join(modules),
    )


def shell() -> Component:
    menus = [_menu(title, [_link(*each) for each in pages_under(title)]) for title in ("Explore", "Decide")]
    presenter = action_button(["Presenter mode", html.Small("Large type for a projector")], "presenter")
    exercise = action_button(["Make an exercise", html.Small("From this page, for your students")], "exercise")
    learning = [*LEARNING, _JOIN] if most_rooms() else LEARNING
    menus.append(_menu("Learn", [*(_link(*each) for each in learning), exercise, presenter]))
    menus.insert(0, html.A("Start", href=dash.get_relative_path("/start"), className="start-link"))
    share = [
        ("Copy link", "copy"),
        ("Show QR code", "code"),
        ("Embed", "embed"),
        ("Save scenario", "save"),
        ("Load scenario", "load"),
        ("Keep as a workspace", "workspace"),
    ]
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
        **attributes(data_classes="on" if most_rooms() else "off"),
    )
    caution = "These are simple models, and no substitute for expert public-health advice."
    footer = html.Footer([caution, " ", html.Span(f"Epifan {VERSION}", className="version")])
    return html.Div([header, dash.page_container, footer, html.Div(id="toast", role="status")])


def pages_under(menu: str) -> list[tuple[str, str, str]]:
    """Each one's address, its question, and what it holds."""
    pages = [PAGES[name] for name in VIEWS if PAGES[name].menu == menu]
    links = [(page.view.name, page.view.question, ": ".join(filter(None, (page.name, page.about)))) for page in pages]
    return [*links, _WORKSPACE] if menu == "Decide" else links


def _link(path: str, question: str, about: str) -> Component:
    return html.A([question, html.Small(about)], href=dash.get_relative_path(f"/{path}"))


def _menu(title: str, items: list[Any], classes: str = "menu") -> Component:
    return html.Details([html.Summary(title), html.Div(items, className="items")], className=classes)
