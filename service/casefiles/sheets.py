"""From a file's bytes to rows of text."""

import csv
import gzip
import io
import lzma
import re
import zipfile
import zlib
from collections.abc import Sequence
from dataclasses import dataclass
from importlib.util import find_spec

from service.casefiles.choices import Choices
from service.casefiles.decoding import Decoded, decode
from service.casefiles.guard import Rows, unpack
from service.casefiles.limits import MOST_UNPACKED, refuse_shape, refuse_size, refuse_unpacked
from service.errors import InputError

_ZIP, _GZIP, _OLD_EXCEL = b"PK\x03\x04", b"\x1f\x8b", b"\xd0\xcf\x11\xe0"
_PARQUET = b"PAR1"
_IN_A_WORKBOOK = {"xl/workbook.xml", "xl/workbook.bin", "content.xml"}
_UNREAD = {b"%PDF": "a PDF", b"Rar!": "a RAR archive", b"7z\xbc": "7z"}
_NO_TABLE = re.compile(r"/$|(^|/)(\.|__MACOSX|readme|licen[cs]e)|\.(md|pdf|html?|docx?|png|jpe?g)$", re.IGNORECASE)
_DAMAGED = (zipfile.BadZipFile, zlib.error, lzma.LZMAError, RuntimeError, EOFError, OSError, ValueError)


@dataclass(frozen=True)
class Sheets:
    rows: dict[str, Rows]  # by name; a text file is one sheet with no name
    encoding: str = ""  # if it had to be guessed or given
    likely_encodings: tuple[str, ...] = ()


def expected_seconds(data: bytes) -> float:
    """A packed file may grow to many times its size."""
    return 1.0 if data.startswith((_ZIP, _GZIP, _OLD_EXCEL, _PARQUET)) else len(data) / 3e6


def read_sheets(data: bytes, choices: Choices, names: Sequence[str]) -> Sheets:
    """`names` are those that the user gave for columns and values, which the right encoding must show."""
    refuse_size(len(data))
    data, member = _unzipped(data, choices.sheet)
    if data.startswith((_ZIP, _OLD_EXCEL)):
        return Sheets(unpack("workbook", data, "" if member else choices.sheet))
    if data.startswith(_PARQUET):
        return Sheets({member: _parquet_rows(data)})
    for start, kind in (_UNREAD | {_GZIP: "packed twice"}).items():
        if data.startswith(start):
            raise InputError("file", f"The file is {kind}. Save its table as CSV or xlsx.")
    decoded = decode(data, choices.encoding, names)
    return Sheets(_text_sheets(decoded, member), decoded.encoding, decoded.likely)


def _parquet_rows(data: bytes) -> Rows:
    if find_spec("pyarrow") is None:
        way_out = "Run pip install pyarrow in Epifan's environment (its parquet extra), or save the table as CSV."
        raise InputError("file", f"The file is Parquet, which needs the package pyarrow. {way_out}")
    tables = unpack("parquet", data)
    if not tables:
        raise InputError("file", "The Parquet file is damaged. Get it again, or save its table as CSV.")
    return tables[""]


def _unzipped(data: bytes, wanted: str) -> tuple[bytes, str]:
    """The one table in an archive, and its name if the user had to choose it."""
    member = ""
    try:
        if data.startswith(_GZIP):
            data = gzip.GzipFile(fileobj=io.BytesIO(data)).read(MOST_UNPACKED + 1)
        elif data.startswith(_ZIP):
            with zipfile.ZipFile(io.BytesIO(data)) as archive:
                refuse_unpacked(sum(entry.file_size for entry in archive.infolist()))
                if _IN_A_WORKBOOK.isdisjoint(archive.namelist()):
                    tables = [name for name in archive.namelist() if not _NO_TABLE.search(name)]
                    if len(tables) != 1 and wanted not in tables:
                        message = f"The archive holds {len(tables)} tables. Choose one, or unpack it."
                        raise InputError("sheet", message, options=tables[:200])
                    member = wanted if wanted in tables else ""
                    with archive.open(member or tables[0]) as table:
                        data = table.read(MOST_UNPACKED + 1)
    except _DAMAGED:
        raise InputError("file", "The file is damaged or locked. Open it, and save it again as xlsx or CSV.") from None
    refuse_unpacked(len(data))
    return data, member


def _text_sheets(decoded: Decoded, name: str) -> dict[str, Rows]:
    text = decoded.text.replace("\r\n", "\n").replace("\r", "\n").replace("\0", "").rstrip("\x1a")
    if re.match(r'\s*(\{\s*["}]|\[\s*[\[{\]])', text):
        tables = unpack("json", text.encode())
        if not tables:
            raise InputError("file", "The JSON holds no table. Save a list of records, or CSV.")
        return tables if len(tables) > 1 else {name: next(iter(tables.values()))}
    refuse_shape(text.count("\n"), 1)
    if text.lstrip()[:1] in ("{", "[", "<") and not re.match(r"\s*[^\n]*[\]>}]\s*[,;\t]\s*[^\s\"{\[]", text[:500]):
        raise InputError("file", "The file looks like XML, a web page or JSON with no table. Save it as CSV or xlsx.")
    return {name: _text_rows(text)}


def _text_rows(text: str) -> Rows:
    declared = re.match(r'"?sep=([^"\n])"?\n', text)
    separator = declared[1] if declared else _separator(text)
    refuse_shape(1, text.count(separator))
    reader, number = csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True), 0
    try:
        for number, row in enumerate(reader, 1):
            if not (declared and number == 1) and not (
                row and re.match(r"\s*(#(?![A-Z]+[/!?]|\s*of\b|$)|```)", row[0])
            ):
                yield number, row
    except csv.Error:
        longest = csv.field_size_limit()
        if len(text.split("\n", reader.line_num)[reader.line_num - 1]) > longest:
            raise InputError(
                "file", f"Row {number + 1} has a cell of over {longest:,} characters. Shorten it."
            ) from None
        raise InputError("file", f"Row {number + 1} has a quotation mark that is never closed. Remove it.") from None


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
