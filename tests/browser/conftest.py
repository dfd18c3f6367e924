import os

import pytest
from selenium import webdriver

from benchmarks.harness import browser_options, find_browser, running_server
from tests.browser.visitor import Visitor
from tests.caches import share_kernels, share_results


@pytest.fixture(scope="session", autouse=True)
def require_browser():
    if find_browser() is None:
        reason = "NO BROWSER TEST RAN: install Chromium and chromedriver, and put them on PATH."
        (pytest.fail if os.environ.get("EPIFAN_REQUIRE_BROWSER") == "1" else pytest.skip)(reason)
    browser_options()  # tells Selenium where the driver is, so that it downloads none


@pytest.fixture(scope="session")
def server(tmp_path_factory):
    """It has slots to spare, so that a job left by one test does not get the next one's refused."""
    cache = share_kernels(tmp_path_factory.mktemp("cache"))
    share_results(cache, among="servers")
    with running_server(EPIFAN_CACHE_DIR=str(cache), EPIFAN_HEAVY_JOBS="16") as server:
        server.wait_until_ready()
        yield server


@pytest.fixture(scope="session")
def chromium():
    options = browser_options()
    options.set_capability("goog:loggingPrefs", {"browser": "SEVERE"})
    with webdriver.Chrome(options) as driver:
        yield driver


@pytest.fixture
def lasting_toasts(chromium):
    """For a test that uses a passing message, which on a slow machine could fade before the test reaches it."""
    source = """new MutationObserver(() => clearTimeout(+document.getElementById("toast")?.dataset.timer))
        .observe(document, { childList: true, subtree: true })"""
    script = chromium.execute_cdp_cmd("Page.addScriptToEvaluateOnNewDocument", {"source": source})
    yield
    chromium.execute_cdp_cmd("Page.removeScriptToEvaluateOnNewDocument", script)


@pytest.fixture
def visitor(chromium, server, tmp_path):
    """A fresh visit at 1366×768. The test fails if a script throws or the page asks another host for anything."""
    visitor = Visitor(chromium, server, tmp_path)
    yield visitor
    assert visitor.script_errors() == []
    assert visitor.outside_requests() == []
    visitor.run("localStorage.clear(); sessionStorage.clear()")
