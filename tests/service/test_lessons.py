"""The engine must bear out what each step's text says."""

import pytest

RIGHT = {
    "noise": ["It rises", "It falls", "It rises"],
    "fading": ["Everyone", "It falls to nothing", "Less than three times as long"],
    "ceilings": ["It rises", "It stays about the same"],
    "bounds": ["It grows", "It grows"],
    "endemic": ["It falls", "It falls", "It triples or more"],
    "forecast": ["It grows much more than that", "By 40% or more"],
}


@pytest.mark.parametrize("name", LESSONS)
def test_the_answers_and_the_charts_of_a_lesson(client, name):
    assert [step.answers[verdict(step, *before_and_after(step))[0]][0] for step in LESSONS[name].steps] == RIGHT[name]
    for step in LESSONS[name].steps:
        reply = client.post(f"/_epifan/show/{step.view}", json={"values": step.start | step.change, "before": {}}).json
        assert step.chart in reply["display"]["charts"]
        assert set(step.controls) <= set(reply["applying"])
