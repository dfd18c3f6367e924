"""Over every preset and corners of the sliders: the text reads well, and headline, tiles and tables agree."""

import random
import re

import pytest

from service.views import VIEWS
from service.views.outbreak.presets import INFLUENZA

pytestmark = pytest.mark.usefixtures("no_second_start")
CORNERS = 12
FAULTS = {
    "a plural after 1": r"(?<![\d.,\-] )(?<![\d.,])(?<!to )1 (deaths|points|days|beds|cases|infections|people|weeks)\b",
    "a bound in words and in signs": r"(over|under|than|about|between|and|to) [<>]",
    "a range with equal ends": r"(?<![\d.,])(\d[\d.,]*%?)(?: days?)? (?:to|and) \1(?![\d,]|\.\d)",
    "a month in lower case": r"\d (jan|feb|mar|apr|jun|jul|aug|sep|oct|nov|dec)\b",
    "a formula as text": r"\^",
    "a number as a program writes it": r"\de[-+]\d|\b(nan|inf|None(?! works))\b|(?<!\w)-\d|−0(?![.\d])",
    "a bad case that is the typical one": r"[Tt]ypically (\d[\d.,]*) .*more than \1(?![\d,]|\.\d)",
}


def corners(view):
    """Each preset; then each slider at one of its ends or left alone, and any of each choice."""
    keys, rng = VIEWS[view].scenario, random.Random(view)
    cheap = {name: few for name, few in (("paths", 200), ("sets", 16)) if name in keys.declared()}
    yield from ((preset.values | cheap, {}) for preset in VIEWS[view].presets)
    before = keys.parse(cheap).model_dump()
    for _ in range(CORNERS):
        values = dict(before)
        for name, key in keys.declared().items():
            if name not in ("backtest", "held_back", "unit", *cheap) and (key.options or key.slider):
                ends = [option for option, _ in key.options] or [*key.slider[:2], before[name], before[name]]
                values[name] = rng.choice(ends)
        yield values, before


def display_of(client, view, values, before=None):
    reply = client.post(f"/_epifan/show/{view}", json={"values": values, "before": before or {}, "draft": True})
    assert reply.status_code == 200, reply.text
    return reply.json["display"]


def texts(display):
    yield display["answer"]
    for tile in display["tiles"]:
        yield from tile.values()
    for part in (*display["charts"].values(), *display["tables"].values()):
        yield from (part["title"], part["summary"])
    for table in display["tables"].values():
        yield from (line for row in table["rows"][table["shaded"] :] for cell in row for line in cell.split("\n"))
    yield from (text for fact in display["facts"] for text in fact)


def said(tile, display):
    return tile["value"].replace("<", "under ").replace(">", "over ").lower() in display["answer"].lower()


def row(display, table, heading):
    return next(cells[1:] for cells in display["tables"][table]["rows"] if cells[0].startswith(heading))


def spread_agrees(display):
    typical, bad = (float(re.sub("[<>%]", "", tile["value"])) for tile in display["tiles"][:2])
    assert typical <= bad or display["tiles"][1]["value"] == ">99.9%"
    if found := re.match(r"Typically ([\d,]+) in ([\d,]+) ", display["answer"]):
        people, crowd = (float(each.replace(",", "")) for each in found.groups())
        assert 100 * people / crowd == pytest.approx(typical, abs=max(60 / crowd, 0.06 * typical))


def risk_agrees(display):
    assert said(display["tiles"][0], display) or "from the start" in display["answer"]
    if any(cells[0] == "Exact" for cells in display["tables"]["methods"]["rows"]):
        assert row(display, "methods", "Exact") == [display["tiles"][0]["value"]]


def drivers_agrees(display):
    for tile, cell in zip(display["tiles"][:2], row(display, "sizes", "1 in 100"), strict=False):
        assert cell.startswith(tile["value"])


def endemic_agrees(display):
    if display["answer"].startswith("Yes"):
        assert not display["tiles"][0]["value"].startswith("−")
    elif "renew" not in display["answer"] and "for life" not in display["answer"]:
        assert not display["tiles"][0]["value"].startswith("+")


def sis_agrees(display):
    if "it persists, with" in display["answer"]:
        assert said(display["tiles"][1], display)


def duration_agrees(display):
    assert said(display["tiles"][0], display)
    assert "nobody is left to catch it" in display["answer"]


def outbreak_agrees(display):
    assert said(display["tiles"][0], display)
    headings = {
        "Beds run out": "Chance that beds",
        "Intensive care runs out": "Chance that intensive care",
        "Fizzles out": "Fizzles out",
        "Infections, if it takes off": "Infections",
        "Typical peak, in beds": "Peak beds",
        "That peak comes": "The peak comes",
    }
    assert len(display["tiles"]) == 3
    for tile in display["tiles"]:
        assert row(display, "comparison", headings[tile["label"]])[-1].split("\n")[0] == tile["value"]
    assert f" {row(display, 'comparison', 'Deaths')[-1].splitlines()[0]} death" in display["answer"]


def plan_agrees(display):
    if display["tiles"][0]["label"] == "Act at":
        assert (f"pass {display['tiles'][0]['value'].split()[0]}," in display["answer"]) == (
            "strategies" in display["tables"]
        )
        return
    if "delay" not in display["tables"]:
        assert (display["tiles"][0]["value"], display["tiles"][1]["value"]) == ("0%", "No need")
        return
    cuts = [cells[1] for cells in display["tables"]["delay"]["rows"] if cells[1] != "None works"]
    assert display["tiles"][0]["value"] == (cuts[0] if cuts else "None works")
    assert (display["tiles"][1]["value"] == "None works") == (not cuts)
    assert said(display["tiles"][0], display) or display["answer"].startswith("No ")


def forecast_agrees(display):
    found = re.search(r"probably (rise|fall), from ([\d,]+) in the last.* about ([\d,]+) in", display["answer"])
    if found:
        seen, ahead = (float(each.replace(",", "")) for each in found.groups()[1:])
        assert (ahead > seen) == (found[1] == "rise")


@pytest.mark.parametrize("view", VIEWS)
def test_a_page_reads_well_and_agrees_with_itself(client, view):
    for values, before in corners(view):
        display = display_of(client, view, values, before)
        faults = [(name, text) for text in texts(display) for name, form in FAULTS.items() if re.search(form, text)]
        assert faults == [], values
        globals()[f"{view}_agrees"](display)


@pytest.mark.parametrize(
    "text",
    ["1 deaths", "over >99.9%", "± 1 points", "between 99.90% and >99.9%", "Typically 2 or more than 2", "31 jan"],
)
def test_the_patterns_catch_what_they_are_for(text):
    assert any(re.search(form, text) for form in FAULTS.values())


def test_a_plan_that_works_only_if_begun_later_says_so(client):
    place = {"population": 400_000, "beds": 600, "infected": 200 / 400_000, "duration": 42, "risk": 0.07}
    body = {"values": INFLUENZA | place, "before": {}}
    display = client.post("/_epifan/show/plan", json=body).json["display"]
    plan_agrees(display)
    assert "Begun on day" in display["answer"]


def test_the_default_plan_says_how_long_it_lasts_and_what_comes_after(client):
    answer = display_of(client, "plan", {})["answer"]
    assert "all 240 days" in answer
    assert "only puts the wave off" in answer
