"""A teacher and three students, each in a browser of her own, through a lesson, an exercise and the game."""

import csv
import io
import re
from contextlib import ExitStack, suppress

import pytest
import zxingcpp
from PIL import Image
from selenium.common import WebDriverException
from selenium.webdriver import ActionChains, Chrome, Keys

from benchmarks.harness import browser_options, running_server
from pages.learn.exercise import Exercise, lessons, to_code
from service.runs.game import steered
from tests.browser.visitor import Visitor

SHOWS_WORDS = """return [...document.querySelectorAll(arguments[0])]
    .some((node) => node.checkVisibility() && node.innerText.includes(arguments[1]))"""


class Person(Visitor):
    def settle(self):
        """The phone's page has no charts to wait for."""
        if self.all(".page"):
            super().settle()

    def sees(self, selector, words):
        def is_shown():
            with suppress(WebDriverException):  # The page may be going on to another by itself.
                return self.run(SHOWS_WORDS, selector, words)

        self.until(is_shown)

    def keys(self, *keys):
        ActionChains(self.driver).send_keys(*keys).perform()

    def go(self, path):
        self.driver.get(path if ":" in path else self.server.url + path)

    def scan(self, scale=1):
        picture = Image.open(io.BytesIO(self.driver.get_screenshot_as_png()))
        small = picture.resize((round(picture.width * scale), round(picture.height * scale)), Image.Resampling.LANCZOS)
        return zxingcpp.read_barcode(small).text

    def start_class(self):
        """Returns the code on the invitation, which stays open."""
        self.until(lambda: self.all(".start-class"))[0].send_keys(Keys.ENTER)
        self.sees(".invitation", "Scan to join")
        self.until(lambda: self.run("return document.querySelector('.invitation img').complete"))
        return self.text(".invitation .room-code")

    def tally(self, code):
        self.click(".class-bar button", "Download tally")
        if self.all(".tallies"):
            self.click(".tallies button")
            self.keys(Keys.ESCAPE)
        saved = self.downloaded(f"epifan-class-{code.replace(' ', '')}.csv")
        return list(csv.DictReader(io.StringIO(saved.read_text("utf-8-sig"))))


@pytest.fixture(scope="module")
def phones():
    options = browser_options()
    options.set_capability("goog:loggingPrefs", {"browser": "SEVERE"})
    with ExitStack() as running:
        yield [running.enter_context(Chrome(options)) for _ in range(3)]


@pytest.fixture
def teacher(visitor):
    return Person(visitor.driver, visitor.server, visitor.downloads)


@pytest.fixture
def students(phones, server, tmp_path):
    students = [Person(phone, server, tmp_path) for phone in phones]
    for student in students:
        student.resize(390, 740)
    yield students
    for student in students:
        assert (student.script_errors(), student.outside_requests()) == ([], [])
        student.go("about:blank")


