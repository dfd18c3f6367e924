"""Share ▸ Embed, and the embed itself in a frame of another site."""

import threading
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer

import pytest
from selenium.webdriver import Keys
from selenium.webdriver.support.select import Select

from benchmarks.harness import running_server
from components.page import PAGES
from pages.embed.address import charts_of
from tests.browser.visitor import Visitor
from tests.service.test_embed import CHARTS

# Between them, each view's scenarios draw all of its charts.
SCENARIOS = {
    "spread": ["sliders=decay,volatility,mean&paths=64&pin.decay=0.2"],
    "risk": ["sliders=decay,volatility,threshold&paths=64"],
    "drivers": ["sliders=cap,volatility,mean&paths=64"],
    "endemic": ["sliders=mean,volatility,speed"],
    "sis": ["sliders=transmission,noise,time&paths=64"],
    "duration": ["sliders=rate,variance,time&paths=64"],
    "forecast": [
        "sliders=weeks,reduction,held_back&sets=16&model=pooled&weeks=12&backtest=12",
        "sliders=weeks,reduction,held_back&sets=16",
    ],
    "outbreak": [
        "sliders=measures.1,r0,beds&paths=64&ages=yes&icu_share=0.2&compartments=yes&triggers=Brake:beds:460:370:70",
        "sliders=measures.1,r0,beds&paths=64&individuals=yes&population=200&infected=0.01&compartments=yes",
    ],
    "plan": ["sliders=r0,beds,risk&paths=100&weeks=4"],
}
# It notes each use of storage, and refuses it as a browser does that blocks third parties.
BLOCKED_STORAGE = """window.touched = [];
for (const name of ["localStorage", "sessionStorage"]) {
  Object.defineProperty(window, name, { configurable: true, get() {
    touched.push(name);
    throw new DOMException("Access is denied.", "SecurityError");
  } });
}"""


@pytest.fixture
def site(tmp_path):
    """The origin of another site, which serves the test's own folder."""
    with ThreadingHTTPServer(("127.0.0.1", 0), partial(SimpleHTTPRequestHandler, directory=tmp_path)) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        yield f"http://127.0.0.1:{server.server_port}"
        server.shutdown()


def settled(visitor):
    visitor.until(lambda: visitor.all(".embed[aria-busy=false]"))


def open_embed(visitor, path):
    visitor.driver.get(f"{visitor.server.url}embed/{path}")
    settled(visitor)


def overflow(visitor):
    return visitor.run(
        """const { scrollWidth, scrollHeight } = document.documentElement;
        return [Math.max(scrollWidth - innerWidth, 0), Math.max(scrollHeight - innerHeight, 0)]"""
    )


