"""The Dash app itself, under Dash's own test runner."""

import socket

import pytest
from dash.testing.composite import DashComposite

from benchmarks.harness import browser_options
from tests.patience import HUNG_SECONDS


@pytest.fixture
def duo(dash_multi_process_server, tmp_path):
    options = {"browser": "Chrome", "options": [browser_options()], "download_path": str(tmp_path), "percy_run": False}
    with DashComposite(dash_multi_process_server, **options) as duo:
        yield duo


def test_the_app_draws_its_first_page_and_names_an_unknown_one(duo):
    from app import app

    with socket.create_server(("127.0.0.1", 0)) as free:
        port = free.getsockname()[1]
    duo.start_server(app, port=port, start_timeout=HUNG_SECONDS)
    duo.wait_for_element("[data-chart=infected] .trace", timeout=HUNG_SECONDS)
    assert "people are ever infected" in duo.find_element(".answer").text
    duo.driver.get(duo.server_url + "/nowhere")
    duo.wait_for_text_to_equal("h1", "There is no page at this address", timeout=HUNG_SECONDS)
    assert duo.get_logs() == []