def go_through_a_lesson(teacher, students):
    scanner, typist, latecomer = students
    labels = [label for label, _ in lessons()["noise"].steps[0].answers]
    teacher.open("learn?lesson=noise")
    code = teacher.start_class()
    link = teacher.scan(0.15)
    assert re.fullmatch(rf"{teacher.server.url}join/{code.replace(' ', '')}\w{{8}}", link)
    assert "epifan --host 0.0.0.0" in teacher.text(".invitation")
    key = teacher.run("return JSON.parse(localStorage['epifan-classes'])[0].key")
    assert key not in teacher.driver.current_url + teacher.driver.page_source
    assert teacher.violations() == []

    scanner.go(link)
    scanner.sees("h1", "Volatility")
    assert not scanner.run("return performance.getEntries().some(({name}) => /plotly|_dash/.test(name))")
    typist.go("join")
    typist.sees("h1", "Join a class")
    typist.keys("bbb", Keys.ENTER)
    typist.sees(".problem", "A code has 6")
    assert typist.violations() == []
    typist.keys(Keys.BACKSPACE * 3, f" {code.lower()}", Keys.ENTER)
    teacher.sees(".invitation", "2 have joined")
    teacher.keys(Keys.ENTER)

    scanner.click(".choices button", labels[0])
    scanner.click(".choices button", labels[-1])
    scanner.sees(".state", "Your answer is in")
    scanner.driver.refresh()
    scanner.sees("[aria-pressed=true]", labels[-1])
    typist.sees("h1", "Volatility")
    typist.driver.set_network_conditions(offline=True, latency=0, throughput=0)
    typist.keys(Keys.TAB, Keys.ENTER)
    typist.sees(".state", "Sending")
    typist.driver.delete_network_conditions()
    typist.sees(".state", "Your answer is in")
    assert typist.violations() == []
    teacher.driver.refresh()
    teacher.sees(".count", "2 of 2 answered")
    assert (teacher.all(".invitation"), teacher.all(".votes b"), teacher.text(".verdict")) == ([], [], "")
    assert teacher.text(".class-bar .room-code") == code
    assert teacher.violations() == []

    teacher.find(".reveal button").send_keys(Keys.ENTER)
    teacher.sees(".votes .right", "50% (1)")
    teacher.until(lambda: teacher.value("volatility") == "0.4")
    assert teacher.violations() == []
    scanner.sees("h1", "You were right")
    typist.sees("h1", "Not this time")
    assert lessons()["noise"].steps[0].why in typist.text("main")
    assert typist.violations() == []

    teacher.keys(Keys.ENTER)  # The reveal has left her on Next step.
    latecomer.go(link)
    for student in students:
        student.sees(".where", "Step 2 of 3")
        student.click(".choices button")
    teacher.sees(".count", "3 of 3 answered")
    teacher.click(".reveal button")
    teacher.sees(".votes", "100% (3)")
    teacher.open("learn?lesson=noise&step=end")
    teacher.sees(".went", "1 of 2 were right")
    assert teacher.all(".went")[2].text == "This one was not revealed."
    assert teacher.violations() == []
    scanner.sees("h1", "of 2 right")
    assert scanner.violations() == []
    votes = [(row["step"], row["answer"], row["votes"]) for row in teacher.tally(code) if row["votes"] != "0"]
    assert votes[:2] == [("1", labels[0], "1"), ("1", labels[-1], "1")]
    assert [(step, count) for step, _, count in votes[2:]] == [("2", "3")]


def play_the_game(teacher, students):
    teacher.open("game?seed=771")
    teacher.sees(".answer", "Week 1")
    code = teacher.start_class()
    assert code.replace(" ", "") in teacher.scan(0.15)
    teacher.keys(Keys.ESCAPE)
    for student, cut in zip(students, (60, 10, 30), strict=True):
        student.sees(".answer", "Week 1")  # Nobody has to scan again.
        student.type("cut", cut)
        student.find("[data-action=month]").send_keys(Keys.ENTER * (1 if cut == 30 else 10))
    firm, lax, slow = students
    slow.sees(".answer", "After week 4")
    slow.driver.refresh()
    slow.sees(".answer", "After week 4")
    assert slow.value("cut") == "30"
    firm.sees(".class-note", "Your result is in")
    assert "rule" not in firm.text("main")
    assert firm.violations() == []
    teacher.sees(".count", "2 of 3 finished, 1 playing")
    assert teacher.violations() == []

    teacher.find(".reveal button").send_keys(Keys.ENTER)
    teacher.sees(".answer", "1 of 2 kept within the beds")
    teacher.sees(".key", "Ran out of beds")
    assert {"Plan's rule", "Doing nothing"} <= {trace["name"] for trace in teacher.plot("standings")["data"]}
    assert teacher.violations() == []
    lax.sees(".class-note", "a burden of 28.")
    assert lax.violations() == []
    slow.sees(".class-note", "before you finished")
    players = [(float(row["burden"]), int(row["deaths"])) for row in teacher.tally(code)[2:]]
    assert players == [(280 * cut, round(steered(771, [cut] * 40).deaths[-1])) for cut in (0.6, 0.1)]


def test_a_teacher_and_three_students_go_through_a_lesson_and_the_game(teacher, students):
    go_through_a_lesson(teacher, students)
    play_the_game(teacher, students)
    teacher.click(".class-bar button", "End class")
    offered = [each.text for each in teacher.all(".tallies button")]
    assert offered == ["Download: The game", "Download: Why noise matters"]
    assert teacher.violations() == []
    teacher.find(".ending .primary").click()
    students[0].sees("main", "This class has ended")
    teacher.sees(".start-class", "Start for a class")
    teacher.open("learn?lesson=noise")
    teacher.sees(".start-class", "Start for a class")


