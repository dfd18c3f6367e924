"""All that tells a file's rows apart is explained, asked about or warned of. All files here are simulated."""

from datetime import date, timedelta
from itertools import accumulate

import numpy as np
import pytest

from service.casefiles.choices import Choices
from service.casefiles.files import CaseFile, first_reading
from service.errors import InputError
from tests.service.test_case_files import workbook

SATURDAYS = [date(2023, 1, 7) + timedelta(7 * week) for week in range(70)]
DAYS = [date(2025, 1, 6) + timedelta(day) for day in range(60)]
MONTHS = [(date(2024, month, 1), date(2024, month + 1, 1) - timedelta(1)) for month in range(6, 11)]


def counts(mean, length=60, seed=0):
    return np.random.default_rng([seed, mean]).poisson(mean, length).tolist()


WEEKLY = counts(100, 70)
DAILY = counts(40)


def text(*rows, separator=","):
    return "\n".join(row if isinstance(row, str) else separator.join(map(str, row)) for row in rows)


def read(content, *where, **keys):
    data = content if isinstance(content, bytes) else content.encode()
    return first_reading(CaseFile(data, Choices.parse(keys), list(where)).read())


def asked(content, *where, **keys):
    with pytest.raises(InputError) as raised:
        read(content, *where, **keys)
    assert raised.value.options
    return raised.value


def warned(reading, words):
    return any(words in warning for warning in reading.warnings)


def weeks_with_their_ends():
    return [(day - timedelta(6), day, count) for day, count in zip(SATURDAYS, WEEKLY, strict=True)]


@pytest.mark.parametrize(
    ("header", "row"),
    [
        ("calendar_start_date,calendar_end_date,dengue_total", "{0},{1},{2}"),
        ("Fälle,bis,von", "{2},{1:%d.%m.%Y},{0:%d.%m.%Y}"),
        ("alkaen,asti,tapaukset", "{0},{1},{2}"),
        ("period,cases", "{0}/{1},{2}"),
        ("période,cas", "{0:%d/%m/%Y} - {1:%d/%m/%Y},{2}"),
    ],
)
@pytest.mark.parametrize(
    "longer",
    [[(*month, 430) for month in MONTHS], [(date(2023, 1, 1), date(2023, 12, 31), 5200)]],
    ids=["months after", "a year among"],
)
def test_longer_periods_among_weeks_are_left_out_with_a_warning(header, row, longer):
    clean = text(header, *(row.format(*week) for week in weeks_with_their_ends()))
    mixed = read(text(clean, *(row.format(*each) for each in longer)))
    assert (mixed.counts.tolist(), mixed.dates[-1]) == (WEEKLY, str(SATURDAYS[-1]))
    assert warned(mixed, "cover a longer time")
    assert (read(clean).counts.tolist(), read(clean).warnings) == (WEEKLY, [])


@pytest.mark.parametrize(("week", "month"), [("Week", "Month"), ("semanal", "mensual"), ("週", "月")])
def test_a_column_may_name_the_longer_periods(week, month):
    rows = [(day, week, count) for day, count in zip(SATURDAYS, WEEKLY, strict=True)]
    reading = read(text("date,res,cases", *rows, *((last, month, 430) for _, last in MONTHS)))
    assert reading.counts.tolist() == WEEKLY
    assert warned(reading, "cover a longer time")


@pytest.mark.parametrize("end", [0, 1])
def test_months_among_weeks_show_in_the_dates_alone(end):
    rows = [*zip(SATURDAYS, WEEKLY, strict=True), *((month[end], 430) for month in MONTHS)]
    assert warned(read(text("date,cases", *rows), absent="missing"), "a month or more apart")


def year_to_date():
    """Rows of a first day, a last day, whether the count is a running total, and the count."""
    rows = []
    for year in (2023, 2024):
        weeks = [week for week in weeks_with_their_ends() if week[1].year == year]
        totals = accumulate(count for _, _, count in weeks)
        rows += [(date(year, 1, 1), last, True, total) for (_, last, _), total in zip(weeks, totals, strict=True)]
    return rows + [(first, last, False, count) for first, last, count in weeks_with_their_ends()[2::3]]


@pytest.mark.parametrize(
    ("name", "yes", "no"),
    [("PartOfCumulativeCountSeries", 1, 0), ("kumulativ", "ja", "nein"), ("tipo", "acumulado", "semanal")],
)
def test_a_flag_for_running_totals_is_asked_about(name, yes, no):
    rows = [(last, yes if running else no, count) for _, last, running, count in year_to_date()]
    content = text(f"date,{name},count", *rows)
    assert f"{name}={yes}" in asked(content, repeats="add").options
    assert f"{name}={yes}" in asked(content, f"{name}=*").options
    assert read(content, f"{name}={yes}").counts.tolist() == WEEKLY


