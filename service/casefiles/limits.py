"""How large a case file may be. Each limit is for the whole file."""

from service.errors import InputError

MOST_BYTES, MOST_UNPACKED, MOST_ROWS, MOST_CELLS = 50_000_000, 100_000_000, 1_000_000, 12_000_000
MOST_MEMORY, MOST_SECONDS = 1_500_000_000, 20  # to unpack a workbook or JSON
MOST_PLACES = 400
WAY_OUT = "Keep only the rows and columns that you need."


def refuse_size(size: int) -> None:
    if size > MOST_BYTES:
        raise InputError("file", f"The file is over {MOST_BYTES // 10**6} MB. {WAY_OUT}")


def refuse_unpacked(size: int) -> None:
    if size > MOST_UNPACKED:
        raise InputError("file", f"The file unpacks to over {MOST_UNPACKED // 10**6} MB. {WAY_OUT}")


def refuse_shape(rows: int, columns: int) -> None:
    if rows > MOST_ROWS or rows * columns > MOST_CELLS:
        raise InputError("file", f"The file has over {MOST_ROWS:,} rows or {MOST_CELLS:,} cells. {WAY_OUT}")
