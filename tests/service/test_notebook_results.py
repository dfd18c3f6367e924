"""What `epifan.run` and `epifan.forecast` return: a dict, with tables, charts and a display."""

import copy
import json
import pickle
import re
import sys
from dataclasses import replace
from functools import cache
from html.parser import HTMLParser
from io import StringIO

import numpy as np
import pandas as pd
import pytest

import epifan
from benchmarks.harness import ROOT
from components.charts.figures import packed
from service.views import VIEWS

DISTRICTS = ROOT / "docs" / "examples" / "simulated-districts.csv"
FEW = {"paths": 100}
# Between them, they have every series of every view.
RUNS = {
    "spread": ("spread", FEW | {"pin.decay": 0.2}),
    "risk": ("risk", FEW),
    "drivers": ("drivers", FEW | {"preset": "All three kinds of noise"}),
    "endemic": ("endemic", {}),
    "sis": ("sis", FEW | {"overlay": "all"}),
    "duration": ("duration", FEW),
    "options": (
        "outbreak",
        FEW
        | {"disease": "covid_2020", "horizon": 90, "start_date": "2026-03-01", "compartments": "yes"}
        | {"triggers": "Brake:beds:450:360:70", "vary": "stay:4:9", "pin.r0": 2, "pin2.r0": 4},
    ),
    "people": ("outbreak", FEW | {"preset": "A care home"}),
    "continued": (
        "outbreak",
        FEW | {"counts": "40,55,70,90", "period": "weekly", "first_date": "2026-01-04", "horizon": 73},
    ),
    "plan": ("plan", FEW | {"horizon": 120, "duration": 120}),
    "rule": ("plan", FEW | {"strategy": "triggered", "horizon": 150}),
    "forecast": (
        "forecast",
        {"counts": "9,12,14,19,22,30,35,47,55,70", "period": "weekly", "first_date": "2026-01-04", "sets": 16}
        | {"model": "pooled", "days": 45, "backtest": 12, "published": "yes", "level": 50, "reduction": 0.2}
        | {"arrived": "50, 80"},
    ),
}


@cache
def result_of(name):
    view, keys = RUNS[name]
    return epifan.run(view, **keys)


@pytest.fixture(scope="module")
def districts(tmp_path_factory):
    """One of its places has a name that is markup, and one has too few weeks for a forecast."""
    path = tmp_path_factory.mktemp("files") / "districts.csv"
    text = DISTRICTS.read_text().replace("Hillcrest", "<b>$1 or $2</b>")
    path.write_text(text + "2026-12-12,Newtown,5000,3\n")
    return epifan.forecast(path, by="district", sets=16)


def test_it_is_still_a_dict():
    result = result_of("spread")
    plain = {**result, "series": dict(result["series"])}
    assert (result == plain, plain == result, list(result)) == (True, True, [*plain])
    assert json.dumps(result, default=np.ndarray.tolist) == json.dumps(plain, default=np.ndarray.tolist)
    assert type(result)(result.items()) == result
    for shallow in (result.copy(), copy.copy(result)):
        assert (shallow is result, shallow["series"] is result["series"]) == (False, True)
    assert b"epifan" not in pickle.dumps(dict(result))
    assert b"service" not in pickle.dumps(result)


@pytest.mark.parametrize("duplicate", [copy.deepcopy, copy.copy, lambda result: pickle.loads(pickle.dumps(result))])
def test_a_copy_has_the_same_numbers_tables_and_display(duplicate):
    result = result_of("spread")
    made = duplicate(result)
    np.testing.assert_equal(dict(made), dict(result))
    pd.testing.assert_frame_equal(made.table(), result.table())
    assert repr(made) == repr(result)


def test_it_is_shown_as_it_was_run_whatever_is_edited():
    result = epifan.run("spread", **RUNS["spread"][1])
    result["scenario"]["decay"] = 0.9
    assert repr(result) == repr(result_of("spread"))
    del result["series"]
    assert (repr(result), result._repr_html_()) == (repr(dict(result)), None)


def test_pandas_on_all_the_series_names_the_way_to_tables():
    series = result_of("spread")["series"]
    with pytest.raises(ValueError, match=r"result\.table\(\)"):
        pd.DataFrame(series)
    assert pd.DataFrame(series, columns=["time", "phi"])["phi"].tolist() == series["phi"].tolist()
    trimmed = type(series)({name: series[name] for name in ("time", "phi")})
    assert pd.DataFrame(trimmed).shape == (len(series["time"]), 2)


def test_the_runs_here_have_every_declared_series():
    for view in VIEWS.values():
        found = {series for name, (of, _) in RUNS.items() if of == view.name for series in result_of(name)["series"]}
        assert found >= view.fields.named("series").keys()


@pytest.mark.parametrize("name", RUNS)
def test_every_number_is_in_a_table(name):
    result = result_of(name)
    *tables, _summary = result.tables().values()
    for field, values in result["series"].items():
        scenario, column = re.fullmatch(r"(?:(pinned\d?)_)?(.*)", field).groups(default="current")
        own = [each for each in tables if column in each or column.endswith("_edges")]
        own = [each[each.scenario == scenario] if "scenario" in each else each for each in own]
        if column.endswith("_edges"):
            assert any(
                np.array_equal([*each.bin_from, each.bin_to.iloc[-1]], values) for each in own if "bin_to" in each
            )
            continue
        found = [each[column].to_numpy() for each in own]
        if len(found[0]) > values.size and not np.isnan(found[0][-1]):  # An axis of a table of two dimensions repeats.
            assert set(found[0]) == set(values), field
        else:
            np.testing.assert_array_equal(found[0][: values.size], values.ravel(), field)
            assert np.isnan(found[0][values.size :]).all(), field


