"""Ways of writing weeks, numbers, headers and titles, and the guesses that they need. All files here are simulated."""

import json
from datetime import date, timedelta
from pathlib import Path

import numpy as np
import pytest

from service.casefiles.choices import Choices
from service.errors import InputError
from tests.service.test_accounting import DAILY, DAYS, SATURDAYS, WEEKLY, asked, counts, read, text, warned
from tests.service.test_case_files import workbook

FOLDER = Path(__file__).parent.parent / "case_files"
SAMPLES = json.loads((FOLDER / "manifest.json").read_text(encoding="utf-8"))


def beds(admissions, stay, generator):
    """Each patient leaves on any day with a chance of one in `stay`."""
    in_use = [admissions[0] * stay]
    for admitted in admissions[1:]:
        in_use.append(int(generator.binomial(in_use[-1], 1 - 1 / stay)) + admitted)
    return in_use


@pytest.mark.parametrize("admitted", [3, 30, 300])
def test_beds_in_use_are_told_by_their_numbers(admitted):
    in_use = beds(counts(admitted), 8, np.random.default_rng(0))
    assert warned(read(text("date,new cases", *zip(DAYS, in_use, strict=True))), "more smoothly")
    assert read(text("date,new cases", *zip(DAYS, counts(8 * admitted), strict=True))).warnings == []


@pytest.mark.parametrize(
    "header",
    [
        [["Date", "Cases", "", "In hospital", ""], ["", "Confirmed", "Suspected", "Confirmed", "Suspected"]],
        [["", "Cases", "", "In hospital", ""], ["Date", "Confirmed", "Suspected", "Confirmed", "Suspected"]],
        [["", "Cases", "Cases", "In hospital", "In hospital"], ["Date", *["Confirmed", "Suspected"] * 2]],
    ],
)
def test_a_merged_header_names_its_columns(header):
    rows = [[day, count, 3, 2 * count + 7, 5] for day, count in zip(DAYS, DAILY, strict=True)]
    book = workbook(Data=[["Bulletin"], *header, *rows])
    reading = read(book)
    assert (reading.choices.value_column, reading.counts.tolist(), reading.warnings) == ("Cases: Confirmed", DAILY, [])
    assert warned(read(book, value_column="In hospital: Confirmed"), "in hospital at one time")
    assert read(book, value_column="Confirmed (2)").choices.value_column == "In hospital: Confirmed"


def test_a_row_of_units_renames_nothing():
    content = text("date,cases,,", "yyyy-mm-dd,(people),,", *zip(DAYS, DAILY, strict=True))
    assert read(content).choices.value_column == "cases"


def test_the_upper_row_of_a_header_speaks_of_names_that_differ():
    rows = [["", "Belegte Betten", ""], ["Datum", "bestätigt", "Verdacht"], *zip(DAYS, DAILY, DAILY, strict=True)]
    assert warned(read(workbook(Data=rows), value_column="bestätigt"), "in hospital at one time")


@pytest.mark.parametrize(
    ("lines", "noun"),
    [
        (["Marsh fever cases", "Deaths shown in table 2"], "cases"),
        (["Marsh fever by area", "Totals include those who died"], "cases"),
        (["Marsh fever by area", "* Deaths of residents elsewhere"], "cases"),
        (["Sumpffieber", "Hinweis: einschließlich Todesfälle"], "cases"),
        (["Marsh fever (including deaths and recoveries)"], "cases"),
        (["Marsh fever cases and deaths"], "cases"),
        (["Ministry of Health", "Deaths among confirmed cases"], "deaths"),
        (["Table 3. Hospital admissions by day", "Excludes deaths on arrival"], "admissions"),
        (["Deaths. Figures are provisional and may be revised."], "deaths"),
        (["Daily deaths (provisional figures)"], "deaths"),
    ],
)
def test_a_title_says_what_is_counted_and_a_note_does_not(lines, noun):
    reading = read(text(*lines, "date,value", *zip(DAYS, DAILY, strict=True)))
    assert reading.choices.counts_are == noun
    assert [guess[:2] for guess in reading.guesses] == [("counts_are", noun)]


@pytest.mark.parametrize(
    ("cells", "people"),
    [
        ("{};250.000", 250_000),
        ("{};250,000", 250_000),
        ("{};1.250.000", 1_250_000),
        ("{};250 000", 250_000),
        ("{};250000.4", 250_000),
        ("1.{:03};1.250.000", 1_250_000),
    ],
)
def test_a_population_is_written_like_the_other_numbers(cells, people):
    reading = read(
        text("date;cases;Einwohner", *(f"{day};{cells.format(n)}" for day, n in zip(DAYS, DAILY, strict=True)))
    )
    assert (reading.population, reading.counts[0] % 1000) == (people, DAILY[0])


