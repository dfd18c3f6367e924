"""A file is read exactly, or asked about, and never misread. All files here are simulated."""

import gzip
import io
import json
import random
import zipfile
from datetime import date, timedelta
from itertools import accumulate, pairwise
from pathlib import Path
from typing import NamedTuple

import numpy as np
import openpyxl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from service.casefiles import limits
from tests.service.test_case_files import COUNTS, DAYS, PLAIN, table, workbook
from tests.service.test_file_forms import beds

FOLDER = Path(__file__).parent.parent / "case_files"
SAMPLES = json.loads((FOLDER / "manifest.json").read_text(encoding="utf-8"))


@pytest.fixture(scope="session")
def post(client):
    def post(content, route="cases", **keys):
        data = content if isinstance(content, bytes) else content.encode()
        reply = client.post(f"/api/v1/{route}", data=data, query_string=keys)
        assert reply.status_code in (200, 400)
        return reply.json

    return post


@pytest.mark.parametrize("sample", SAMPLES, ids=lambda sample: sample["file"])
def test_a_file_with_a_known_fault(post, sample):
    data, keys = (FOLDER / sample["file"]).read_bytes(), {"where": sample["where"]}
    unaided = post(data, **keys)
    if "objects" in sample:
        if sample["objects"] == "refusal":
            assert "years" in unaided["error"]
        for reply in (
            [unaided, post(data, **keys | sample.get("columns", {}))] if sample["objects"] == "warning" else []
        ):
            assert reply["key"] == sample["asks"] if "asks" in sample else reply["summary"]["warnings"]
        return
    assert post(data, **keys | sample["columns"])["summary"].items() >= sample["expect"].items()
    if sample["guessable"] or ("careful" in sample and "options" not in unaided):
        assert unaided["summary"].items() >= sample["expect"].items()
    if "forecast" in sample:
        low, high = sample["forecast"]
        assert low <= post(data, "forecast", **keys | sample["columns"], sets=16)["summary"]["next_week_q50"] <= high


def times(rng, last_days, weekly):
    """The names and cells of the columns that tell the time."""
    form = rng.choice(["%Y-%m-%d", "%d.%m.%Y", "%m/%d/%Y", "%d %b %Y"])
    ways = [(["date"], lambda day: [f"{day:{form}}"])]
    if weekly:
        ways += [
            (["week commencing"], lambda day: [f"{day - timedelta(6):{form}}"]),
            (["week"], lambda day: [f"{day - timedelta(6):{form}}"]),
            (["semaine"], lambda day: [f"{day:%G-W%V}"]),
            (["ano", "týden"], lambda day: [f"{day:%G}", str(int(f"{day:%V}"))]),
            (["year", "week"], lambda day: [str((day - timedelta(rng.shift)).year), str(int(f"{day:%V}"))]),
        ]
    names, cells = rng.choice(ways)
    return names, [cells(day) for day in last_days]


def packed(rng, rows):
    form = rng.choice(["csv", "csv", "csv", "gz", "zip", "json", "xlsx"])
    if form == "xlsx":
        return workbook(Data=rows)
    if form == "json":
        return json.dumps({"data": [dict(zip(rows[0], row, strict=True)) for row in rows[1:]]}).encode()
    separator = rng.choice(",;\t")
    text = rng.choice(["\n", "\r\n"]).join(separator.join(map(str, row)) for row in rows)
    data = text.encode(rng.choice(["utf-8", "utf-8-sig", "utf-16", "cp1252"]))
    if form == "zip":
        with zipfile.ZipFile(saved := io.BytesIO(), "w") as archive:
            archive.writestr("data/table.csv", data)
        return saved.getvalue()
    return gzip.compress(data) if form == "gz" else data


def written(seed):
    """A known series, the keys that pick it out, and a file that holds it."""
    rng, weekly = random.Random(seed), seed % 2
    rng.shift, step, length = rng.choice([0, 6]), 7 if weekly else 1, rng.randint(25, 70)
    first = date(2019, 1, 6) + timedelta(7 * rng.randint(0, 300))
    days = [first + timedelta(step * place) for place in range(length)]
    means = rng.choice([0.7, 30, 900]) * np.exp(np.sin(np.arange(length) / 9 + seed))
    counts = np.random.default_rng(seed).poisson(means * np.random.default_rng(seed).lognormal(0, 0.1, length)).tolist()
    counts[0], counts[-1] = max(counts[0], 1), max(counts[-1], 1)
    names, cells = times(rng, days, weekly)
    running = rng.random() < 0.25
    values = list(accumulate(counts)) if running else counts
    header = [*names, "cumulative cases" if running else rng.choice(["cases", "Fälle", "casos", "admissions"])]
    rows = [[*time, value] for time, value, count in zip(cells, values, counts, strict=True) if count or seed % 3]
    layout, where = rng.choice(["plain", "places", "measures", "decoy"]), []
    if layout == "decoy":
        header, rows = [*header, "tests"], [[*row, 9 * row[-1] + 50] for row in rows]
    elif layout == "places":
        header, where = [*header, "Región"], ["Región=Peñalta"]
        rows = [each for row in rows for each in ([*row, "Peñalta"], [*row[:-1], 2 * row[-1] + 1, "Alto"])]
    elif layout == "measures":
        header = [*header, "kind"]
        rows = [each for row in rows for each in ([*row, "gefunden"], [*row[:-1], 7 * row[-1], "untersucht"])]
    return days, counts, where, packed(rng, [header, *(rows[::-1] if rng.random() < 0.3 else rows)])


