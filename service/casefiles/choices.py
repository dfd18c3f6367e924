"""What a user can say about a case file. Each is guessed if it is left out and the file is clear."""

from typing import Annotated

from service.casefiles.limits import MOST_PLACES
from service.scenarios.base import Key, Scenario
from service.scenarios.counts import COUNTS_ARE
from service.scenarios.rows import Column, RowsKey
from service.scenarios.units import UNIT

POPULATIONS = RowsKey(
    "Populations",
    "With by, for places whose population is not in the file.",
    noun="place",
    columns=(Column("Name"), Column("Population", (1, 1e10))),
    fewest=0,
    most=MOST_PLACES,
)


def _one_of(label: str, about: str, *options: tuple[str, str]) -> Key:
    return Key(label, about, options=(("", "Guess"), *options))


class Choices(Scenario):
    filename: Annotated[str, Key("File name", "Shown with the result; the content alone decides the format.")] = ""
    sheet: Annotated[str, Key("Sheet", "Of a workbook; or a table in an archive.")] = ""
    encoding: Annotated[str, Key("Encoding", "Of a text file, such as cp1252.")] = ""
    date_column: Annotated[str, Key("Dates", "The column of dates or weeks.")] = ""
    value_column: Annotated[str, Key("Counts", "The column of counts.")] = ""
    unit: Annotated[str, _one_of(UNIT.label, "Counts of people, or a rate, for the whole file.", *UNIT.options)] = ""
    count_rows: Annotated[
        str, _one_of("Rows are", "True for one row a case.", ("true", "One case each"), ("false", "Counts"))
    ] = ""
    cumulative: Annotated[
        str,
        _one_of("Counts are", "True for running totals.", ("false", "New in each period"), ("true", "Running totals")),
    ] = ""
    period: Annotated[
        str, _one_of("Each count covers", "A day or a week.", ("daily", "A day"), ("weekly", "A week"))
    ] = ""
    date_order: Annotated[
        str,
        _one_of(
            "Date order", "Of day, month and year.", ("dmy", "Day first"), ("mdy", "Month first"), ("ymd", "Year first")
        ),
    ] = ""
    week_system: Annotated[
        str,
        _one_of(
            "Weeks end on", "ISO weeks, or the CDC's MMWR weeks.", ("iso", "Sunday (ISO)"), ("mmwr", "Saturday (MMWR)")
        ),
    ] = ""
    decimal: Annotated[
        str, _one_of("Decimal mark", "The other one groups thousands.", ("point", "Point"), ("comma", "Comma"))
    ] = ""
    repeats: Annotated[
        str,
        _one_of(
            "Rows with the same date",
            "If nothing tells them apart. In a list of cases, last counts each id once.",
            ("add", "Add them"),
            ("last", "Take the last"),
        ),
    ] = ""
    first_date: Annotated[str, Key("First date", "For a file with no dates.", text="date")] = ""
    absent: Annotated[
        str,
        _one_of(
            "A day or week with no row",
            "It is unknown, had none, or is counted in the next row. With zero, a dash means none too.",
            ("missing", "Is unknown"),
            ("zero", "Had none"),
            ("carried", "Is in the next row"),
        ),
    ] = ""
    week_dated: Annotated[
        str, _one_of("A week's date is", "In the file.", ("end", "Its last day"), ("start", "Its first day"))
    ] = ""
    strays: Annotated[
        str,
        _one_of(
            "Rows far from the others", "In time, as after a mistyped year.", ("keep", "Keep"), ("drop", "Leave out")
        ),
    ] = ""
    counts_are: Annotated[str, _one_of("What is counted", "It sets the wording and a prior.", *COUNTS_ARE.options)] = ""
    by: Annotated[str, Key("Every place in", "A column, each of whose values is read as a place of its own.")] = ""
    populations: Annotated[str, POPULATIONS] = ""

    def check(self) -> None:
        POPULATIONS.read("populations", self.populations)
