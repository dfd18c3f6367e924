"""Small simulated files, each with a quirk of real ones."""

import io
import threading
import zipfile
from datetime import date, timedelta
from http.server import BaseHTTPRequestHandler, HTTPServer
from itertools import accumulate

import openpyxl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from service.casefiles.sources import SOURCES

COUNTS = [12, 30, 25, 1204, 48, 39, 61, 2055, 70, 66, 95, 81, 120, 99, 140, 133, 150, 128, 170, 1161]
DAYS = [date(2021, 2, 20) + timedelta(day) for day in range(20)]
EXPECTED = {"period": "daily", "first_date": "2021-02-20", "last_date": "2021-03-11", "total": 5887, "peak": 2055}


def table(header, row, counts=COUNTS, days=DAYS):
    return "\n".join([header, *(row(day, count) for day, count in zip(days, counts, strict=False))]) + "\n"


def workbook(**sheets):
    book, saved = openpyxl.Workbook(), io.BytesIO()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(saved)
    return saved.getvalue()


@pytest.fixture(scope="session")
def read(client):
    def read(content, *where, **keys):
        data = content if isinstance(content, bytes) else content.encode()
        return client.post("/api/v1/cases", data=data, query_string=keys | {"where": list(where)}).json

    return read


PLAIN = table("date,cases", "{},{}".format)
GERMAN = table("Datum;Fälle;Todesfälle", lambda d, n: f"{d:%d.%m.%Y};{n:,};0,0".replace(",", ".", n > 999))
REGIONS = table("day,region,cases", lambda d, n: f"{d},North,{n - 9}\n{d},South,4\n{d},Östra,5\n{d},Country,{n}")
READABLE = {
    "plain": PLAIN,
    "utf-16 with tabs": PLAIN.replace(",", "\t").encode("utf-16"),
    "cp1252, semicolons and grouped thousands": GERMAN.encode("cp1252"),
    "old Mac line ends": PLAIN.replace("\n", "\r"),
    "titles and a footer": f"Weekly report\nUpdated,2021-03-12\n\n{PLAIN}Total,5887\nSource: simulated\n",
    "newest first": table("date,cases", "{},{}".format, COUNTS[::-1], DAYS[::-1]),
    "month first": table("Date,New cases,Deaths", lambda d, n: f'{d.month}/{d.day}/{d:%y},"{n:,}",1'),
    "month names": table(
        "fecha|casos", lambda d, n: f"{d.day} de {'febrero' if d.month == 2 else 'marzo'} de 2021|{n}"
    ),
    "timestamps": table("t,count", lambda d, n: f"{d}T18:00:00+01:00,{n}.0"),
    "serial numbers": table("date,cases", lambda d, n: f"{(d - date(1899, 12, 30)).days},{n}"),
    "three date columns": table("year,month,day,cases", lambda d, n: f"{d.year},{d.month},{d.day},{n}"),
    "spaces": table("date cases", "{}   {}".format),
    "no header": PLAIN.partition("\n")[2],
    "running totals": table("date,confirmed", "{},{}".format, accumulate(COUNTS)),
    "decoys": table("date,cases_7day_avg,total_cases,new_cases,rate", lambda d, n: f"{d},1.5,9,{n},0.1"),
    "wide": ",".join(["place", *map(str, DAYS)]) + "\n" + ",".join(["Here", *map(str, COUNTS)]),
    "one row a case": table("id,age,onset", lambda d, n: "\n".join(f"{d:%j}{i},{i % 90},{d}" for i in range(n))),
    "workbook": workbook(
        About=[["Simulated"], ["See the next sheet"]], Data=[["date", "cases"], *zip(DAYS, COUNTS, strict=True)]
    ),
}


@pytest.mark.parametrize("name", READABLE)
def test_a_clear_file_is_read_unaided(read, name):
    reply = read(READABLE[name])
    assert reply.get("summary", reply).items() >= EXPECTED.items()
    assert reply["series"]["cases"] == COUNTS


def test_regions_are_asked_for_and_a_total_is_never_added_to_its_parts(read):
    assert "region=Östra" in read(REGIONS)["options"]
    assert read(REGIONS, "region=*")["summary"]["total"] == 5887
    assert read(REGIONS.encode("cp1252"), "region=Östra", "region=south")["summary"]["total"] == 180


def test_running_totals_of_parts_survive_a_gap_in_one(read):
    rows = [f"{d},{part},{10 * (i + 1)}" for i, d in enumerate(DAYS) for part in "AB" if (i, part) != (5, "B")]
    reply = read("\n".join(["date,part,cumulative", *rows]), "part=*")
    assert (reply["summary"]["total"], reply["summary"]["negative"]) == (400, 0)


@pytest.mark.parametrize(
    ("header", "weeks", "last"),
    [
        ("week,cases", ["2020-W52", "2020-W53", "2021-W01"], "2021-01-10"),
        ("epiweek,cases", ["202052", "202053", "202101"], "2021-01-09"),
        ("YEAR,WEEK,cases", ["2014,52", "2014,53", "2015,1"], "2015-01-10"),
        ("week ending,cases", ["2021-01-02", "2021-01-09", "2021-01-16"], "2021-01-16"),
    ],
)
def test_weeks(read, header, weeks, last):
    summary = read(table(header, "{},{}".format, [9, 4, 7], weeks))["summary"]
    assert (summary["period"], summary["last_date"], summary["missing"]) == ("weekly", last, 0)