def test_first_and_last_days_show_running_totals_without_a_flag():
    content = text("start,end,count", *((first, last, count) for first, last, _, count in year_to_date()))
    assert read(content, repeats="add").counts.tolist() == WEEKLY
    assert warned(read(content), "running totals are used")
    assert read(content, cumulative="false", period="weekly", absent="missing").summary["total"] == sum(WEEKLY[2::3])


def test_a_flag_under_an_unknown_name_shows_in_the_rows_that_are_added():
    rows = [(last, int(running), count) for _, last, running, count in year_to_date()]
    assert warned(read(text("date,xq,count", *rows), repeats="add", cumulative="false"), "differ in “xq”")


@pytest.mark.parametrize(
    ("header", "row"),
    [
        ("season_start,week_end,cases", lambda day: f"{date(day.year, 1, 1)},{day}"),
        ("week_end,published,cases", lambda day: f"{day},{day + timedelta(6)}"),
        ("week_end,cumulative_icu,cases", lambda day: f"{day},{int(day.year > 2023)}"),
    ],
)
def test_other_dates_and_small_totals_are_no_spans_or_flags(header, row):
    content = text(header, *((row(day), count) for day, count in zip(SATURDAYS, WEEKLY, strict=True)))
    reading = read(content, date_column="week_end")
    assert (reading.counts.tolist(), reading.dates[0], reading.warnings) == (WEEKLY, str(SATURDAYS[0]), [])


def test_overlapping_periods_are_warned_of():
    rows = [(day - timedelta(13), day, count) for day, count in zip(DAYS, DAILY, strict=True)]
    assert warned(read(text("from,to,cases", *rows)), "overlap")


CASES = [
    (day, "FM"[number % 2], 20 + number * 7 % 50) for day, n in zip(DAYS, counts(6), strict=True) for number in range(n)
]


@pytest.mark.parametrize("name", ["case_id", "ID", "NU_NOTIFIC", "Fallnummer", "番号", "tunniste"])
@pytest.mark.parametrize("again", [slice(-80, None), slice(None), slice(5, 200, 60)], ids=["end", "all", "few"])
def test_a_repeated_case_is_warned_of_and_can_be_counted_once(name, again):
    rows = [(f"K{number}", *case) for number, case in enumerate(CASES)]
    assert read(text(f"{name},date,sex,age", *rows)).warnings == []
    content = text(f"{name},date,sex,age", *rows, *rows[again])
    assert warned(read(content), f"{len(rows[again])} of the rows")
    once = read(content, repeats="last")
    assert (once.summary["total"], once.warnings) == (len(CASES), [])


def test_rows_pasted_twice_show_without_ids():
    assert warned(read(text("date,sex,age", *CASES, *CASES[-80:])), "repeat earlier ones")
    assert read(text("date,sex", *(case[:2] for case in CASES))).warnings == []


def test_ids_of_households_and_blank_ids_may_repeat():
    rows = [(f"K{n}" if n % 9 else "pending", f"H{n // 2}", *case) for n, case in enumerate(CASES)]
    assert read(text("case_id,household_id,date,sex,age", *rows)).warnings == []


