"""How many cells an OpenDocument spreadsheet spans.

The workbook reader refuses one that repeats its rows or cells too often, but reports that just as it does damage.
"""

import io
import re
import zipfile
from contextlib import suppress

from service.casefiles import limits

_TAG = re.compile(rb"<table:(?P<kind>table|table-row|table-cell|covered-table-cell)(?P<attributes>[\s/][^<>]*)?>")
_REPEATS = re.compile(rb"""-repeated\s*=\s*["'](\d{1,30})""")  # More digits would change nothing but the time taken.


def spans_too_many_cells(data: bytes) -> bool:
    """False for anything that is not such a spreadsheet."""
    with suppress(Exception), zipfile.ZipFile(io.BytesIO(data)) as archive, archive.open("content.xml") as content:
        return _spanned(content.read(limits.MOST_UNPACKED)) > limits.MOST_CELLS
    return False


def _spanned(content: bytes) -> int:
    """From each sheet's corner to its last filled row and column. It stops counting once past the limit."""
    earlier_sheets = 0
    this_sheet = 0
    row = 0
    column = 0
    width = 0
    for tag in _TAG.finditer(content):
        attributes = tag["attributes"] or b""
        repeated = _REPEATS.search(attributes)
        repeats = int(repeated[1]) if repeated else 1
        if tag["kind"] == b"table":
            earlier_sheets += this_sheet
            this_sheet = 0
            row = 0
            width = 0
        elif tag["kind"] == b"table-row":
            row += repeats
            column = 0
        else:
            column += repeats
            if b"value" in attributes or b"formula" in attributes:
                width = max(width, column)
                this_sheet = row * width
        if earlier_sheets + this_sheet > limits.MOST_CELLS:
            break
    return earlier_sheets + this_sheet
