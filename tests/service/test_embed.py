"""An embed's address, and what the dialog says of it."""

import pytest

from components.page import PAGES
from pages.embed.address import charts_of
from service.runs import links
from service.runs.run import Run
from service.views import VIEWS

COUNTS = "first_date=2025-01-05&period=weekly#counts=" + ",".join(map(str, range(20, 50)))
# Addresses hold these names, so they may be added to and never changed.
CHARTS = {
    "spread": "infected sizes transmission",
    "risk": "chance curves published optimum",
    "drivers": "size driver pressure",
    "endemic": "map law",
    "sis": "density section statistic",
    "duration": "over paths durations mean clear laplace",
    "forecast": "cases when parts past effective cumulative beta",
    "outbreak": "beds sizes icu cases ages restricted deaths effective compartments",
    "plan": "map now",
}


def contents(client, view, query):
    return client.post(f"/_epifan/embed/contents/{view}", data=query).json


def offer(client, view, query="", origin="https://epifan.example.edu", moved=()):
    return client.post(f"/_epifan/embed/offer/{view}", json={"query": query, "origin": origin, "moved": moved}).json


def warnings(offered):
    return " ".join(each["text"] for each in offered["advice"] if each["warns"])


@pytest.mark.parametrize("view", VIEWS)
def test_every_preset_comes_back_whole_with_its_pins_and_three_sliders(client, view):
    assert set(CHARTS[view].split()) <= set(charts_of(PAGES[view]))
    assert not {"chart", "sliders"} & set(VIEWS[view].scenario.declared())
    for preset in VIEWS[view].presets:
        pins = {f"pin.{name}": value for pin in preset.pins[:1] for name, value in pin.items()}
        run = Run.parse(VIEWS[view], preset.values | pins)
        offered = offer(client, view, links.to_query(run))
        opened = contents(client, view, f"sliders={','.join(offered['suggested'])}&{offered['query']}")
        assert opened["ignored"] == []
        assert len(opened["sliders"]) == 3
        assert opened["values"].items() >= run.values().items(), preset.label


def test_the_sliders_that_she_moved_are_suggested_first(client):
    offered = offer(client, "outbreak", "measures=Masks:0::10,:20:40:50", moved=["seed", "stay", "measures"])
    assert offered["suggested"] == ["stay", "measures.1", "measures.2"]
    assert {"Masks: reduction", "Measure 2: reduction"} <= {each["label"] for each in offered["sliders"]}


def test_a_bad_view_chart_slider_or_key_is_named_with_the_way_out(client):
    unknown = client.get("/embed/<b>sprad")
    assert unknown.status_code == 404
    assert "“&lt;b&gt;sprad” is not a view. The views are spread" in unknown.text
    assert contents(client, "spread", "chart=comparison") == {
        "key": "chart",
        "error": "There is no chart “comparison” here. Set chart to one of infected, sizes, transmission.",
    }
    opened = contents(client, "spread", "sliders=mean,seed,mean,decay,speed,onset&volatility=-1")
    assert [slider["name"] for slider in opened["sliders"]] == ["mean", "decay", "speed"]
    bad_key, bad_slider, too_many = opened["ignored"]
    assert bad_key.startswith("Ignored “volatility”")
    assert bad_slider.startswith("Ignored “seed”: This scenario has no such slider. Set sliders to some of decay, ")
    assert too_many.startswith("Ignored “onset”: An embed has at most 3 sliders.")
    assert client.post("/_epifan/embed/offer/spread", data="[]").status_code == 400


@pytest.mark.parametrize(
    ("origin", "words"),
    [
        ("http://127.0.0.1:8050", "only on this computer"),
        ("http://localhost:8050", "only on this computer"),
        ("http://[::1]:8050", "only on this computer"),
        ("http://192.168.1.20:8050", "only on your own network"),
        ("http://laptop.local", "only on your own network"),
        ("http://epifan.example.edu", "not served by https"),
    ],
)
def test_an_address_that_readers_cannot_open_is_warned_of(client, origin, words):
    """The origin is only read as text. Nothing is asked of it."""
    assert words in warnings(offer(client, "spread", origin=origin))


@pytest.mark.parametrize(
    ("setting", "words", "warns"),
    [
        ("", "no other site", True),
        ("*", "any website", False),
        ("https://a.example,https://b.example", "https://a.example, https://b.example", False),
    ],
)
def test_it_says_which_sites_are_allowed_and_by_which_setting(client, monkeypatch, setting, words, warns):
    monkeypatch.setenv("EPIFAN_EMBED_ORIGINS", setting)
    (advice,) = offer(client, "spread")["advice"]
    assert words in advice["text"]
    assert "EPIFAN_EMBED_ORIGINS" in advice["text"]
    assert advice["warns"] == warns


def test_her_counts_are_warned_of_and_her_notes_stay_behind(client):
    offered = offer(client, "forecast", COUNTS)
    assert "publishes your own counts" in warnings(offered)
    assert "#counts=20,21" in offered["query"]
    assert contents(client, "forecast", offered["query"])["values"]["counts"].startswith("20,21")
    assert "counts" not in warnings(offer(client, "forecast"))
    assert "secret" not in offer(client, "outbreak", "title=secret&notes=secret&pin.beds=900")["query"]
