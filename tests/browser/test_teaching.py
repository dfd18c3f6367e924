"""The first minute, lessons, exercises, the game, presenter mode, the QR code and the brief."""

import base64
import io
from unicodedata import normalize

import pytest
from pypdf import PdfReader
from selenium.webdriver import Keys

from service.runs.links import read_link
from service.runs.run import Run


def test_on_a_phone_the_answer_its_chart_and_next_show_together_and_the_lesson_ends_in_a_recap(visitor):
    visitor.resize(390, 740)
    visitor.open("learn?lesson=noise")
    for _ in range(3):
        visitor.click(".answers button", "It rises")
        assert all(map(visitor.on_screen, (".chart .plot", ".verdict", ".next")))
        assert "Pinned" not in visitor.text("main")
        visitor.open(visitor.find(".next").get_property("href"))
    visitor.until(lambda: visitor.text(".score") == "Your predictions: 2 of 3 right")
    assert "the answer is “It falls”" in visitor.all(".went")[1].text
    visitor.open("learn")
    visitor.until(lambda: "Finished: 2 of 3" in visitor.text("[data-course='lesson=noise']"))


def test_a_teacher_makes_an_exercise_and_a_student_opens_it_by_link_and_by_file(visitor):
    words = "<img src=x onerror=alert(1)> **as typed**"
    visitor.open("outbreak?paths=256")
    visitor.menu("Learn", "exercise")
    visitor.select("The control that changes", "Each case infects")
    visitor.fill("[aria-label='Its new value']", "3")
    visitor.fill(".editor textarea", words)
    visitor.until(lambda: visitor.text(".editor .verdict").startswith("The answer: It rises"))
    visitor.click(".editor .close")
    visitor.menu("Learn", "exercise")
    assert visitor.until(lambda: visitor.all(".editor textarea"))[0].get_property("value") == words
    visitor.select("The control that changes", "Adding “Distancing”")
    visitor.until(lambda: visitor.text(".editor .verdict").startswith("The answer: It falls"))
    visitor.select("The control that changes", "Each case infects")
    visitor.fill("[aria-label='Its new value']", "3")
    assert visitor.violations() == []
    visitor.click(".editor button", "Add this step")
    visitor.until(lambda: visitor.all(".editor li"))
    visitor.open("spread")  # the draft is kept
    visitor.menu("Learn", "exercise")
    visitor.click(".editor button", "Add this step")
    visitor.until(lambda: len(visitor.all(".editor li")) == 2)
    visitor.fill(".halves section + section input", "Week <3>")
    visitor.click(".editor button", "Save file")
    saved = visitor.downloaded("Week-3.exercise.json")
    visitor.click(".editor button", "Copy link")
    link = visitor.until(lambda: visitor.all(".editor [readonly]"))[0].get_property("value")

    visitor.run("localStorage.clear(); sessionStorage.clear()")
    visitor.open(link)
    assert (visitor.text("h1"), visitor.text(".told > p"), visitor.value("r0")) == ("Week <3>", words, "2")
    assert [node.get_attribute("data-key") for node in visitor.all("[data-key]")] == ["r0"]
    visitor.click(".answers button", "It rises")
    assert (visitor.text(".verdict")[:6], visitor.value("r0")) == ("Right.", "3")
    visitor.open("learn")
    visitor.find("#scenario-file").send_keys(str(saved))
    visitor.until(lambda: visitor.all("dialog .primary"))[0].click()
    visitor.until(lambda: visitor.all(".question") and visitor.text("h1") == "Week <3>")


def test_the_game_is_played_by_keyboard_and_survives_a_reload(visitor):
    visitor.open("game?seed=7")
    visitor.until(lambda: "Week 1" in visitor.text(".answer"))
    visitor.find("[role=slider]").send_keys(Keys.ARROW_RIGHT * 4, Keys.TAB, Keys.ENTER, Keys.ENTER)
    visitor.until(lambda: visitor.driver.current_url.endswith("seed=7&cuts=20,20"))
    visitor.open(visitor.driver.current_url)
    visitor.until(lambda: visitor.text(".answer").startswith("After week 2"))
    visitor.find("[data-action=month]").send_keys(Keys.ENTER * 10)
    visitor.until(lambda: "rule" in visitor.text(".answer"))
    assert "with a burden of 56." in visitor.text(".answer")
    assert visitor.violations() == []


def test_the_game_keeps_its_last_move_while_the_server_is_busy(visitor):
    visitor.open("game?seed=7&cuts=" + ",".join(["20"] * 39))
    visitor.until(lambda: visitor.text(".answer").startswith("After week 39"))
    visitor.run(
        """window.usualFetch = fetch;
        const refusal = { error: "The server is busy. Try again.", reason: "The server is busy." };
        window.fetch = async () => Response.json(refusal, { status: 503 });"""
    )
    visitor.click("[data-action=week]")
    visitor.until(lambda: "The server is busy. Your move is kept" in visitor.text("#toast"))
    visitor.run("window.fetch = usualFetch")
    visitor.until(lambda: "with a burden of 56." in visitor.text(".answer"))
    assert visitor.text("#toast") == ""


def test_a_first_visit_says_what_epifan_is_for_until_it_is_dismissed(visitor):
    visitor.open("")
    assert all(
        map(visitor.on_screen, (".welcome", "[data-key=volatility]", ".chart .plot", "[data-chart=sizes] .plot"))
    )
    visitor.click(".welcome button", "Show me")
    visitor.until(lambda: visitor.value("volatility") == "0.6")
    visitor.click(".welcome button", "×")
    visitor.open("")
    assert visitor.all(".welcome") == []
    assert visitor.find("nav [aria-current=page]").get_property("textContent").startswith("How far does it spread?")
    visitor.open(visitor.find(".start-link").get_property("href"))
    visitor.until(lambda: len(visitor.all(".picture svg")) == len(visitor.all(".ways a")) == 14)


@pytest.mark.parametrize("view", ["risk", "duration", "outbreak", "plan"])
def test_opening_the_controls_at_a_projector_leaves_the_chart_on_screen(visitor, view):
    visitor.open(view)
    visitor.menu("Learn", "presenter")
    visitor.click("[data-action=controls]")
    for size in ((1024, 768), (1280, 720), (1920, 1080)):
        visitor.resize(*size)
        visitor.settle()
        assert visitor.on_screen(".chart .plot")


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
    answer = visitor.text(".answer")
    visitor.menu("Export", "brief")
    visitor.until(lambda: visitor.all("#brief article"))
    printed = visitor.driver.execute_cdp_cmd("Page.printToPDF", {"preferCSSPageSize": True})["data"]
    pages = PdfReader(io.BytesIO(base64.b64decode(printed))).pages
    text = normalize("NFKC", "".join("".join(page.extract_text().split()) for page in pages))  # undoes ligatures
    assert len(pages) <= 2
    linked = [note.get_object()["/A"]["/URI"] for page in pages for note in page.get("/Annots", [])]
    assert (
        Run.parse(*read_link(linked[-1])).values()
        == Run.parse(*read_link(visitor.on_page("return page.link"))).values()
    )
    assert round(pages[0].mediabox.width) == 595
    for words in (answer, "Assumptions", "Caveats"):
        assert "".join(words.split()) in text
