"""Builds the Dash app. `server` is what gunicorn runs."""

from pathlib import Path

from dash import Dash

from components.frame import connect
from components.replies import connect_jobs
from components.routes import PLOTLY_PATH, routes
from components.shell import INDEX, shell
from components.upload import upload_routes
from service.api import api
from service.cache import attach_cache
from service.jobs import LocalJobs
from service.warm_up import warm_up

_HERE = Path(__file__).resolve().parent

warm_up()

app = Dash(
    __name__,
    use_pages=True,
    pages_folder=str(_HERE / "pages"),
    assets_folder=str(_HERE / "assets"),
    assets_ignore=r"theme\.js",
    external_scripts=[PLOTLY_PATH],
    index_string=INDEX.replace("ROOT/", "/"),
    title="Epifan",
    update_title="",
    compress=True,
    background_callback_manager=LocalJobs(),
    suppress_callback_exceptions=True,
)
app.layout = shell()
connect(app)
connect_jobs(app)

server = app.server
server.config["MAX_CONTENT_LENGTH"] = 2_000_000
server.register_blueprint(api)
server.register_blueprint(routes)
server.register_blueprint(upload_routes)
attach_cache(server)
