"""A file of rates on the Forecast page."""

from datetime import date, timedelta

from selenium.webdriver.support.select import Select

ROWS = [f"{date(2026, 1, 3) + timedelta(7 * week)},{2.35 + week % 4 + week / 10:.2f}" for week in range(20)]


def upload(visitor, path, header):
    path.write_text("\n".join([header, *ROWS]))
    visitor.open("forecast")
    visitor.find("#case-file").send_keys(str(path))
    visitor.until(lambda: path.name in visitor.text(".understood summary"))
    visitor.settle()


def test_an_open_unit_is_asked_for(visitor, tmp_path):
    upload(visitor, tmp_path / "rates.csv", "date,rate")
    assert not visitor.find(".answer").is_displayed()
    offered = [option.text for option in Select(visitor.find(".understood select.open")).options]
    assert offered == ["Choose…", "Counts", "Per 100,000", "Per 1,000", "Percent"]
    Select(visitor.find(".understood select.open")).select_by_visible_text("Per 100,000")
    visitor.until(lambda: visitor.text(".understood summary").startswith("Weekly cases per 100,000, weeks ending"))


def test_a_guessed_unit_is_warned_of_until_it_is_approved(visitor, tmp_path):
    upload(visitor, tmp_path / "visits.csv", "date,% of visits")
    assert Select(visitor.find(".understood select[aria-label=Unit]")).first_selected_option.text == "Percent"
    visitor.until(lambda: "is read as a percentage" in visitor.text(".page"))
    visitor.click(".understood .done")
    visitor.until(lambda: "is read as a percentage" not in visitor.text(".page"))
