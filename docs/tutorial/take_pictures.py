"""Follows docs/tutorial.md in Chromium, and renews its pictures.

Run it as `python -m docs.tutorial.take_pictures`. It prints each answer, against which to check the tutorial's numbers.
"""

import base64
import io
import tempfile
from pathlib import Path

from PIL import Image
from selenium import webdriver
from selenium.webdriver import Keys

from benchmarks.harness import ROOT, browser_options, running_server
from tests.browser.visitor import Visitor

_HERE = Path(__file__).parent
_FILE = ROOT / "docs" / "examples" / "simulated-admissions.csv"
_MARGIN = 8  # pixels around what is pictured
_COLOURS = 128  # A palette makes each picture about a quarter of the size.
_SET_DATE = "arguments[0].value = arguments[1]; arguments[0].dispatchEvent(new Event('change'))"
_AROUND = """
const boxes = arguments[0].map((selector) => document.querySelector(selector).getBoundingClientRect());
const [x, y] = ["left", "top"].map((side) => Math.min(...boxes.map((box) => box[side])) - arguments[1]);
const [right, bottom] = ["right", "bottom"].map((side) => Math.max(...boxes.map((box) => box[side])) + arguments[1]);
return { x: x + scrollX, y: y + scrollY, width: right - x, height: bottom - y, scale: 1 };
"""


def _picture(visitor: Visitor, name: str, *selectors: str) -> None:
    """Of the box around these parts of the page."""
    visitor.run("document.activeElement.blur()")
    visitor.run("arguments[0].scrollIntoView({block: 'center'})", visitor.find(selectors[0]))
    visitor.settle()
    clip = visitor.run(_AROUND, selectors, _MARGIN)
    shot = visitor.driver.execute_cdp_cmd("Page.captureScreenshot", {"clip": clip})
    image = Image.open(io.BytesIO(base64.b64decode(shot["data"]))).convert("RGB")
    image.quantize(_COLOURS, Image.Quantize.FASTOCTREE).save(_HERE / f"{name}.png", optimize=True)


def _arrive(visitor: Visitor, page: str) -> None:
    visitor.until(lambda: visitor.all(f".page.{page}[aria-busy=false]"))
    print(visitor.text(".answer"))


def _forecast(visitor: Visitor) -> None:
    visitor.open("forecast")
    visitor.find("#case-file").send_keys(str(_FILE))
    visitor.until(lambda: _FILE.name in visitor.text(".understood summary"))
    _picture(visitor, "reading", ".understood")
    visitor.click("button", "Looks right")
    visitor.type("population", "480,000")
    print(visitor.text(".answer"))
    _picture(visitor, "forecast", ".page h1", "[data-chart=cases]", "[data-chart=parts]")


def _outbreak(visitor: Visitor) -> None:
    visitor.click(".links a")
    visitor.until(lambda: visitor.all("dialog[open]"))
    visitor.find("dialog [name=beds]").send_keys("250")
    _picture(visitor, "questions", "dialog[open] form")
    visitor.find("dialog .go").click()
    _arrive(visitor, "outbreak")
    _picture(visitor, "beds", ".page h1", "[data-chart=beds]", "[data-chart=cases]")


def _add_measure(visitor: Visitor, label: str) -> None:
    visitor.click(".add-menu summary")
    visitor.click("[data-action=add-named]")
    visitor.click("dialog .choose span", label)
    for field, day in (("End", ""), ("Start", "2026-12-19")):
        visitor.run(_SET_DATE, visitor.find(f"[aria-label='{field} of measure 1']"), day)
        visitor.settle()
    print(visitor.text(".answer"))


def _options(visitor: Visitor) -> None:
    _add_measure(visitor, "Masks required in public")
    visitor.click("[data-action=pin]")
    visitor.click("[aria-label='Remove measure 1']")
    visitor.click(".links a")
    _arrive(visitor, "plan")
    visitor.click(".top summary", "Decide")
    visitor.click(".top a[href$='/outbreak']")
    _arrive(visitor, "outbreak")
    _add_measure(visitor, "No gatherings over 100")
    visitor.run("arguments[0].scrollIntoView({block: 'center'})", visitor.find(".sensitivity"))
    visitor.until(lambda: "Most worth finding out" in visitor.text(".sensitivity"))
    print(visitor.text(".sensitivity"))
    _picture(visitor, "advice", ".sensitivity")


def _brief(visitor: Visitor) -> None:
    visitor.menu("Export", "brief")
    visitor.until(lambda: visitor.all("#brief[aria-busy=false]"))
    visitor.find("#brief .notes").send_keys("An exercise, with simulated counts.", Keys.TAB)
    _picture(visitor, "brief", "#brief h1", "#brief table")
    visitor.click("button", "Back to the page")
    visitor.click(".top *", "Keep for next week")


def main() -> None:
    with tempfile.TemporaryDirectory() as downloads, running_server("--workers", "1") as server:
        server.wait_until_ready()
        with webdriver.Chrome(browser_options()) as driver:
            visitor = Visitor(driver, server, Path(downloads))
            for step in (_forecast, _outbreak, _options, _brief):
                step(visitor)


if __name__ == "__main__":
    main()
