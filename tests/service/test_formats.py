"""Links and files of every released format open whole. The samples in tests/formats are never edited."""

import json
from pathlib import Path
from urllib.parse import parse_qsl

import pytest

from service.errors import InputError
from service.runs import links, scenario_files
from service.runs.run import PINNED, Run

FORMATS = Path(__file__).parent.parent / "formats"
SAMPLE = (FORMATS / "v1-spread.json").read_text(encoding="utf-8")


@pytest.mark.parametrize("path", sorted(FORMATS.glob("*.json")), ids=lambda path: path.name)
def test_a_stored_file_opens_whole(path):
    content = json.loads(path.read_bytes())
    run = Run.parse(*scenario_files.read_file(path.read_bytes()))
    assert run.view.name == content["view"]
    assert run.scenario.model_dump().items() >= content["scenario"].items()
    stored_pins = [content[name] for name in PINNED if name in content]
    for opened, pin in zip(run.pinned_values(), stored_pins, strict=True):
        assert opened.items() >= pin.items()


@pytest.mark.parametrize("link", [line for path in FORMATS.glob("*-links.txt") for line in path.read_text().split()])
def test_a_stored_link_opens_whole(link):
    opened = links.to_query(Run.parse(*links.read_link(link)))
    keys = {
        pair for pair in parse_qsl(link.partition("?")[2].replace("#", "&"), keep_blank_values=True) if pair[0] != "v"
    }
    assert set(parse_qsl(opened.replace("#", "&"), keep_blank_values=True)) >= keys


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_file_saved_again_on_windows_opens(encoding):
    assert scenario_files.read_file(SAMPLE.replace("\n", "\r\n").encode(encoding)) == scenario_files.read_file(
        SAMPLE.encode()
    )


@pytest.mark.parametrize(
    ("text", "key"),
    [
        (SAMPLE[:-9], "file"),
        ("[" * 100_000, "file"),
        (SAMPLE + " " * 1_000_000, "file"),
        ("[]", "format"),
        (SAMPLE.replace('"version": 1', '"version": 2'), "version"),
        (SAMPLE.replace('"pinned"', '"pined"'), "pined"),
        (SAMPLE.replace('"onset"', '"decay"'), "decay"),
    ],
    ids=range(7),
)
def test_a_damaged_file_is_refused(text, key):
    with pytest.raises(InputError) as refusal:
        scenario_files.read_file(text.encode())
    assert refusal.value.key == key