def test_another_column_settles_the_decimal_mark():
    rows = [f"{day};1.{count:03};0,{count}" for day, count in zip(DAYS, DAILY, strict=True)]
    assert read(text("Datum;Fälle;Anteil", *rows)).counts[0] == 1000 + DAILY[0]


def test_a_population_below_the_counts_is_not_used():
    rows = [(day, 1000 + count, "250.000") for day, count in zip(DAYS, DAILY, strict=True)]
    reading = read(text("date,cases,population", *rows), decimal="point")
    assert reading.population is None
    assert warned(reading, "less than the largest count")


@pytest.mark.parametrize("label", ["Semana {:02}", "SE {}", "KW{:02}", "{}. KW", "Week {}", "Vecka {}", "第{}週"])
def test_week_labels_down_the_rows(label):
    rows = [(label.format(week), count) for week, count in enumerate(WEEKLY[:30], 1)]
    content = text(
        "Ano: 2023", "periodo;casos", "Em branco;4", *rows, "Total;3000", "Fonte: 2024", "2024", separator=";"
    )
    assert asked(content).options == ["2023-01-07", "2023-01-08"]
    reading = read(content, first_date="2023-01-07")
    assert (reading.counts.tolist(), reading.dates[-1]) == (WEEKLY[:30], str(SATURDAYS[29]))
    first_is_blank = text("periodo,casos", (label.format(1), ""), *rows[1:])
    assert read(first_is_blank, first_date="2023-01-07").dates == reading.dates
    beside_a_year = text("ano,periodo,casos", *((2023, *row) for row in rows))
    assert read(beside_a_year, week_system="mmwr").dates == reading.dates


@pytest.mark.parametrize("name", ["datum", "time", "yw", "期間"])
@pytest.mark.parametrize("form", ["{:%G%V}", "{:%G-%V}", "{:%V/%G}", "{:%G%V}.0"])
def test_bare_weeks_under_any_name(name, form):
    reading = read(text(f"{name},entries", *zip(map(form.format, SATURDAYS), WEEKLY, strict=True)))
    assert (reading.counts.tolist(), reading.dates[0]) == (WEEKLY, "2023-01-08")


def test_bare_weeks_along_a_header_and_months_that_look_like_them():
    assert read(text(["place", *map("{:%G%V}".format, SATURDAYS)], ["Here", *WEEKLY])).counts.tolist() == WEEKLY
    months = text("datum,cases", *((100 * year + month, month % 5) for year in (2023, 2024) for month in range(1, 13)))
    with pytest.raises(InputError, match="holds months"):
        read(months, date_column="datum")


@pytest.mark.parametrize(
    "form",
    [
        "{0}/{1}",
        "{0} to {1}",
        "KW {1:%V} ({0:%d.%m.}–{1:%d.%m.%Y})",
        "{0:%d.%m.}-{1:%d.%m.%Y}",
        "{0:%m/%d/%Y} – {1:%m/%d/%Y}",
        "{0:%d %b} - {1:%d %b %Y}",
        "{0:%b %d} - {1:%b %d, %Y}",
        "{0:%Y/%m/%d}～{1:%Y/%m/%d}",
        "{0:%d/%m/%y} al {1:%d/%m/%y}",
    ],
)
@pytest.mark.parametrize("wide", [False, True])
def test_a_week_written_from_first_to_last(form, wide):
    rows = [("week", "Here"), *zip((form.format(day - timedelta(6), day) for day in SATURDAYS), WEEKLY, strict=True)]
    reading = read(text(*(zip(*rows, strict=True) if wide else rows), separator=";"))
    assert (reading.counts.tolist(), reading.dates[0], reading.warnings) == (WEEKLY, str(SATURDAYS[0]), [])


@pytest.mark.parametrize("form", ["{0}_06-03-16", "17-{0}", "Lab 3-{0:%d.%m.%Y}", "{1}/{0}"])
def test_a_stamp_or_a_range_beside_a_date_leaves_it_the_date(form):
    rows = [(form.format(day + timedelta(3), day - timedelta(3)), day, 90 + day.day) for day in SATURDAYS]
    assert read(text("batch,date,cases", *rows)).dates[0] == str(SATURDAYS[0])


def test_the_date_of_an_export_does_not_hide_the_weeks():
    rows = [("2024-06-01", f"{day:%G%V}", count) for day, count in zip(SATURDAYS, WEEKLY, strict=True)]
    assert read(text("exported,datum,entries", *rows)).counts.tolist() == WEEKLY


