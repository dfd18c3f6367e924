"""Outbreak and Plan."""

from selenium.webdriver import ActionChains


def test_everyday_terms_move_the_rates_behind_them(visitor):
    visitor.open("outbreak")
    visitor.type("r0", 3)
    visitor.type("infectious_days", 10)
    query = visitor.query()
    assert (visitor.value("r0"), round(float(query["mean"]), 9), "r0" in query) == ("3", 0.3, False)
    visitor.type("latent_days", 0)
    assert "Days latent must be" in visitor.text("[data-key=latent_days] .error")


def test_named_scenarios_are_kept_compared_edited_and_linked(visitor):
    visitor.open("outbreak?phi=none")
    visitor.type("name", "<i>2027</i>")
    visitor.click("[data-action=pin]")
    visitor.click(".add-menu summary")
    visitor.click("[data-kind=measure]")
    visitor.click("[data-action=pin]")
    visitor.fill("[type=text][aria-label='Reduction of measure 1']", 10)
    visitor.fill("[aria-label='End of measure 1']", "")
    visitor.open(visitor.driver.current_url)
    assert [cell.text for cell in visitor.all("[data-table=comparison] thead th")] == [
        "<i>2027</i>",
        "Distancing (1)",
        "Distancing (2)",
    ]
    assert "<i>2027</i>" in visitor.text("[data-chart=beds] .key")
    assert "fewer" in visitor.text(".comparison strong")
    visitor.click("[aria-label='Edit Distancing (1)']")
    assert visitor.query()["measures"] == "Distancing:84:140:30"  # from five weeks before the peak
    visitor.click("[aria-label='Remove <i>2027</i>']")
    assert (visitor.query()["pin.measures"], "pin2.name" in visitor.query()) == ("Distancing:84::10", False)


def test_a_long_plan_shows_progress_and_can_be_cancelled_and_finished(visitor):
    visitor.driver.get(visitor.server.url + "plan?paths=10000&seed=5")
    visitor.until(lambda: visitor.run("return document.querySelector('progress')?.value > 0"))
    visitor.click(".progress button", "Cancel")
    assert "rough result" in visitor.text(".progress")
    rough = visitor.plot("map")["data"][0]["z"]
    visitor.click(".progress button", "Finish it")
    assert not visitor.find(".progress").is_displayed()
    assert visitor.plot("map")["data"][0]["z"] != rough
    assert not visitor.run("return performance.getEntriesByType('resource').at(-1).name.includes('/show/')")


def test_a_cell_of_the_plan_opens_in_outbreak(visitor):
    visitor.open("plan?paths=256&duration=100&beds=900&phi=measures")
    ActionChains(visitor.driver).click(visitor.find("[data-chart=map] .nsewdrag")).perform()
    visitor.until(lambda: visitor.all(".page.outbreak[aria-busy=false]"))
    assert visitor.query().items() >= {"measures": "Masks:0::10,Planned measure:35:135:50", "beds": "900"}.items()
    assert not visitor.all(".notice")
