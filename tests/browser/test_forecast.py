from datetime import date, timedelta

from selenium.webdriver.support.select import Select

ROWS = [(date(2026, 1, 1) + timedelta(day), 100 + 5 * day + 20 * (day % 3)) for day in range(60)]


def test_a_file_is_asked_about_forecast_linked_and_carried_to_outbreak(visitor, tmp_path):
    lines = [f"{day:%d.%m.%Y};{place};{n * k};1" for day, n in ROWS for place, k in (("Nord", 1), ("<b>Süd</b>", 3))]
    (tmp_path / "lage.csv").write_text("\n".join(["Datum;Ort;Fälle;Tote", *lines]), encoding="cp1252")
    visitor.open("forecast")
    assert "simulated outbreak" in visitor.text(".answer")
    visitor.find("#case-file").send_keys(str(tmp_path / "lage.csv"))
    Select(visitor.until(lambda: visitor.all("select.open"))[0]).select_by_visible_text("<b>Süd</b>")
    visitor.until(lambda: "Cases will probably rise" in visitor.text(".answer"))
    assert Select(visitor.find("select[aria-label=Cases]")).first_selected_option.text == "Fälle"
    visitor.type("held_back", 14)
    visitor.preset("What if transmission fell 30%?")
    answer = visitor.text(".answer")
    assert "counts" not in visitor.query()
    link = visitor.driver.current_url
    assert "#counts=300,375," in link
    visitor.open("spread")
    visitor.open(link)
    assert (visitor.text(".answer"), visitor.value("held_back")) == (answer, "14")
    assert "Later" in visitor.text("[data-chart=cases] .key")
    visitor.menu("Export", "hubverse")
    assert "2026-02-15,wk inc case,1" in visitor.downloaded("epifan-forecast-hubverse.csv").read_text()
    visitor.find(".links a").click()
    visitor.until(lambda: visitor.all(".page.outbreak[aria-busy=false]"))
    assert visitor.query().items() >= {"start_date": "2026-02-15", "measures": "What if:0:340:30"}.items()


def test_pasted_cells_are_forecast_and_backtested(visitor):
    visitor.open("forecast")
    visitor.click(".upload summary", "Paste cells")
    visitor.find(".upload textarea").send_keys("\n".join(str(n) for _, n in ROWS))
    visitor.until(lambda: "Pasted cells" in visitor.text(".sketch"))
    visitor.choose("backtest", "12 weeks")
    assert "4 past forecasts scored" in visitor.text("[data-table=backtest]")