def test_missing_is_not_zero_and_corrections_are_listed(read):
    reply = read("date,cases\n2021-03-01,5\n2021-03-02,NA\n2021-03-04,-2\n2021-03-05,0\n2021-03-06,\n")
    assert reply["series"]["cases"] == [5, None, None, -2, 0, None]
    missing, negative = reply["notes"][reply["summary"]["guesses"] :]
    assert "not taken as zero" in missing
    assert "correction" in negative


def test_a_bare_column_has_no_dates_until_given_one(read):
    bare = "\n".join(f"{count:,}" for count in COUNTS)
    assert (read(bare)["summary"]["first_date"], read(bare)["series"]["cases"]) == (None, COUNTS)
    assert read(bare, first_date="2021-02-20")["summary"].items() >= EXPECTED.items()


@pytest.mark.parametrize("name", ["cases per 100k", "in_bed", "cases_7day_avg"])
def test_what_is_not_new_cases_gets_a_warning(read, name):
    assert read(table(f"date,{name}", "{},{}".format), value_column=name)["notes"][0].startswith("Warning")


@pytest.mark.parametrize(
    ("content", "key", "option"),
    [
        ("date,cases\n01/01/2021,5\n01/02/2021,3\n01/03/2021,4", "date_order", "dmy"),
        (table("date;cases", "{};1.{:03}".format, range(500, 480, -1)), "decimal", "comma"),
        (table("date,cases", "{},{}".format, [2**n for n in range(20)]), "cumulative", "true"),
        (table("date,a,b", "{0},{1},{1}".format), "value_column", "b"),
        (PLAIN + "2021-03-11,7", "repeats", "add"),
        (table("date,type,value", lambda d, n: f"{d},confirmed,{n}\n{d},deaths,1"), "where", "type=confirmed"),
        (workbook(**{name: [["date", "cases"], *zip(DAYS, COUNTS, strict=True)] for name in "AB"}), "sheet", "B"),
    ],
    ids=range(7),
)
def test_a_real_choice_is_asked_with_its_options(read, content, key, option):
    reply = read(content)
    assert (reply["key"], option in reply["options"]) == (key, True)
    if option != "dmy":
        assert "summary" in (read(content, option) if key == "where" else read(content, **{key: option}))


def zipped(**parts):
    saved = io.BytesIO()
    with zipfile.ZipFile(saved, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        for name, content in parts.items():
            archive.writestr(f"xl/{name}.xml", content)
    return saved.getvalue()


@pytest.mark.parametrize(
    ("make", "words"),
    [
        (lambda: "", "empty"),
        (lambda: "date,cases\n", "no rows"),
        (lambda: PLAIN.replace(",61", ",6l"), "Row 8"),
        (lambda: PLAIN.replace("02-24", "02-30"), "Row 6"),
        (lambda: PLAIN.replace(",1204", ",1,204"), "Row 5"),
        (lambda: "month,cases\n2021-01,4\n2021-02,9\n2021-03,2", "holds months"),
        (lambda: '[{"date": "2021-01-01",]', "JSON at line 1"),
        (lambda: b"1\n" * 1_100_000, "1,000,000 rows"),
        (lambda: bytes(50_000_001), "50 MB"),
        (lambda: zipped(workbook=bytes(101_000_000)), "unpacks"),
        (lambda: READABLE["workbook"][:900], "damaged"),
    ],
)
def test_a_bad_file_is_refused_in_words(read, make, words):
    assert words in read(make())["error"]


@settings(max_examples=300)
@given(
    st.sampled_from([PLAIN, GERMAN, REGIONS, READABLE["wide"]]),
    st.integers(0, 400),
    st.integers(0, 400),
    st.text(',;"\n\t -/.019eW:xé\0', max_size=6),
)
def test_no_damage_to_a_file_gives_a_crash(read, text, place, length, inserted):
    reply = read(text[:place] + inserted + text[place + length :])
    assert "summary" in reply or reply["key"]


def test_a_public_source_comes_from_its_fixed_address_only(client, monkeypatch):
    asked = []

    class StandIn(BaseHTTPRequestHandler):
        def do_GET(self):
            asked.append(self.path)
            self.send_response(302 if "pcm-dpc" in self.path else 200)
            self.send_header("Location", "/elsewhere")
            self.end_headers()
            self.wfile.write(PLAIN.encode())

    def fetch(name):
        return client.post("/_epifan/source", json={"name": name})

    monkeypatch.setenv("no_proxy", "127.0.0.1")
    with HTTPServer(("127.0.0.1", 0), StandIn) as server:
        address = f"http://127.0.0.1:{server.server_port}"
        monkeypatch.setenv("EPIFAN_SOURCES_URL", address)
        threading.Thread(target=server.serve_forever, daemon=True).start()
        assert fetch("nyc").text == PLAIN
        assert fetch(f"{address}/typed").json["options"] == list(SOURCES)
        assert fetch("italy").status_code == 400
        server.shutdown()
    assert asked == [f"/{SOURCES[name].repository}/HEAD/{SOURCES[name].path}" for name in ("nyc", "italy")]
    assert "offline" in fetch("nyc").json["error"]