@settings(max_examples=200)
@given(st.integers(0, 10**6))
def test_a_known_series_is_read_back_exactly_or_asked_about(post, seed):
    days, counts, where, data = written(seed)
    reply = post(data, where=where)
    if reply.get("key") == "where" and not where:
        reply = post(data, where="kind=gefunden")
    if "error" in reply:
        assert reply["options"], reply
        return
    assert reply["series"]["date"] == [str(day) for day in days]
    assert [count or 0 for count in reply["series"]["cases"]] == counts


class Twins(NamedTuple):
    """A file that holds a known series, and the same file with a fault."""

    clean: bytes
    faulty: bytes
    counts: list[int]
    sign: str  # the key that is asked about, or words of the warning
    where: tuple[str, ...] = ()


def a_wave(rng, length, mean):
    means = mean * np.exp(0.5 * np.sin(np.arange(length) / 9 + rng.random() * 6))
    return (1 + np.random.default_rng(rng.getrandbits(32)).negative_binomial(50, 50 / (50 + means))).tolist()


def some_days(rng, length, step):
    first = date(2019, 1, 6) + timedelta(7 * rng.randint(0, 300))
    return [first + timedelta(step * place) for place in range(length)]


def twins(rng, header, clean, faulty, *known):
    order = rng.sample(range(len(header)), len(header))
    direction = rng.choice([1, -1])
    files = [[[str(row[place]) for place in order] for row in [header, *rows[::direction]]] for rows in (clean, faulty)]
    return Twins(*(packed(rng, rows) for rows in files), *known)


def mixed_spans(rng):
    days = some_days(rng, rng.randint(30, 70), 7)
    counts = a_wave(rng, len(days), 80)
    weeks = [[day - timedelta(6), day, count] for day, count in zip(days, counts, strict=True)]
    header = [*rng.choice([("start_date", "end_date"), ("von", "bis"), ("fecha_inicio", "fecha_fin")]), "cases"]
    if rng.random() < 0.5:
        totals = [[weeks[0][0], day, total] for day, total in zip(days[:12], accumulate(counts), strict=False)]
        return twins(rng, header, weeks, weeks + totals[1:], counts, "running totals")
    firsts = [date(days[-1].year + rng.choice([-3, 1]), 1, 1)]
    firsts += [firsts[0].replace(month=month) for month in range(2, rng.randint(3, 12))]
    months = [[first, after - timedelta(1), 350] for first, after in pairwise(firsts)]
    return twins(rng, header, weeks, weeks + months, counts, "cover a longer time")


def repeated_rows(rng):
    days = some_days(rng, rng.randint(25, 50), 1)
    counts = a_wave(rng, len(days), 5)
    dates = [day for day, count in zip(days, counts, strict=True) for _ in range(count)]
    cases = [[f"R-{number}", day, rng.choice("FM")] for number, day in enumerate(dates)]
    header = [rng.choice(["id", "case no", "Kennung", "azonosító"]), "date", "sex"]
    return twins(rng, header, cases, cases + rng.sample(cases, rng.randint(1, 60)), counts, "as a later one")


def missing_parts(rng):
    days = some_days(rng, rng.randint(25, 70), rng.choice([1, 7]))
    parts = {name: a_wave(rng, len(days), rng.choice([30, 60])) for name in ("Alto", "Peñalta", "Vega")}
    running = rng.random() < 0.4
    rows = [
        [day, name, value]
        for name, counts in parts.items()
        for day, value in zip(days, accumulate(counts) if running else counts, strict=True)
    ]
    last = days[-rng.randint(2, 15)]
    stopped = [[day, name, value] for day, name, value in rows if name != "Vega" or day <= last]
    header = ["date", "distrito", "casos acumulados" if running else "casos"]
    counts = list(map(sum, zip(*parts.values(), strict=True)))
    return twins(rng, header, rows, stopped, counts, "“Vega” has no count", ("distrito=*",))


