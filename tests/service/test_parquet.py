"""Parquet files, as forecast hubs publish them. All are simulated."""

import io
from datetime import datetime
from decimal import Decimal

import pyarrow
import pyarrow.parquet
import pytest

from service.casefiles import sheets
from service.errors import InputError
from tests.service.test_accounting import DAILY, DAYS, read


def parquet(**columns):
    saved = io.BytesIO()
    pyarrow.parquet.write_table(pyarrow.table(columns), saved)
    return saved.getvalue()


HUB = parquet(
    target_end_date=DAYS * 2,
    target=["wk inc flu hosp"] * 120,
    location=pyarrow.array(["01"] * 60 + ["US"] * 60).dictionary_encode(),
    observation=[None, *map(float, DAILY[1:] + DAILY)],
    sources=[["a", "b"]] * 120,
    __index_level_0__=range(120),
)


def test_a_hub_file_is_read():
    reading = read(HUB, "location=01")
    assert (reading.counts[1:].tolist(), reading.summary["missing"]) == (DAILY[1:], 1)
    assert (reading.dates[0], reading.choices.counts_are) == ("2025-01-06", "admissions")


@pytest.mark.parametrize(
    "rates", [pyarrow.array([1.234, 2.1, 1.875], "float32"), [Decimal("1.234"), Decimal("2.100"), Decimal("1.875")]]
)
def test_timestamps_and_fractions_keep_their_values(rates):
    stamps = pyarrow.array([datetime(2025, 1, day, 18) for day in (6, 7, 8)], pyarrow.timestamp("ns", "UTC"))
    reading = read(parquet(date=stamps, rate=rates), unit="per_100000")
    assert (reading.counts.tolist(), reading.dates[0]) == ([1.234, 2.1, 1.875], "2025-01-06")


@pytest.mark.parametrize(
    ("make", "words"),
    [
        (lambda: HUB[:-20], "Parquet file is damaged"),
        (lambda: parquet(cases=pyarrow.nulls(13_000_000, pyarrow.int8())), "too large"),
        (lambda: parquet(note=pyarrow.DictionaryArray.from_arrays([0] * 200_000, ["x" * 32_000])), "too large"),
    ],
)
def test_the_limits_hold(make, words):
    with pytest.raises(InputError, match=words):
        read(make())


def test_without_the_extra_the_message_says_what_to_install(monkeypatch):
    monkeypatch.setattr(sheets, "find_spec", lambda name: None)
    with pytest.raises(InputError, match="pip install pyarrow"):
        read(HUB)
