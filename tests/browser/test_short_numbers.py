"""No field shows false precision, and none changes a value by showing it short."""

import re

import pytest
from selenium.webdriver import Keys

from service.views import VIEWS

# The controls are filled as a preset fills them, but without waiting for its result.
FIELDS_OF_EVERY_PRESET = """
const texts = () => [...page.root.querySelectorAll("input[inputmode=decimal], [role=slider]")]
  .map((input) => input.ariaValueText ?? input.value);
return [texts(), ...page.config.presets.map(({ values }) => (page.controls.set(values), texts()))].flat();
"""
QUICK = {"forecast": "sets=16", "endemic": "v=1", "plan": "paths=100&weeks=4"}


def with_false_precision(texts):
    decimals = [number for text in texts for number in re.findall(r"[\d,]*\.\d+", text)]
    return [number for number in decimals if len(re.sub(r"\D", "", number).lstrip("0")) > 5]


@pytest.mark.parametrize("view", VIEWS)
def test_no_preset_shows_false_precision(visitor, view):
    visitor.open(f"{view}?{QUICK.get(view, 'paths=64')}")
    texts = visitor.on_page(FIELDS_OF_EVERY_PRESET)
    assert len(texts) > 5 * len(VIEWS[view].presets)
    assert with_false_precision(texts) == []


def test_a_links_long_numbers_are_shown_short_and_kept_whole(visitor):
    third = "33.3333333333"
    keys = {
        "volatility": "0.0812345678",
        "measures": f"Masks:10.123456789:90:{third}",
        "immunity": f"{third},10,10,10",
        "day_costs": f"Masks:{third}",
    }
    visitor.open("outbreak?paths=64&ages=yes&" + "&".join(f"{name}={text}" for name, text in keys.items()))
    texts = visitor.run("return [...document.querySelectorAll('input[inputmode=decimal]')].map(({ value }) => value)")
    assert texts.count("33.33") == 3
    assert with_false_precision(texts) == []

    field = visitor.unfolded("[data-key=volatility] input[type=text]")
    assert field.get_property("title") == "Rounded from 0.0812345678"
    field.send_keys(Keys.ENTER, Keys.TAB)
    visitor.fill("[aria-label='End of measure 1']", 95)
    assert visitor.query().items() >= (keys | {"measures": f"Masks:10.123456789:95:{third}"}).items()

    visitor.type("volatility", "0.08123")  # The very digits that it shows.
    assert visitor.query()["volatility"] == "0.08123"
    visitor.type("volatility", "0.0712345678")
    assert visitor.value("volatility") == visitor.query()["volatility"] == "0.0712345678"