def several_sheets(rng):
    days = some_days(rng, rng.randint(25, 70), 1)
    counts = a_wave(rng, len(days), 50)
    whole = [["date", "cases"], *zip(days, counts, strict=True)]
    parts = [
        ["date", "district", "cases"],
        *([day, name, n + len(name)] for day, n in whole[1:] for name in ("A", "Bb")),
    ]
    other = [["date", rng.choice(["samples", "deaths", "doses"])], *zip(days, a_wave(rng, len(days), 700), strict=True)]
    notes = [["Simulated"], ["Revised", days[-1]]]
    sheets = rng.sample([("Notes", notes), ("Table 1", parts), ("Table 2", other)], 3)
    return Twins(workbook(Notes=notes, Data=whole), workbook(**dict(sheets)), counts, "sheet")


def occupancy(rng):
    days = some_days(rng, rng.randint(60, 120), 1)
    counts = a_wave(rng, len(days), rng.choice([4, 15]))
    in_use = beds(counts, rng.randint(9, 14), np.random.default_rng(rng.getrandbits(32)))
    new = a_wave(rng, len(days), int(np.mean(in_use)))
    header = ["date", rng.choice(["value", "confirmed", "Patienten", "new cases"])]
    return twins(rng, header, *(list(zip(days, each, strict=True)) for each in (new, in_use)), new, "more smoothly")


@pytest.mark.parametrize("kind", [mixed_spans, repeated_rows, missing_parts, several_sheets, occupancy])
@settings(max_examples=30)
@given(seed=st.integers(0, 10**6))
def test_a_fault_gets_a_question_or_a_warning_and_its_clean_twin_neither(post, kind, seed):
    files = kind(random.Random(seed))
    clean = post(files.clean, where=files.where)
    assert (clean["series"]["cases"], clean["summary"]["warnings"]) == (files.counts, 0)
    faulty = post(files.faulty, where=files.where)
    if "error" in faulty:
        assert (faulty["key"], bool(faulty["options"])) == (files.sign, True)
    else:
        assert any(files.sign in note for note in faulty["notes"][: faulty["summary"]["warnings"]])


def test_damaged_files_of_every_format_get_only_clean_refusals(post):
    rng = random.Random(1)
    for sample in SAMPLES:
        whole = (FOLDER / sample["file"]).read_bytes()
        for _ in range(8):
            place = rng.randrange(len(whole))
            reply = post(whole[:place] + rng.randbytes(rng.randint(0, 3)) + whole[place + rng.choice([0, 1, 9, 999]) :])
            assert "summary" in reply or reply["key"]


@pytest.mark.parametrize(
    ("content", "period"),
    [
        ("year,cases\n2019,4\n2020,9\n2021,2\n2022,5", "years"),
        ("year,mese,cases\n2021,11,4\n2021,12,9\n2022,1,2\n2022,2,7", "months"),
        ("when,cases\nJan 2021,4\nFeb 2021,9\nMar 2021,2", "months"),
        ("date,cases\n2021-01-31,4\n2021-02-28,9\n2021-03-31,2", "months"),
        ("period,cases\n2021 Q1,4\n2021 Q2,9\n2021 Q3,2", "quarters"),
        ("place,2018,2019,2020,2021\nHere,4,5,9,2\nThere,1,2,3,4", "years"),
        ("place,Jan,Feb,Mar,Apr\nHere,4,5,9,2\nThere,1,2,3,4", "months"),
    ],
)
def test_years_and_months_are_refused_by_name(post, content, period):
    assert f"holds {period}" in post(content)["error"]


def test_weeks_with_no_year_run_on_past_the_new_year(post):
    weeks = [*range(45, 53), *range(1, 9)]
    assert post(table("uge,cases", "{},{}".format, days=weeks))["series"]["cases"] == COUNTS[:16]
    summary = post(table("season,week,cases", "2024/25,{},{}".format, days=weeks))["summary"]
    assert (summary["first_date"], summary["last_date"]) == ("2024-11-10", "2025-02-23")


def test_a_rolling_sum_is_told_by_its_numbers(post):
    sums = np.convolve(COUNTS * 2, np.ones(7, int))[:40]
    content = "\n".join(
        ["date,a,cases", *(f"{DAYS[0] + timedelta(day)},{(COUNTS * 2)[day]},{sums[day]}" for day in range(40))]
    )
    assert post(content)["scenario"]["value_column"] == "a"
    assert post(content, value_column="cases")["summary"]["warnings"] == 1