def test_a_range_with_no_year_is_no_date():
    assert asked("week,cases\n1-7 Jan,4\n8-14 Jan,9\n15-21 Jan,5").key == "date_column"


@pytest.mark.parametrize("long_year", [2009, 2011, 2013, 2016])
@pytest.mark.parametrize("form", ["{},{}", "{0},{0}-W{1:02}"])
def test_week_53_in_a_national_calendar(long_year, form):
    weeks = [
        (year, week) for year in range(long_year - 1, long_year + 2) for week in range(1, 53 + (year == long_year))
    ]
    values = counts(90, len(weeks))
    rows = [f"{form.format(*week)},{count}" for week, count in zip(weeks, values, strict=True)]
    reading = read(text("year,week,cases", *rows), week_system="iso")
    assert (reading.counts.tolist(), reading.dates[-1]) == (values, str(date.fromisocalendar(long_year + 1, 52, 7)))


def test_a_week_53_in_every_year_is_empty_or_warned_of():
    def years(last):
        rows = [(year, week, last if week == 53 else WEEKLY[week]) for year in (2022, 2023) for week in range(1, 54)]
        return text("year,week,cases", *rows)

    assert read(years("")).summary.items() >= {"first_date": "2022-01-09", "missing": 0, "warnings": 0}.items()
    assert warned(read(years(2)), "only a few days long")


@pytest.mark.parametrize(
    "legend",
    [
        "- Dado numérico igual a 0 não resultante de arredondamento.",
        "U: Unavailable. —: No reported cases.",
        "– = nichts",
    ],
)
def test_a_dash_is_zero_where_the_file_or_the_user_says_so(legend):
    content = text("date;cases", *zip(DAYS, [*DAILY[:58], "-", "-"], strict=True), separator=";")
    assert read(content).summary["missing"] == 2
    assert read(content, absent="zero").counts[-2:].tolist() == [0, 0]
    assert read(text(content, legend)).counts[-2:].tolist() == [0, 0]
    assert read(text(legend, content), absent="missing").summary["missing"] == 2
    assert read(text("Marsh fever - no cases abroad", content, "- Not available")).summary["missing"] == 2


def test_a_dash_in_a_running_total_is_never_zero():
    totals = np.cumsum(DAILY).tolist()
    totals[20] = "-"
    reading = read(text("date,cumulative", *zip(DAYS, totals, strict=True)), absent="zero")
    assert (reading.summary["total"], reading.summary["negative"]) == (sum(DAILY), 0)


@pytest.mark.parametrize("sample", [each for each in SAMPLES if "expect" in each], ids=lambda sample: sample["file"])
def test_confirming_the_guesses_changes_nothing_and_leaves_none(sample):
    data = (FOLDER / sample["file"]).read_bytes()
    keys = dict(sample["columns"])
    where = keys.pop("where", sample["where"])
    if sample["guessable"]:
        keys = {}
    reading = read(data, *where, **keys)
    assert reading.notes[len(reading.warnings) :][: len(reading.guesses)] == [
        f"Guessed: {sentence} ({key}={value})" for key, value, sentence in reading.guesses
    ]
    keys |= {guess.key: guess.value for guess in reading.guesses if guess.key in Choices.model_fields}
    confirmed = read(data, *where, *(guess.value for guess in reading.guesses if guess.key == "where"), **keys)
    np.testing.assert_array_equal(confirmed.counts, reading.counts)
    assert (confirmed.dates, confirmed.choices) == (reading.dates, reading.choices)
    assert {guess.key for guess in confirmed.guesses} <= {"population"}


def test_a_plain_file_needs_no_guess_and_an_open_one_lists_each(client):
    assert read(text("date,cases", *zip(DAYS, DAILY, strict=True))).guesses == []
    rows = [
        (day, "North", sex, 900 + n + (sex == "F"), 3, 90_000)
        for day, n in zip(SATURDAYS, WEEKLY, strict=True)
        for sex in "FM"
    ]
    content = text("date,region,sex,value,deaths,population", *rows)
    reply = client.post("/api/v1/cases", data=content, query_string={"where": "region=North"}).json
    listed = [note.rpartition(" (")[2] for note in reply["notes"] if note.startswith("Guessed: ")]
    assert listed == [
        "week_dated=end)",
        "value_column=value)",
        "where=sex=*)",
        "counts_are=cases)",
        "population=180000)",
    ]
    assert reply["summary"]["guesses"] == len(listed)
