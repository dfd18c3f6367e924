"""Nothing on screen is stale or hides a difference, and nothing that was entered is lost."""

import pytest

from service.scenarios.figures.named_diseases import NAMED_DISEASES
from tests.browser.test_forecast import ROWS


def go(visitor, menu, view):
    visitor.click(".top summary", menu)
    visitor.find(f".top a[href$='/{view}']").click()
    visitor.until(lambda: visitor.all(f".page.{view}[aria-busy=false]"))
    visitor.settle()


def test_kept_scenarios_show_the_assumptions_in_which_they_differ(visitor):
    visitor.open("outbreak?compare=assumptions")
    visitor.click("[data-action=pin]")
    visitor.type("r0", 2.5)
    assert "Each case infects (2 / 2.5)" in visitor.text(".settings.careful")
    assert "Each case infects 2 2.5" in [row.text for row in visitor.all("[data-table=comparison] .shaded")]
    visitor.click(".settings button")
    assert (visitor.text(".settings"), visitor.query()["pin.mean"]) == ("", "0.5")


def test_an_example_of_another_place_leaves_the_kept_options_behind_and_offers_them_back(visitor, lasting_toasts):
    visitor.open("outbreak?paths=256&ages=yes&pin.measures=Schools:10:50:90:school")
    visitor.preset("Pandemic influenza")
    assert (visitor.query()["ages"], visitor.query()["pin.measures"]) == ("yes", "Schools:10:50:90:school")
    visitor.preset("A school with one case")
    assert "fizzles out" in visitor.text(".answer")
    assert visitor.all(".stale, .kept li") == []
    visitor.click("#toast button", "Undo")
    assert len(visitor.all(".kept li")) == 1


def test_a_pin_shows_what_differs(visitor):
    visitor.open("spread")
    visitor.click("[data-action=pin]")
    visitor.type("volatility", 0.5)
    assert "Volatility 0.3 → 0.5" in visitor.text(".settings")


def test_printing_draws_the_charts_that_are_off_screen(visitor):
    visitor.open("outbreak")
    visitor.in_module("charts/charts.js", "module.IDLE_AFTER.free = 1e6")
    before = visitor.drawing("effective")
    visitor.type("r0", 4)
    assert visitor.drawing("effective") == before
    visitor.driver.execute_cdp_cmd("Page.printToPDF", {})
    assert visitor.drawing("effective") != before


def test_the_film_keeps_the_heat_map_and_moves_the_headline(visitor):
    visitor.open("sis?time=1")
    visitor.slow_the_clock()
    visitor.click("[data-action=play]")
    visitor.until(lambda: float(visitor.value("time")) > 1.5)
    week, answer = visitor.run(
        "return [arguments[0].value, arguments[1].textContent]",
        *map(visitor.find, ("[data-key=time] input", ".answer")),
    )
    assert answer.startswith(f"In week {week},")
    assert visitor.all("[data-chart=density] .hm image")
    visitor.click("[data-action=play]")
    assert visitor.all("[data-chart=density] .hm image")


def test_an_answered_lesson_is_still_answered_after_a_reload(visitor):
    visitor.open("learn?lesson=noise&step=1")
    visitor.click(".answers button", "It falls")
    verdict = visitor.text(".verdict")
    visitor.driver.refresh()
    assert visitor.until(lambda: visitor.all(".answered") and visitor.text(".verdict")) == verdict


def test_a_page_keeps_its_state_and_a_link_still_wins(visitor, lasting_toasts):
    visitor.open("outbreak")
    visitor.type("beds", 900)
    visitor.click("[data-action=pin]")
    query = visitor.query()
    go(visitor, "Explore", "risk")
    go(visitor, "Decide", "outbreak")
    assert visitor.query() == query
    visitor.open("outbreak?beds=77")
    assert (visitor.value("beds"), visitor.all(".kept li")) == ("77", [])
    visitor.click("#toast button", "Bring it back")
    assert visitor.query() == query


def test_an_upload_outlasts_a_visit_elsewhere_and_each_district_keeps_its_own(visitor, tmp_path):
    lines = [f"{day},{place},{n * k}" for day, n in ROWS for place, k in (("North", 1), ("South", 9))]
    (tmp_path / "districts.csv").write_text("\n".join(["date,district,cases", *lines]))
    visitor.open("forecast?sets=16")
    visitor.find("#case-file").send_keys(str(tmp_path / "districts.csv"))
    visitor.select("district", "North")
    visitor.type("population", "250 000")
    visitor.click("[data-action=pin]")
    answer = visitor.text(".answer")
    visitor.select("district", "South")
    assert (visitor.value("population"), visitor.text("[data-action=pin]")) == ("", "Pin")
    go(visitor, "Explore", "risk")
    go(visitor, "Decide", "forecast")
    visitor.select("district", "North")
    assert (visitor.value("population"), visitor.text(".answer")) == ("250,000", answer)


def test_a_disease_preset_leaves_the_place_alone(visitor):
    visitor.open("outbreak")
    visitor.type("population", "400,000")
    visitor.type("beds", 600)
    visitor.preset("Pandemic influenza")
    assert [visitor.value(key) for key in ("population", "beds", "r0")] == [
        "400,000",
        "600",
        f"{NAMED_DISEASES['influenza_pandemic'].r0.value:g}",
    ]


def test_fields_show_every_digit_and_say_for_life(visitor):
    visitor.open("outbreak?population=11900000")
    field = visitor.find("[data-key=population] input[type=text]")
    assert visitor.value("population") == "11,900,000"
    assert field.get_property("scrollWidth") <= field.get_property("clientWidth")
    assert visitor.value("immune_months") == "for life"
    visitor.type("population", "many")
    assert "from 1 to 10,000,000,000" in visitor.text("[data-key=population] .error")


def test_numbers_are_taken_as_people_type_them(visitor):
    visitor.open("outbreak?paths=100")
    for key, typed, stored in [
        ("population", "400 000", 400_000),
        ("population", "1.200.000", 1_200_000),
        ("beds", "1,500", 1500),
        ("stay", "1,5", 1.5),
        ("immune", "30%", 0.3),
    ]:
        visitor.type(key, typed)
        assert float(visitor.query()[key]) == pytest.approx(stored), typed


def test_with_a_calendar_measures_take_and_show_dates(visitor):
    visitor.open("outbreak?start_date=2027-01-01&measures=Masks:31::20")
    start = visitor.find("[aria-label='Start of measure 1']")
    assert start.get_property("value") == "2027-02-01"
    visitor.run("arguments[0].value = '2027-03-01'; arguments[0].dispatchEvent(new Event('change'))", start)
    visitor.settle()
    assert visitor.query()["measures"] == "Masks:59::20"