def test_an_exercise_keeps_its_text_as_text_behind_a_prefix(phones, cache_dir, tmp_path):
    answers = [["=1+1", 0.95], ["<img src=x onerror=alert(1)>", None]]
    step = lessons()["noise"].steps[0].model_dump() | {"question": "ماذا يحدث عندما يزيد $R_0$؟", "answers": answers}
    exercise = Exercise(format="epifan-exercise", version=1, title="<b>Week 3</b>", steps=[step])
    with running_server("--workers", "1", EPIFAN_CACHE_DIR=str(cache_dir), EPIFAN_URL_PREFIX="/epifan") as server:
        server.wait_until_ready()
        teacher, student = (Person(driver, server, tmp_path) for driver in phones[:2])
        student.resize(390, 740)
        teacher.open(f"learn?exercise={to_code(exercise)}")
        code = teacher.start_class()
        assert teacher.text(".invitation .address").endswith("/epifan/join")
        link = teacher.scan(0.15)
        teacher.keys(Keys.ENTER)
        student.go(link)
        student.sees(".where", "<b>Week 3</b>")
        assert (student.find("h1").get_attribute("dir"), student.text("h1 .maths")) == ("rtl", "R₀")
        student.click(".choices button", answers[1][0])
        teacher.sees(".count", "1 of 1 answered")
        rows = teacher.tally(code)
        assert [(row["answer"], row["votes"]) for row in rows] == [("'=1+1", "0"), (answers[1][0], "1")]
        assert rows[0]["question"] == "ماذا يحدث عندما يزيد R₀؟"
        for person in (teacher, student):
            assert (person.violations(), person.script_errors()) == ([], [])
            person.go("about:blank")


def test_a_prediction_is_marked_and_moves_the_chart(visitor):
    visitor.open("learn?lesson=fading&step=1")
    assert [node.get_attribute("data-key") for node in visitor.all("[data-key]")] == ["floor", "decay"]
    assert visitor.text(".verdict") == ""
    visitor.click(".answers button", "About as many")
    assert visitor.text(".verdict").startswith("No. Everyone. The typical share infected by the last day goes from 7%")
    assert visitor.query() == {"lesson": "fading", "step": "1"}
    visitor.driver.refresh()
    visitor.until(lambda: visitor.all(".answered"))
    assert (visitor.value("floor"), visitor.all(".notice")) == ("10", [])


def test_an_answered_step_is_shared_unanswered_and_old_links_still_open(teacher):
    question = f"{teacher.server.url}learn?lesson=noise&step=1"
    teacher.open(question)
    teacher.click(".answers button")
    teacher.until(lambda: teacher.value("volatility") == "0.4")
    verdict = teacher.text(".verdict")
    teacher.run("navigator.clipboard.writeText = async (text) => { window.copied = text }")
    teacher.menu("Share", "copy")
    teacher.menu("Share", "code")
    teacher.until(lambda: teacher.run("return document.querySelector('dialog img')?.naturalWidth"))
    assert [teacher.run("return window.copied"), teacher.scan(), teacher.driver.current_url] == [question] * 3
    teacher.driver.refresh()
    teacher.sees(".verdict", verdict)
    teacher.until(lambda: teacher.value("volatility") == "0.4")

    teacher.open(f"{question}&answer=1&v=1&volatility=0.4&pin.volatility=0.1")
    assert (teacher.text(".verdict"), teacher.value("volatility")) == (verdict, "0.4")
    teacher.until(lambda: teacher.driver.current_url == question)
    teacher.open("learn")
    teacher.open(question)
    assert (teacher.text(".verdict"), teacher.value("volatility")) == ("", "0.1")


def test_the_cut_box_shows_an_error_only_while_its_value_is_wrong(teacher):
    teacher.open("game?seed=771")
    teacher.sees(".answer", "Week 1")
    for mend in (
        lambda: teacher.type("cut", "20.0 %"),
        lambda: teacher.press("cut", Keys.HOME),
        lambda: teacher.click("[data-action=again]"),
    ):
        teacher.type("cut", 99)
        teacher.click("[data-action=week]")
        assert "whole number from 0" in teacher.text("[data-key=cut] .error")
        mend()
        assert teacher.text("[data-key=cut] .error") == ""
    teacher.type("cut", "20,0")
    teacher.click("[data-action=week]")
    teacher.until(lambda: teacher.driver.current_url.endswith("cuts=20"))