def test_each_point_of_a_map_stands_by_its_own_coordinates():
    result = result_of("plan")
    series = result["series"]
    chances = result.table("chance").pivot(index="reduction", columns="start", values="chance")
    np.testing.assert_array_equal(chances.loc[series["reduction"], series["start"]], series["chance"])


def test_series_that_stop_short_stand_at_the_right_dates():
    result = result_of("forecast")
    cutoff = pd.Timestamp("2026-01-04") + pd.Timedelta(weeks=9)
    days = result.table("time").dropna(subset="fitted_q50")
    assert days.date.iloc[-1] == cutoff
    weeks = result.table()
    assert weeks.date.tolist() == [cutoff + pd.Timedelta(days=day) for day in (7, 14, 21, 28, 35, 42, 45)]
    medians = result.table("weekly_quantiles").query("quantile_levels == 0.5")
    assert medians.weekly_quantiles.dropna().tolist() == weeks.weekly_q50[:6].tolist()
    assert result_of("continued").table().date[0] == pd.Timestamp("2026-01-25")


def test_pins_are_rows_and_words_label_what_has_no_numbers():
    result = result_of("options")
    summary = result.table("summary").set_index("scenario")
    assert summary.r0[["pinned", "pinned2"]].tolist() == pytest.approx([2, 4])
    assert summary.deaths_q50["current"] == result["summary"]["deaths_q50"]
    assert result.table("age_share").age_group[:4].tolist() == ["0–4", "5–19", "20–64", "65+"]
    varied = result.table("varied_peak_beds").query("scenario == 'current'")
    assert varied[["input", "end"]].to_numpy().tolist() == [["stay", "low"], ["stay", "high"]]
    assert varied.varied_peak_beds.is_monotonic_increasing
    assert result.table().attrs["units"]["beds_q50"] == "share of population"


def test_places_are_rows_and_agree_with_the_csv(districts):
    weekly = epifan.forecast(DISTRICTS, where={"district": "Riverside"}, sets=16, format="weeks")
    expected = pd.read_csv(StringIO(weekly))
    weeks = districts.table().query("place == 'Riverside'")
    assert weeks.date.dt.strftime("%F").tolist() == expected.date.tolist()
    assert weeks.weekly_q95.tolist() == expected.high_90.tolist()
    assert districts.place("Riverside").table().weekly_q95.tolist() == expected.high_90.tolist()
    assert districts.table("summary").dropna(subset="error").place.tolist() == ["Newtown"]


def test_wrong_names_are_refused_with_the_right_ones(districts):
    spread = result_of("spread")
    for ask, words in [
        (lambda: spread.table("tme"), "Did you mean “time”"),
        (lambda: spread.figure("size"), "Did you mean “sizes”"),
        (lambda: spread.place("North"), "of one place"),
        (districts.figure, r"result\.place"),
        (lambda: districts.place("Riversid"), "Did you mean “Riverside”"),
        (lambda: districts.place("Newtown"), "“Newtown” has no forecast"),
    ]:
        with pytest.raises(ValueError, match=words):
            ask()


def test_without_pandas_only_tables_are_refused(monkeypatch):
    monkeypatch.setitem(sys.modules, "pandas", None)
    result = result_of("risk")
    with pytest.raises(ImportError, match=r"epifan\[pandas\]"):
        result.table()
    assert ".table()" in repr(result)


@pytest.mark.parametrize("name", RUNS)
def test_it_shows_what_the_page_does(client, name):
    result = result_of(name)
    shown = client.post(f"/_epifan/show/{result['view']}", json={"values": result["scenario"], "before": {}}).json
    page = shown["display"]
    text = " ".join(repr(result).split())
    for words in (page["answer"], *page["warnings"], *(tile["value"] for tile in page["tiles"])):
        assert " ".join(words.split()) in text
    figures = result.figures()
    assert figures.keys() == page["charts"].keys() - {"phi", "data"}  # the sketches among the controls
    for chart, figure in figures.items():
        assert not re.search(r'"@|float32', figure.to_json())
        for ours, theirs in zip(figure.data, page["charts"][chart]["figure"]["data"], strict=True):
            assert [packed(ours[part])["float32"] for part in "xy"] == [theirs[part]["float32"] for part in "xy"]


def test_showing_a_result_computes_only_what_the_page_adds(monkeypatch):
    computed = []
    view = VIEWS["outbreak"]
    counting = replace(view, compute=lambda scenario: computed.append(scenario.phi) or view.compute(scenario))
    monkeypatch.setitem(VIEWS, "outbreak", counting)
    result = epifan.run("outbreak", paths=50, horizon=90)
    assert "doing nothing" in repr(result)
    assert result.figure().data
    assert computed == ["measures", "none"]


def test_a_users_text_stays_text(districts):
    name = "<b>$1 or $2</b>"
    place = districts.place(name)
    for result in (districts, place):
        tags, texts = [], []
        parser = HTMLParser()
        parser.handle_starttag = lambda tag, attributes, tags=tags: tags.append(tag)
        parser.handle_data = texts.append
        parser.feed(result._repr_html_())
        assert ("b" in tags, name in "".join(texts)) == (False, True)
    assert place.figure().layout.title.text.startswith("&lt;b&gt;&#36;1 or &#36;2&lt;/b&gt;")
    place["notes"] = ["\x1b[2J"]
    assert "\x1b" not in repr(place)
