"""A crowded server shares what it has lately shown, but never what holds a user's data."""

import pytest

from components.frame import crowd, replies
from service.runs.run import Run


@pytest.fixture
def show(client, monkeypatch):
    monkeypatch.setattr(replies, "is_crowded", lambda: True)

    def show(view, lesson=False, **values):
        body = {"values": values, "before": {}, "draft": True, "lesson": lesson}
        return client.post(f"/_epifan/show/{view}", json=body).json

    return show


def test_the_same_values_are_computed_once(show, monkeypatch):
    first = show("spread", volatility=0.4321)
    monkeypatch.setattr(Run, "compute", None)
    assert first["next"] == "later"
    assert show("spread", volatility=0.4321) == first


def test_a_key_that_changes_only_the_display_is_not_overlooked(show):
    linear, log = (show("risk", decay=0.04321, axis=axis)["display"] for axis in ("linear", "log"))
    assert linear != log


def test_a_lesson_is_not_given_the_wording_of_a_page(show):
    values = {"volatility": 0.4322, "pin.volatility": 0.1}
    assert "Before" not in str(show("spread", **values)["display"]["charts"])
    assert "Before" in str(show("spread", lesson=True, **values)["display"]["charts"])


@pytest.mark.parametrize("own", [{"place": "Elham"}, {"counts": "3,5,8,13", "period": "weekly", "horizon": 28}])
def test_her_data_is_not_kept(show, own, monkeypatch):
    written = []
    monkeypatch.setattr(crowd, "keep", lambda key, content: written.append(key))
    assert show("outbreak", **own)["display"]["answer"]
    assert not written
    show("outbreak", mean=0.4323)
    assert written
