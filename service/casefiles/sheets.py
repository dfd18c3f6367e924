"""From a file's bytes to rows of text."""

import csv
import io
import re
import zipfile
import zlib
from collections.abc import Iterator
from datetime import date, datetime

import chardet
from python_calamine import CalamineError, CalamineWorkbook

from service.errors import InputError, quoted

MOST_BYTES, MOST_UNPACKED, MOST_ROWS, MOST_CELLS = 50_000_000, 100_000_000, 1_000_000, 12_000_000
_WAY_OUT = "Keep only the rows and columns that you need."

Rows = Iterator[list[str]]


def refuse_size(size: int) -> None:
    if size > MOST_BYTES:
        raise InputError("file", f"The file is over {MOST_BYTES // 10**6} MB. {_WAY_OUT}")


def refuse_shape(rows: int, columns: int) -> None:
    if rows > MOST_ROWS or rows * columns > MOST_CELLS:
        raise InputError("file", f"The file has over {MOST_ROWS:,} rows or {MOST_CELLS:,} cells. {_WAY_OUT}")


def expected_seconds(data: bytes) -> float:
    """A workbook may unpack to many times its size."""
    return 1.0 if data.startswith(b"PK") else len(data) / 3e6


def read_sheets(data: bytes, encoding: str = "") -> dict[str, Rows]:
    """A workbook's sheets by name, or a text file as one sheet with no name."""
    refuse_size(len(data))
    if data.startswith(b"PK\x03\x04"):
        return _workbook(data)
    kinds = {b"\xd0\xcf\x11\xe0": "an old or locked Excel file", b"\x1f\x8b": "compressed", b"%PDF": "a PDF"}
    for start, kind in kinds.items():
        if data.startswith(start):
            raise InputError("file", f"The file is {kind}. Save its table as CSV or xlsx.")
    return {"": _text_rows(_decode(data, encoding))}


def _decode(data: bytes, encoding: str) -> str:
    if not encoding:
        try:
            if b"\0" not in data[:200]:
                return data.decode("utf-8-sig")
        except UnicodeDecodeError:
            # A stray byte in a UTF-8 file should not turn its other letters into a code page's.
            text = data.decode("utf-8-sig", "replace")
            if len(re.findall(r"[^\x00-\x7f\ufffd]", text[:1_000_000])) > 2 * text.count("\ufffd"):
                return text
        unusual = b"\n".join(re.findall(rb"[^\n\x80-\xff]{0,40}[\x80-\xff][^\n]{0,80}", data[:5_000_000])[:500])
        sample = data[:20_000] if b"\0" in data[:200] or not unusual else unusual
        encoding = (
            chardet.detect(sample, encoding_era=chardet.EncodingEra.MODERN_WEB, prefer_superset=True)["encoding"] or ""
        )
        if not encoding:
            raise InputError("file", "The file is not text or xlsx. Save its table as CSV or xlsx.")
    try:
        return data.decode(encoding, "replace").removeprefix("\ufeff")
    except (LookupError, ValueError):
        raise InputError("encoding", f"{quoted(encoding)} is not a known encoding. Try utf-8 or cp1252.") from None


def _text_rows(text: str) -> Rows:
    text = text.replace("\r\n", "\n").replace("\r", "\n").replace("\0", "").rstrip("\x1a")
    refuse_shape(text.count("\n"), 1)
    if text.lstrip()[:1] in ("{", "[", "<") and not re.match(r"\s*[^\n]*[\]>}]\s*[,;\t]\s*[^\s\"{\[]", text[:500]):
        raise InputError("file", "The file looks like JSON, XML or a web page. Save its table as CSV or xlsx.")
    declared = re.match(r'"?sep=(.)"?\n', text)
    separator = declared[1] if declared else _separator(text)
    refuse_shape(1, text.count(separator))
    reader = csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True)
    try:
        for row in reader:
            skipped = (declared and reader.line_num == 1) or (
                row and re.match(r"\s*(#(?![A-Z]+[/!?]|\s*of\b|$)|```)", row[0])
            )
            yield [] if skipped else row
    except csv.Error:
        raise InputError(
            "file", f"Row {reader.line_num} has a quotation mark that is never closed. Remove it."
        ) from None


def _separator(text: str) -> str:
    lines = [line for line in text[:300_000].split("\n")[:80] if line.strip() and not line.startswith("#")]
    body = lines[len(lines) // 4 :]
    if all(re.fullmatch(r"\s*-?\d{1,3}([, ]\d{3})*\s*", line) for line in body[1:]):
        return "\0"  # a bare column, whose commas group thousands
    unquoted = [re.sub(r'"[^"]*"', "", line) for line in body]
    # A separator on nearly every line is one, and commas come last as they may be decimal marks.
    for separator in "\t;|,":
        if sum(separator in line for line in unquoted) > 0.7 * len(body):
            return separator
    import clevercsv  # it takes half a second, and few files get this far

    dialect = clevercsv.Detector().detect("\n".join(line[:500] for line in body[:30]), delimiters=list("\t;|, "))
    return dialect.delimiter if dialect and dialect.delimiter else "\0"


def _workbook(data: bytes) -> dict[str, Rows]:
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            if sum(entry.file_size for entry in archive.infolist()) > MOST_UNPACKED:
                raise InputError("file", f"The workbook unpacks to over {MOST_UNPACKED // 10**6} MB. {_WAY_OUT}")
            if "xl/workbook.xml" not in archive.namelist():
                raise InputError("file", "The file is an archive, but no xlsx workbook. Unpack it, or save it as xlsx.")
            for entry in archive.infolist():
                with archive.open(entry) as part:
                    _refuse_far_cells(part.read(entry.file_size + 1))  # reading it also proves its stated size
        book = CalamineWorkbook.from_filelike(io.BytesIO(data))
    except (zipfile.BadZipFile, zlib.error, CalamineError, RuntimeError, EOFError):
        raise InputError(
            "file", "The workbook is damaged or locked. Open it, and save it again as xlsx or CSV."
        ) from None

    def rows(name: str) -> Rows:
        try:
            cells = book.get_sheet_by_name(name).to_python(skip_empty_area=False)
        except CalamineError:
            raise InputError("sheet", f"The sheet {quoted(name)} is damaged. Save it again, or as CSV.") from None
        for row in cells:
            yield [_cell_text(cell) for cell in row]

    return {name: rows(name) for name in book.sheet_names}


def _refuse_far_cells(xml: bytes) -> None:
    """The reader fills the whole rectangle in memory, so one far cell could exhaust it."""
    if b"sheetData" in xml:
        letters = max(
            set(re.findall(rb"r=[\"']([A-Za-z]+)\d", xml)), key=lambda name: (len(name), name.upper()), default=b"A"
        )
        columns = sum(26**place * (letter - 64) for place, letter in enumerate(letters.upper()[::-1]))
        far_rows = re.findall(rb"r=[\"'][A-Za-z]*(\d{4,12})[\"']", xml)
        refuse_shape(max(map(int, set(far_rows)), default=500), columns)


def _cell_text(cell: object) -> str:
    if isinstance(cell, float):
        # The exponent marks the point as a decimal one, whatever the locale.
        return str(int(cell)) if cell.is_integer() else repr(cell) if "e" in repr(cell) else f"{cell!r}e0"
    return (
        cell.date().isoformat()
        if isinstance(cell, datetime)
        else cell.isoformat()
        if isinstance(cell, date)
        else str(cell)
    )
