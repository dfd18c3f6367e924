"""What the browser remembers never beats a file, and a hub's file lacks no place unasked. The counts are simulated."""

import csv

from tests.browser.test_forecast import upload
from tests.service.test_hub_files import REFERENCE, SATURDAYS, assert_flusight_accepts, file_of, without_a_last_row

COUNTS = [100 + 9 * week + 17 * (week % 3) for week in range(len(SATURDAYS))]


def north(**more):
    """Each of `more` is a further column, with its one value."""
    yield ",".join(["week ending", "district", "admissions", *more])
    for day, count in zip(SATURDAYS, COUNTS, strict=True):
        yield ",".join(map(str, [day, "North", count, *more.values()]))


def marks(visitor, within):
    return [mark.get_property("textContent") for mark in visitor.all(f"{within} .remembered")]


def is_open(visitor):
    return visitor.find(".understood").get_property("open")


def test_a_remembered_population_or_code_only_fills_a_gap_and_can_be_forgotten(visitor, tmp_path):
    visitor.open("forecast")
    upload(visitor, tmp_path / "first.csv", north())
    visitor.type("population", 30_000)
    visitor.type("location", "99")
    assert marks(visitor, ".panel") == []

    upload(visitor, tmp_path / "own.csv", north(population=5_000_000, location="36"))
    assert (visitor.value("population"), visitor.value("location")) == ("5,000,000", "36")
    assert marks(visitor, ".panel") == []

    upload(visitor, tmp_path / "next.csv", north())
    assert (visitor.value("population"), visitor.value("location")) == ("30,000", "99")
    assert marks(visitor, ".panel") == ["Remembered for North, and not from this file. Forget"] * 2
    visitor.click("[data-key=population] .remembered button")
    assert visitor.value("population") == ""
    assert marks(visitor, "[data-key=population]") == []

    visitor.click("[data-action=remembered]")
    assert [row.text for row in visitor.all("dialog li span")] == ["North: 99"]
    visitor.click("dialog button", "Forget all of it")
    assert visitor.value("location") == ""
    assert "North" not in visitor.run("return JSON.stringify(localStorage)")


def test_a_population_typed_for_this_file_holds_until_the_next_file(visitor, tmp_path):
    visitor.open("forecast")
    upload(visitor, tmp_path / "own.csv", north(population=5_000_000))
    visitor.type("population", 30_000)
    visitor.select("What is counted", "Cases")
    visitor.open("forecast")
    visitor.until(lambda: "own.csv" in visitor.text(".understood summary"))
    assert visitor.value("population") == "30,000"
    upload(visitor, tmp_path / "again.csv", north(population=5_000_000))
    assert visitor.value("population") == "5,000,000"


def test_answers_for_outbreak_are_marked_and_do_not_pass_to_a_place_of_another_size(visitor, tmp_path):
    def ask_again(name, population):
        visitor.run("sessionStorage.clear()")
        visitor.open("forecast")
        upload(visitor, tmp_path / name, north(population=population))
        visitor.click(".links a")
        return visitor.find("dialog [name=beds]").get_property("value")

    visitor.open("forecast")
    assert ask_again("first.csv", 400_000) == ""
    visitor.find("dialog [name=beds]").send_keys("120")
    visitor.find("dialog .go").click()
    visitor.until(lambda: visitor.all(".page.outbreak[aria-busy=false]"))
    assert ask_again("larger.csv", 5_000_000) == ""
    visitor.find("dialog [name=beds]").send_keys("900")
    visitor.find("dialog .go").click()
    visitor.until(lambda: visitor.all(".page.outbreak[aria-busy=false]"))
    assert ask_again("same.csv", 400_000) == "120"
    assert visitor.text("dialog label:has([name=beds]) small") == "remembered"
    visitor.click("dialog .remembered button")
    visitor.until(lambda: len(visitor.all("dialog")) == 1)
    assert visitor.find("dialog [name=beds]").get_property("value") == ""
    assert "400000" not in visitor.run("return JSON.stringify(localStorage)")

    visitor.click("dialog button", "Cancel")
    visitor.click("[data-action=remembered]")
    assert [row.text for row in visitor.all("dialog li span")] == ["North, from admissions: 5,000,000 people, 900 beds"]
    visitor.find(".all-remembered > button").click()
    visitor.until(lambda: visitor.driver.current_url.endswith("/start"))
    assert "North" not in visitor.run("return JSON.stringify([localStorage, sessionStorage])")


def test_a_layout_is_shown_until_it_is_confirmed_and_again_when_it_reads_otherwise(visitor, tmp_path):
    def lines(values):
        return ["week ending,value", *(f"{day},{value}" for day, value in zip(SATURDAYS, values, strict=True))]

    visitor.open("forecast")
    upload(visitor, tmp_path / "first.csv", lines(COUNTS))
    assert f"Highest {max(COUNTS)}" in visitor.text(".as-read")
    assert "cases" in visitor.text(".understood .guessed")
    upload(visitor, tmp_path / "second.csv", lines(COUNTS))
    assert is_open(visitor)
    visitor.choose("counts_are", "Admissions")
    visitor.until(lambda: visitor.text(".understood summary").startswith("Weekly admissions"))
    visitor.select("Counts are", "New in each period")
    visitor.click(".understood button", "Looks right")

    upload(visitor, tmp_path / "third.csv", lines(COUNTS))
    assert not is_open(visitor)
    assert visitor.text(".understood summary").endswith("third.csv, with remembered choices")
    assert "admissions" in visitor.text(".answer")

    upload(visitor, tmp_path / "shares.csv", lines([count / 10_000 for count in COUNTS]))
    assert is_open(visitor)


def test_a_hubs_file_leaves_a_place_out_only_when_told_to(visitor, tmp_path):
    visitor.open("forecast")
    upload(visitor, tmp_path / "states.csv", file_of(change=without_a_last_row).splitlines())
    visitor.choose("convention", "FluSight")
    visitor.type("hub_model", "Team-fan")
    visitor.until(lambda: visitor.text(".overview .headline").startswith("Of 3 places"))
    visitor.menu("Export", "hubverse")
    assert visitor.until(lambda: visitor.all(".left-out li"))[0].text.startswith("South, Lower: Its counts end on")
    assert not list(tmp_path.glob("*-fan.csv"))
    visitor.click(".left-out button", "Save it without this place")
    with visitor.downloaded(f"{REFERENCE}-Team-fan.csv").open() as file:
        rows = list(csv.DictReader(file))
    assert_flusight_accepts(rows)
    assert {row["location"] for row in rows} == {"01", "04"}
    assert f"Saved {REFERENCE}-Team-fan.csv: “wk inc flu hosp” for 2 places." in visitor.text("#toast")
