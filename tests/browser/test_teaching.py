"""Lessons, presenter mode, the QR code and the brief."""

import base64
import io
from unicodedata import normalize

import pytest
from pypdf import PdfReader

from service.runs.links import read_link
from service.runs.run import Run


def test_a_prediction_is_marked_and_moves_the_chart(visitor):
    visitor.open("learn?lesson=fading&step=1")
    assert [node.get_attribute("data-key") for node in visitor.all("[data-key]")] == ["floor", "decay"]
    assert visitor.text(".verdict") == ""
    visitor.click(".answers button", "About as many")
    assert visitor.text(".verdict").startswith("No. Everyone. It goes from 7% to 100%.")
    assert visitor.query().items() >= {"lesson": "fading", "step": "1", "floor": "0.1", "pin.floor": "0"}.items()
    visitor.open(visitor.driver.current_url)
    assert (visitor.value("floor"), visitor.all(".notice")) == ("10", [])


def test_presenter_mode_enlarges_folds_and_offers_a_code(visitor):
    visitor.open("spread")
    plain = visitor.plot("infected")["layout"]["font"]["size"]
    visitor.menu("Learn", "presenter")
    visitor.until(lambda: visitor.plot("infected")["layout"]["font"]["size"] > 1.3 * plain)
    assert not visitor.find(".panel").is_displayed()
    visitor.click("[data-action=controls]")
    assert visitor.find(".panel").is_displayed()
    visitor.menu("Share", "code")
    visitor.until(lambda: visitor.run("return document.querySelector('dialog[open] img')?.naturalWidth"))


@pytest.mark.parametrize(
    "path",
    [
        "spread?pin.decay=0.2",
        "outbreak?pin.phi=none&pin2.mean=0.5&pin3.beds=900&changes=Variant:200:150::",
        "plan?paths=100&weeks=4",
        "forecast?sets=16&reduction=0.2",
    ],
)
def test_a_brief_prints_on_one_or_two_pages(visitor, path):
    visitor.open(path)
    question, answer = visitor.text("h1"), visitor.text(".answer")
    visitor.menu("Export", "brief")
    visitor.until(lambda: visitor.all("#brief"))
    printed = visitor.driver.execute_cdp_cmd("Page.printToPDF", {"preferCSSPageSize": True})["data"]
    pages = PdfReader(io.BytesIO(base64.b64decode(printed))).pages
    text = normalize("NFKC", "".join("".join(page.extract_text().split()) for page in pages))  # undoes ligatures
    assert len(pages) <= 2
    linked = [note.get_object()["/A"]["/URI"] for page in pages for note in page.get("/Annots", [])]
    assert (
        Run.parse(*read_link(linked[-1])).values()
        == Run.parse(*read_link(visitor.run("return epifan.page.link"))).values()
    )
    assert round(pages[0].mediabox.width) == 595
    for words in (question, answer, "Assumptions", "Caveats"):
        assert "".join(words.split()) in text