def test_each_place_may_number_its_own_cases():
    rows = [(n // 2, "AB"[n % 2], *case) for n, case in enumerate(CASES)]
    assert read(text("No,prefecture,date,sex,age", *rows)).warnings == []
    assert warned(read(text("No,prefecture,date,sex,age", *rows, *rows[-7:])), "7 of the rows")


def test_counts_pasted_twice_are_not_added_in_silence():
    rows = list(zip(DAYS, DAILY, strict=True))
    assert warned(read(text("date,cases", *rows, *rows[-9:]), repeats="add"), "may be copies")


def test_many_counts_without_a_date_are_warned_of_and_a_total_is_not():
    rows = list(zip(DAYS, DAILY, strict=True))
    assert warned(read(text("date,cases", "unknown,400", *rows)), "no date")
    assert read(text("date,cases", f",{sum(DAILY)}", *rows)).warnings == []
    assert read(text("date,cases", *rows[:9], "Total,360", *rows[9:], ",2000")).warnings == []


def districts(has_row, running=False, blank=False, mean=40):
    rows = []
    for seed, name in enumerate(["Ashby", "Brill", "Corwen"]):
        values = counts(mean, seed=seed)
        for at, value in enumerate(accumulate(values) if running else values):
            if has_row(name, at, value) or blank:
                rows.append((DAYS[at], name, value if has_row(name, at, value) else ""))
    return text(f"date,district,{'cumulative' if running else 'cases'}", *rows)


@pytest.mark.parametrize("blank", [False, True])
@pytest.mark.parametrize(
    ("absent", "running"),
    [(range(45, 60), False), (range(45, 60), True), ([59], False), (range(20, 30), False), (range(25), False)],
)
def test_a_part_that_does_not_report_is_named(absent, running, blank):
    content = districts(lambda name, at, _: name != "Brill" or at not in absent, running, blank)
    assert warned(read(content, "district=*"), f"“Brill” has no count from {DAYS[absent[0]]} to {DAYS[absent[-1]]}")


def test_parts_that_omit_zeros_or_are_renamed_have_not_stopped():
    assert read(districts(lambda _, __, count: count > 0, mean=1), "district=*").warnings == []
    lines = districts(lambda *_: True).split("\n")
    renamed = [line.replace("Brill", "Dunmow") if line > "2025-02" else line for line in lines]
    assert read(text(*renamed), "district=*").warnings == []


def test_a_part_as_large_as_all_others_is_not_their_total():
    others = [counts(20, seed=seed) for seed in (1, 2)]
    their_sum = np.sum(others, axis=0).tolist()

    def total_with(largest):
        series = zip(["Ashby", "Brill", "Corwen"], [*others, largest], strict=True)
        rows = [(day, name, count) for name, each in series for day, count in zip(DAYS, each, strict=True)]
        return read(text("date,district,cases", *rows), "district=*").summary["total"]

    assert total_with(their_sum) == sum(their_sum)
    assert total_with(their_sum[::-1]) == 2 * sum(their_sum)


@pytest.mark.parametrize("running", [False, True])
@pytest.mark.parametrize("cities", [2, 5])
def test_a_total_that_is_nearly_copied_counts_once(running, cities):
    totals = list(accumulate(DAILY)) if running else DAILY
    rows = [
        (day, "Norland", f"City {'ABCDE'[city]}", f"c{city // 2}", total - 9 * (city == 1 and at in (12, 59)))
        for at, (day, total) in enumerate(zip(DAYS, totals, strict=True))
        for city in range(cities)
    ]
    content = text("date,province,city,zone,total cases", *rows)
    reading = read(content, "province=Norland")
    assert reading.counts.tolist() == DAILY
    assert warned(reading, "Some rows differ")
    assert read(content.replace("Norland", "NORLAND", 1), "province=Norland").counts.tolist() == DAILY
    assert warned(read(content, "city=*"), "may be their total")


@pytest.mark.parametrize(
    ("header", "row"),
    [
        ("day,mon,year,cases", "{0.day},{0.month},{0.year},{1}"),
        ("day,mo,year,cases", "{0.day},{0.month},{0:%y},{1}"),
        ("vuosi,kk,pv,tapaukset", "{0.year},{0.month},{0.day},{1}"),
        ("n,D,M,Y", "{1},{0:%d},{0:%m},{0.year}"),
        ("yr,mth,day,cases", "{0.year},{0:%b},{0.day},{1}"),
    ],
)
def test_a_month_is_found_by_its_numbers(header, row):
    reading = read(text(header, *map(row.format, DAYS, DAILY)), repeats="add")
    assert (reading.counts.tolist(), reading.dates[0]) == (DAILY, "2025-01-06")


def test_days_of_different_months_are_not_added_in_silence():
    content = text("day,mon,cases", *map("{0.day},{0.month},{1}".format, DAYS, DAILY))
    assert warned(read(content, repeats="add", value_column="cases"), "starts again with each “mon”")


def sheet(name):
    return [["date", name], *zip(DAYS, DAILY, strict=True)]


def by_district(name):
    return [
        ["date", "district", name],
        *([day, part, n] for day, n in sheet("")[1:] for part, n in [("A", n), ("B", 3)]),
    ]


@pytest.mark.parametrize(
    "sheets",
    [
        {"Cases": by_district("new_cases"), "Lab": sheet("samples")},
        {"Tests": sheet("positive tests"), "Daten": by_district("Anzahl")},
        {"Deaths": sheet("value"), "Cases": by_district("value")},
        {"Local": by_district("cases"), "Imported": sheet("cases")},
        {"One": [*sheet("cases"), ["2025-03-07", "l2"]], "Two": sheet("samples")},
        {"One": by_district("cases"), "Two": by_district("deaths")},
    ],
)
def test_a_sheet_that_needs_a_question_is_not_passed_over(sheets):
    question = asked(workbook(**sheets))
    assert (question.key, question.options) == ("sheet", list(sheets))


def test_a_sheet_that_stands_out_is_read_and_the_other_is_named():
    book = workbook(Notes=[["Simulated"]], National=sheet("cases"), Districts=by_district("cases"))
    assert read(book).counts.tolist() == DAILY
    assert warned(read(book), "also counts in “Districts”")
    assert read(book, sheet="National").warnings == []
    assert read(book, "district=A").warnings == []


def test_a_nearly_empty_column_is_not_chosen():
    rows = [(day, count, count if day > DAYS[52] else "") for day, count in zip(DAYS, DAILY, strict=True)]
    assert "tilfeller" in asked(text("date,tilfeller,positive", *rows)).options
    assert warned(read(text("date,tests,positive", *rows)), "empty in most rows")
    assert read(text("date,cases,positive", *rows)).counts.tolist() == DAILY
