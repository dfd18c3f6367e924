"""The guard around a workbook: what it counts as work, and what it calls too large."""

import io
import zipfile

import pytest

from service.casefiles import guard, limits
from service.errors import InputError

FILLED = 'office:value-type="float" office:value="1"'


def row(rows, columns, cell=FILLED):
    cells = f'<table:table-cell table:number-columns-repeated="{columns}" {cell}/>'
    return f'<table:table-row table:number-rows-repeated="{rows}">{cells}</table:table-row>'


def ods(rows):
    saved = io.BytesIO()
    with zipfile.ZipFile(saved, "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("META-INF/manifest.xml", "<manifest:manifest></manifest:manifest>")
        archive.writestr("content.xml", f'<content><table:table table:name="Cases">{rows}</table:table></content>')
    return saved.getvalue()


@pytest.mark.parametrize(
    ("rows", "words"),
    [
        (row(1_000_000, 16_000), "too large"),
        (row(10**20, 2), "too large"),
        (row(1, 1) + row(1_000_000, 1, "") + row(1, 16_000), "too large"),
        (row("many", 2) + row(1_000_000, 1024, ""), "damaged"),
    ],
    ids=["repeated cells", "more rows than fit a number", "a far corner", "damaged, with empty cells to the edge"],
)
def test_an_oversized_ods_is_not_called_damaged(client, rows, words):
    assert words in client.post("/api/v1/cases", data=ods(rows)).json["error"]


def stand_in(monkeypatch, tmp_path, program):
    (tmp_path / "unpack.py").write_text(program)
    monkeypatch.setattr(guard, "_SCRIPT", tmp_path / "unpack.py")
    monkeypatch.setattr(limits, "MOST_SECONDS", 0.5)


def test_time_spent_waiting_is_not_work(monkeypatch, tmp_path):
    stand_in(monkeypatch, tmp_path, """import time; time.sleep(1); print('"Cases"')""")
    assert list(guard.unpack("workbook", b"")) == ["Cases"]


def test_endless_work_is_stopped(monkeypatch, tmp_path):
    stand_in(monkeypatch, tmp_path, "while True: pass")
    with pytest.raises(InputError, match="s of work"):
        guard.unpack("workbook", b"")


def test_a_hang_is_stopped_and_not_blamed_on_the_file(monkeypatch, tmp_path):
    stand_in(monkeypatch, tmp_path, "import threading; threading.Event().wait()")
    monkeypatch.setattr(guard, "_HUNG_SECONDS", 0)
    with pytest.raises(InputError, match="too busy"):
        guard.unpack("workbook", b"")
