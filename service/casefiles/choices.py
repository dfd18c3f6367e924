"""What a user can say about a case file. Each is guessed if it is left out and the file is clear."""

from typing import Annotated

from service.scenarios.base import Key, Scenario


def _one_of(label: str, about: str, *options: tuple[str, str]) -> Key:
    return Key(label, about, options=(("", "Guess"), *options))


class Choices(Scenario):
    filename: Annotated[str, Key("File name", "Shown with the result; the content alone decides the format.")] = ""
    sheet: Annotated[str, Key("Sheet", "Of a workbook.")] = ""
    encoding: Annotated[str, Key("Encoding", "Of a text file, such as cp1252.")] = ""
    date_column: Annotated[str, Key("Dates", "The column of dates or weeks.")] = ""
    value_column: Annotated[str, Key("Cases", "The column of counts.")] = ""
    count_rows: Annotated[
        str, _one_of("Rows are", "True for one row a case.", ("true", "One case each"), ("false", "Counts"))
    ] = ""
    cumulative: Annotated[
        str, _one_of("Counts are", "True for running totals.", ("false", "New cases"), ("true", "Running totals"))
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
            "Rows with the same date", "If nothing tells them apart.", ("add", "Add them"), ("last", "Take the last")
        ),
    ] = ""
    first_date: Annotated[str, Key("First date", "For a file with no dates.", text="date")] = ""
