"""Builds the Dash app. `server` is what gunicorn runs, and `main` is the `epifan` command.

The app is built, and its libraries imported, only when it is first asked for. So `epifan --help` answers at once, and
the layers below can be handed `_server`, `_answer_job` and `_reporter` without ever importing this module.
"""

import sys
from functools import cache
from typing import TYPE_CHECKING, Any

from service import cli

if TYPE_CHECKING:
    from dash import Dash
    from flask import Flask

    from service.api.updates import Reporter
    from service.serving.jobs import Reply, Request


def main() -> int:
    return cli.main(load_server=_server, load_reporter=_reporter)


def __getattr__(name: str) -> Any:
    if name == "app":
        return _app()
    if name == "server":
        return _server()
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def _server() -> "Flask":
    return _app().server


def _answer_job(request: "Request") -> "Reply":
    """A forked job finds the app built. A spawned one builds its own here."""
    from components.frame.job_routes import answer

    with _server().app_context():
        return answer(request)


def _reporter() -> "Reporter":
    """What `epifan update` needs of the pages. It builds no server."""
    from components.frame.brief_document import standalone_brief
    from pages.outbreak import PAGE
    from pages.outbreak.standing import standing_of
    from pages.workspace.news import for_the_brief
    from pages.workspace.plain_text import as_plain_text
    from service.api.updates import Reporter

    return Reporter(
        judge=standing_of,
        tell=as_plain_text,
        brief=lambda workspace: standalone_brief(PAGE, workspace.run, for_the_brief(workspace)),
    )


@cache
def _app() -> "Dash":
    from components.frame.bundles import ASSETS, Bundles
    from components.frame.job_routes import job_routes
    from components.frame.layout import connect
    from components.frame.registry import register
    from components.frame.routes import routes
    from components.frame.shell import Site, index, shell
    from pages import find_pages
    from pages.classroom.phone import phone_routes
    from pages.learn.for_class import class_routes
    from pages.outbreak.standing import standing_of
    from pages.workspace.routes import attach_judge
    from service.api.routes import api
    from service.cache.results import attach_cache
    from service.rooms.requests import attach_rooms
    from service.serving.job_runners import attach_jobs
    from service.serving.json_bodies import ShallowJSON
    from service.serving.protection import accept_prefix, add_security_headers, url_prefix
    from service.serving.warm_up import warm_up

    root = url_prefix()
    pages = find_pages()
    bundles = Bundles(pages)
    warm_up()

    app = Site(
        __name__,
        use_pages=True,
        pages_folder="",
        assets_folder=str(ASSETS),
        include_assets_files=False,
        requests_pathname_prefix=root,
        index_string=index(root, bundles),
        title="Epifan",
        update_title="",
        compress=True,
        suppress_callback_exceptions=True,
    )
    register(app.server, pages)
    app.layout = shell()
    connect(app)

    server = app.server
    server.json = ShallowJSON(server)
    server.config.update(COMPRESS_LEVEL=1, MAX_CONTENT_LENGTH=2_000_000)
    for blueprint in (api, routes, job_routes, bundles.routes, class_routes, phone_routes(root, bundles)):
        server.register_blueprint(blueprint)
    attach_cache(server)
    attach_rooms(server)
    attach_jobs(server, _answer_job)
    attach_judge(server, standing_of)
    accept_prefix(server, root)
    add_security_headers(server, app.csp_hashes)
    # Dash sets itself up at its first request. A whole class arriving at once should not race to do it.
    server.test_client().get("/_dash-dependencies")
    return app


if __name__ == "__main__":
    sys.exit(main())