def test_her_code_works_by_keyboard_on_her_site_and_leaves_no_trace(visitor, site, cache_dir, tmp_path):
    driver = visitor.driver
    with running_server(EPIFAN_CACHE_DIR=str(cache_dir), EPIFAN_EMBED_ORIGINS=site, EPIFAN_URL_PREFIX="/a") as server:
        server.wait_until_ready()
        teacher = Visitor(driver, server, tmp_path)
        teacher.open("outbreak?paths=64&beds=1200&pin.measures=Masks:0::10")
        answer = teacher.text(".answer")
        steps = teacher.run("return history.length")
        teacher.menu("Share", "embed")
        chart, *sliders = teacher.until(lambda: teacher.all(".embedding select"))
        Select(chart).select_by_value("cases")
        Select(sliders[2]).select_by_visible_text("None")
        assert f"only these sites show it: {site}" in teacher.text(".cautions")
        assert "only on this computer" in teacher.text(".cautions")
        assert teacher.violations() == []
        assert teacher.run("return history.length") == steps
        code = teacher.find(".embedding textarea").get_property("value")
        (tmp_path / "index.html").write_text(f"<!DOCTYPE html><meta charset=utf-8>{code}", encoding="utf-8")

        blocking = driver.execute_cdp_cmd("Page.addScriptToEvaluateOnNewDocument", {"source": BLOCKED_STORAGE})
        try:
            driver.get(site)
        finally:
            driver.execute_cdp_cmd("Page.removeScriptToEvaluateOnNewDocument", blocking)
        steps = teacher.run("return history.length")
        driver.switch_to.frame(0)
        settled(teacher)
        address = teacher.run("return location.href")
        assert teacher.text(".answer") == answer
        assert "Masks" in teacher.text("[data-chart=cases]")
        assert [node.get_attribute("data-key") for node in teacher.all("[data-key]")] == ["measures.1", "r0"]
        assert overflow(teacher) == [0, 0]
        assert teacher.violations() == []

        teacher.find("[role=slider]").send_keys(Keys.ARROW_RIGHT * 20, Keys.TAB, Keys.TAB, Keys.ARROW_RIGHT)
        settled(teacher)
        moved = teacher.text(".answer")
        link = teacher.find("footer a").get_property("href")
        assert "Distancing:50:200:50" in link
        teacher.find(".reset").send_keys(Keys.ENTER)
        teacher.until(lambda: teacher.text(".answer") == answer)
        assert teacher.run("return [touched, document.cookie, location.href]") == [[], "", address]
        driver.switch_to.default_content()
        assert teacher.run("return history.length") == steps
        teacher.open(link)
        assert teacher.text(".answer") == moved != answer
        visitor.open("embed")  # The page must be gone before its server is.


def test_a_site_that_is_not_allowed_shows_nothing(visitor, site, tmp_path):
    (tmp_path / "index.html").write_text(f'<iframe src="{visitor.server.url}embed/spread"></iframe>')
    visitor.driver.get(site)
    visitor.driver.switch_to.frame(0)
    assert visitor.all(".embed") == []
    visitor.driver.switch_to.default_content()
    assert "frame-ancestors" in " ".join(visitor.script_errors())


@pytest.mark.parametrize("view", CHARTS)
def test_every_chart_fits_with_no_scrolling(visitor, client, view):
    waiting = charts_of(PAGES[view])
    for query in SCENARIOS[view]:
        opened = client.post(f"/_epifan/embed/contents/{view}", data=query).json
        assert opened["ignored"] == []
        body = {"values": opened["values"], "before": {}}
        drawn = client.post(f"/_epifan/show/{view}", json=body).json["display"]["charts"]
        visitor.resize(900, 500)
        for chart in [name for name in waiting if name in drawn]:
            waiting.remove(chart)
            open_embed(visitor, f"{view}?chart={chart}&{query}")
            assert overflow(visitor) == [0, 0], chart
            assert visitor.find(".plot .main-svg").size["height"] >= 200, chart
    assert waiting == []
    visitor.resize(360, 640)
    visitor.until(lambda: visitor.find(".plot .main-svg").size["width"] < 360)
    assert overflow(visitor) == [0, 0]
    assert len(visitor.all("[role=slider]")) == 3


def test_what_is_wrong_is_said_in_the_frame(visitor):
    open_embed(visitor, "spread?chart=<b>x")
    assert visitor.text(".problem").startswith("There is no chart “<b>x” here.")
    open_embed(visitor, "spread?sliders=mean,nope&paths=64")
    assert visitor.text(".warnings").startswith("Ignored “nope”")
    visitor.find("[data-key=mean] [type=text]").send_keys("x", Keys.ENTER)
    visitor.until(lambda: "Average rate must be a number" in visitor.text(".problem"))
    assert visitor.all(".stale .trace")


def test_a_lessons_crowd_keeps_its_slider_and_speaks_only_of_its_own_run(visitor):
    visitor.open("learn?lesson=herd&step=2")
    told = visitor.text(".chart .summary")
    visitor.menu("Share", "embed")
    address = visitor.until(lambda: visitor.all(".embedding iframe"))[0].get_attribute("src")
    assert "chart=crowd&sliders=immune&" in address
    open_embed(visitor, address.partition("embed/")[2])
    assert visitor.text(".answer") == told