def test_a_running_total_that_is_renamed_or_starts_again_is_not_counted_twice(post):
    rows = [f"{day},{'Old' if at < 9 else 'Other'},{40 + 7 * at}\n{day},Same,{at + 1}" for at, day in enumerate(DAYS)]
    assert post("\n".join(["date,district,cumulative", *rows]), where="district=*")["summary"]["total"] == 173 + 20
    days = [date(2024, 12, 25) + timedelta(day) for day in range(12)]
    yearly = table("date,cumulative", "{},{}".format, [*range(100, 170, 10), *range(10, 60, 10)], days)
    assert post(yearly)["series"]["cases"][1:] == [10] * 11


def test_a_mistyped_year_is_named_and_can_be_left_out_and_a_list_runs_to_its_cutoff(post):
    data = (FOLDER / "linelist_mistyped_year.csv").read_bytes()
    assert "row 22" in post(data)["notes"][0]
    dropped = post(data, strays="drop")
    assert dropped["summary"].items() >= {"last_date": "2025-01-24", "warnings": 1}.items()
    assert "onset" in dropped["notes"][0]  # the one warning left is that its last days are still coming in
    quiet = post(data, "forecast", strays="drop", cutoff="2025-02-20", sets=16)["summary"]
    assert (quiet["cutoff"], quiet["last_seen"], quiet["next_week_q50"]) == ("2025-02-20", 0, 0)


@pytest.mark.parametrize(("encoding", "name"), [("cp1250", "Poznań"), ("cp1251", "Тверь"), ("cp932", "東京都")])
def test_a_name_that_the_user_gives_settles_the_encoding(post, encoding, name):
    data = table("date,place,cases", f"{{}},{name},{{}}".format).encode(encoding)
    assert post(data, where=f"place={name}")["scenario"]["where"] == [f"place={name}"]


def test_an_ods_workbook_is_read(post):
    cell = '<table:table-cell office:value-type="string"><text:p>{}</text:p></table:table-cell>'
    rows = "".join(
        f"<table:table-row>{''.join(map(cell.format, line.split(',')))}</table:table-row>" for line in PLAIN.split()
    )
    with zipfile.ZipFile(saved := io.BytesIO(), "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("META-INF/manifest.xml", "<manifest:manifest/>")
        archive.writestr(
            "content.xml", f'<office:spreadsheet><table:table table:name="A">{rows}</table:table></office:spreadsheet>'
        )
    assert post(saved.getvalue())["series"]["cases"] == COUNTS


def repeated_string():
    """One long shared string, in 200,000 cells."""
    book, saved = openpyxl.Workbook(), io.BytesIO()
    book.active["A1"] = "x" * 32_000
    book.save(small := io.BytesIO())
    row = "<row>" + '<c t="s"><v>0</v></c>' * 20 + "</row>"
    with zipfile.ZipFile(small) as source, zipfile.ZipFile(saved, "w", zipfile.ZIP_DEFLATED) as archive:
        for name in source.namelist():
            content = f"<worksheet><sheetData>{row * 10_000}</sheetData></worksheet>"
            archive.writestr(name, content if "worksheets/" in name else source.read(name))
        if "xl/sharedStrings.xml" not in source.namelist():
            archive.writestr("xl/sharedStrings.xml", f"<sst><si><t>{'x' * 32_000}</t></si></sst>")
    return saved.getvalue()


def far_cells(sheets, cell):
    book, saved = openpyxl.Workbook(), io.BytesIO()
    for number in range(sheets):
        sheet = book.create_sheet(str(number))
        sheet["A1"] = sheet[cell] = 1
    book.save(saved)
    return saved.getvalue()


@pytest.mark.parametrize(
    ("make", "words"),
    [
        (repeated_string, "too large"),
        (lambda: far_cells(30, "L999999"), "too large"),
        (lambda: far_cells(1, "XFD1048576"), "too large"),
        (lambda: gzip.compress(bytes(101_000_000), 1), "unpacks"),
        (lambda: PLAIN + f"2021-03-12,{'1' * 140_000}", "Row 22 has a cell of over 131,072 characters"),
        (lambda: PLAIN.replace(",61", ',"61') + "2021-03-12,1\n" * 20_000, "Row 8 has a quotation mark"),
        (lambda: b"PAR1" + bytes(50), "Parquet"),
    ],
)
def test_the_limits_hold(post, make, words):
    assert words in post(make())["error"]


def test_unpacking_is_stopped_by_the_clock(post, monkeypatch):
    monkeypatch.setattr(limits, "MOST_SECONDS", 0)
    assert "0 s of work" in post(far_cells(1, "L999999"))["error"]
