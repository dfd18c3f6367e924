"""A teacher's own answers, from the editor to a student."""

import json

from selenium.webdriver.support.select import Select

ARABIC = "يرتفع كثيرًا!"
FORM = ".halves > section:first-child"
DRAFT = ".halves > section:last-child"


def right_answers(visitor, part):
    rows = visitor.all(f"{part} .own-answers [role=group]")
    return [number for number, row in enumerate(rows, 1) if "✓ Right" in row.text]


def end_answer(visitor, part, number, words):
    Select(visitor.find(f"{part} [aria-label='Where answer {number} ends']")).select_by_visible_text(words)


def test_she_words_the_answers_and_the_engine_marks_them(visitor):
    visitor.open("spread?paths=256")
    visitor.menu("Learn", "exercise")
    visitor.select("The control that changes", "Strength")
    visitor.fill("[aria-label='Its new value']", "0.02")
    visitor.click(".own-answers summary")
    visitor.until(lambda: right_answers(visitor, FORM) == [3])
    visitor.click(".own-answers button", "Add an answer")
    visitor.click(".editor button", "Add this step")
    assert visitor.text(".editor .verdict") == "Answer 4 has no words. Write it, or remove it."
    visitor.fill("[aria-label='Words of answer 4']", ARABIC)
    assert visitor.find("[aria-label='Words of answer 4']").value_of_css_property("direction") == "rtl"
    visitor.click("[aria-label='Remove answer 1']")
    visitor.fill("[aria-label='Words of answer 1']", "<b>No worse</b>")
    # About 28% are infected before the change, and nearly all after it.
    visitor.until(lambda: right_answers(visitor, FORM) == [3])
    assert visitor.violations() == []
    visitor.click(".editor button", "Add this step")
    visitor.until(lambda: visitor.all(f"{DRAFT} li"))

    visitor.open("spread?paths=256")
    visitor.menu("Learn", "exercise")
    visitor.click(f"{DRAFT} li summary")
    visitor.until(lambda: right_answers(visitor, DRAFT) == [3])
    visitor.fill(f"{DRAFT} textarea", "Read this.")
    end_answer(visitor, DRAFT, 2, "half of what it was")
    visitor.click(".editor button", "Save file")
    assert "In step 1: Answer 2 could never be right." in visitor.text(DRAFT)
    end_answer(visitor, DRAFT, 2, "10 times what it was")
    visitor.until(lambda: right_answers(visitor, DRAFT) == [2])
    visitor.click(".editor button", "Save file")
    (step,) = json.loads(visitor.downloaded("An-exercise.exercise.json").read_bytes())["steps"]
    assert step["answers"] == [["<b>No worse</b>", 1.05], ["It rises", 10], [ARABIC, None]]

    visitor.click(".editor button", "Copy link")
    visitor.open(visitor.until(lambda: visitor.all(".editor [readonly]"))[0].get_property("value"))
    assert [each.text for each in visitor.all(".answers button")] == ["<b>No worse</b>", "It rises", ARABIC]
    visitor.click(".answers button", "It rises")
    assert visitor.text(".verdict").startswith("Right.")


def test_an_exercise_that_is_begun_in_a_lesson_starts_from_its_scenario(visitor):
    visitor.open("learn?lesson=growth")
    visitor.click(".top summary", "Learn")
    visitor.find(".top [data-action=exercise]").click()
    visitor.until(lambda: visitor.all(".editor select"))
    assert visitor.value("population") == "300"
    chosen = [Select(menu).first_selected_option.text for menu in visitor.all(f"{FORM} > label > select")]
    assert chosen == ["the number in the crowd who catch it", "300 simulated people"]
