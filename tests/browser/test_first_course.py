"""The crowd, the worksheet, and a teacher's maths and right-to-left text."""

import base64
import io
from unicodedata import normalize

import pytest
from pypdf import PdfReader
from selenium.webdriver import Keys

from pages.learn.exercise import lessons, to_code
from pages.learn.writing import as_plain_text

# For each day, and each crowd: how many marks are drawn in each state.
COUNT_THE_MARKS = """
const slider = document.querySelector(".player input");
const marks = (path) => [path.classList[0], path.getAttribute("d").split("M").length - 1];
return Array.from({ length: Number(slider.max) + 1 }, (_, day) => {
  slider.value = day;
  slider.dispatchEvent(new Event("input"));
  const pictures = [...document.querySelectorAll(".crowds .dots > svg")];
  return pictures.map(({ children }) => Object.fromEntries([...children].map(marks)));
});
"""


@pytest.fixture
def less_motion(visitor):
    wish = {"name": "prefers-reduced-motion", "value": "reduce"}
    visitor.driver.execute_cdp_cmd("Emulation.setEmulatedMedia", {"features": [wish]})
    yield
    visitor.driver.execute_cdp_cmd("Emulation.setEmulatedMedia", {"features": []})


def squeezed(text):
    return normalize("NFKC", "".join(text.split()))


def test_on_every_day_the_crowds_are_what_the_curves_count(visitor):
    visitor.resize(390, 740)
    visitor.open("learn?lesson=herd&step=2")
    visitor.click(".answers button", "Fewer than 40")
    assert [label.text for label in visitor.all(".crowds strong")] == ["Before", "After"]
    assert all(map(visitor.on_screen, (".crowds", ".player")))
    before, after = zip(*visitor.run(COUNT_THE_MARKS), strict=True)
    curves = {trace["name"]: trace["y"] for trace in visitor.plot("crowd")["data"]}
    assert [day["infected"] for day in before] == curves["Before: infectious"]
    for state, name in (("susceptible", "Susceptible"), ("infected", "Infectious"), ("removed", "Recovered")):
        assert [day[state] for day in after] == curves[name]
    assert {sum(day.values()) for day in before + after} == {300}
    assert {day["immune"] for day in after} == {180}
    assert visitor.run("return document.documentElement.scrollWidth") <= 390
    assert visitor.violations() == []


@pytest.mark.usefixtures("less_motion")
def test_with_less_motion_the_crowd_waits_at_its_peak_and_follows_the_keyboard(visitor):
    visitor.open("learn")
    assert visitor.text(".path h2") == "Start from the beginning"
    assert visitor.violations() == []
    visitor.open(visitor.find(".lessons a").get_property("href"))
    infectious = next(trace["y"] for trace in visitor.plot("crowd")["data"] if trace["name"] == "Infectious")
    peak_day = infectious.index(max(infectious))
    assert (visitor.text(".player button"), visitor.text(".player span")) == ("Play", f"Day {peak_day}")
    slider = visitor.find(".player input")
    slider.send_keys(Keys.HOME)
    assert slider.get_attribute("aria-valuetext") == "Day 0. 294 susceptible, 6 infectious, 0 recovered."
    visitor.find(".player button").send_keys(Keys.ENTER)
    visitor.until(lambda: visitor.text(".player span") != "Day 0")
    slider.send_keys(Keys.HOME)
    assert visitor.text(".player button") == "Play"


@pytest.mark.parametrize(("name", "width", "height"), [("flatten", 8.27, 11.69), ("fading", 8.5, 11)])
def test_an_answered_step_prints_as_the_whole_lesson_with_no_answers(visitor, name, width, height):
    visitor.open(f"learn?lesson={name}&step=2")
    visitor.click(".answers button")
    paper = {"paperWidth": width, "paperHeight": height, "preferCSSPageSize": True}
    printed = visitor.driver.execute_cdp_cmd("Page.printToPDF", paper)["data"]
    pages = PdfReader(io.BytesIO(base64.b64decode(printed))).pages
    text = squeezed("".join(page.extract_text() for page in pages))
    assert (len(pages), float(pages[0].mediabox.width)) == (2, pytest.approx(72 * width, abs=1))
    for step in lessons()[name].steps:
        assert all(squeezed(words) in text for words in (step.question, *(label for label, _ in step.answers)))
        assert squeezed(as_plain_text(step.why)) not in text
    assert not any(sign in text for sign in ("✓", "✗", "Before", "After"))
    assert text.count("Yourreason") == len(visitor.all(".worksheet .js-plotly-plot")) == 3


def test_a_teachers_maths_and_direction_show_in_the_step_and_the_recap(visitor):
    lesson = lessons()["noise"]
    words = {"text": r"$\beta$ costs $5 and $10 <b>", "question": "מה קורה ל $R_t$?", "why": "כי $x^2$ גדל."}
    step = lesson.steps[0].model_copy(update=words | {"answers": (("יורד", 1), ("$R_0$ עולה", None))})
    code = to_code(lesson.model_copy(update={"title": "מהו $R_0$?", "about": "", "steps": (step,)}))
    visitor.open(f"learn?exercise={code}")
    assert (visitor.text("h1"), visitor.text(".told > p")) == ("מהו R₀?", "β costs $5 and $10 <b>")
    assert (visitor.text(".question sub"), visitor.text(".question .why")) == ("t", "")
    visitor.click(".answers button")
    assert visitor.text(".question .why") == "כי x² גדל."
    for selector in ("h1", ".question p", ".answers button", ".question .why"):
        assert visitor.find(selector).value_of_css_property("direction") == "rtl"
    assert visitor.find("h1 .maths").value_of_css_property("direction") == "ltr"
    visitor.open(f"learn?exercise={code}&step=end")
    visitor.until(lambda: "R₀ עולה" in visitor.text(".went"))
    assert visitor.find(".recap li").value_of_css_property("direction") == "rtl"
