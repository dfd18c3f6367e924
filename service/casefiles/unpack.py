"""Run as a script: a workbook, JSON or Parquet on standard input becomes rows of text on standard output.

A few kilobytes of any of them can ask for gigabytes, so `guard.py` runs this in a process that it can cap and stop. It
imports nothing of Epifan, so that it starts at once. Each line out is JSON: a sheet's name, a row with its number, or
an object that says why the file is refused.
"""

import io
import json
import os
import sys
from collections.abc import Iterable, Iterator
from contextlib import suppress
from datetime import date, datetime
from itertools import chain
from typing import Any

Sheets = Iterator[tuple[str, Iterable[Iterable[Any]]]]


class RefusedError(Exception):
    pass


def _workbook(data: bytes, only: str, most_cells: int) -> Sheets:
    from python_calamine import CalamineWorkbook

    book, spanned, sheets = CalamineWorkbook.from_filelike(io.BytesIO(data)), 0, {}
    for name in [only] if only in book.sheet_names else book.sheet_names:
        sheets[name] = book.get_sheet_by_name(name)
        last_row, last_column = sheets[name].end or (0, 0)
        if (spanned := spanned + (last_row + 1) * (last_column + 1)) > most_cells:
            raise RefusedError
    for name in book.sheet_names:
        start = name in sheets and sheets[name].start
        yield name, ([""] * start[1] + row for row in sheets[name].iter_rows()) if start else ()


def _parquet(data: bytes, most_cells: int) -> Sheets:
    """A damaged file has no table."""
    # Arrow's own allocator, and each further thread, would reserve much of the memory that this process may have.
    os.environ.update(ARROW_DEFAULT_MEMORY_POOL="system", OPENBLAS_NUM_THREADS="1", OMP_NUM_THREADS="1")
    import pyarrow
    import pyarrow.parquet

    try:
        file = pyarrow.parquet.ParquetFile(pyarrow.BufferReader(data), pre_buffer=False)
        if file.metadata.num_rows * file.metadata.num_columns > most_cells:
            raise RefusedError
        table = file.read(use_threads=False)
        table.validate(full=True)
        kept = [place for place, field in enumerate(table.schema) if _is_a_column_of_cells(field)]
        names = [table.column_names[place] for place in kept]
        table = pyarrow.table([_as_python_holds_it(table.column(place)) for place in kept], names=names)
    except MemoryError:
        raise
    except (pyarrow.ArrowException, OSError, ValueError):
        return
    batches = table.to_batches(max_chunksize=1000)
    rows = (zip(*(column.to_pylist() for column in batch.columns), strict=True) for batch in batches)
    yield "", chain([names], chain.from_iterable(rows))


def _is_a_column_of_cells(field: Any) -> bool:
    from pyarrow import types

    numbers_the_rows = field.name.startswith("__index_level_") and types.is_integer(field.type)
    return not (numbers_the_rows or types.is_nested(field.type))


def _as_python_holds_it(column: Any) -> Any:
    from pyarrow import timestamp, types

    if types.is_float32(column.type) or types.is_decimal(column.type):
        # By way of its digits, or 0.1 would gain a tail.
        return column.cast("string").cast("float64")
    if types.is_timestamp(column.type):
        return column.cast(timestamp("us", column.type.tz), safe=False)
    return column


def _records(data: bytes) -> Sheets:
    text = data.decode()
    try:
        content = json.loads(text)
    except json.JSONDecodeError as error:
        if error.msg != "Extra data":
            raise
        content = [json.loads(line) for line in text.splitlines() if line.strip()]
    for name, rows in _tables(content, ""):
        if isinstance(rows[0], dict):
            flat = [dict(_leaves(row, "")) for row in rows if isinstance(row, dict)]
            names = list(dict.fromkeys(key for row in flat for key in row))
            rows = [names, *([row.get(key) for key in names] for row in flat)]
        yield name, (row for row in rows if isinstance(row, list | tuple))


def _tables(content: Any, name: str) -> Iterator[tuple[str, list[Any]]]:
    """Lists of records or of rows, and objects of columns, wherever they lie."""
    if isinstance(content, list) and content and isinstance(content[0], dict | list):
        yield name, content
    elif isinstance(content, dict):
        columns = {
            key: cells for key, cells in content.items() if isinstance(cells, list) and cells and _plain(cells[0])
        }
        if len(columns) > 1 and len({len(cells) for cells in columns.values()}) == 1:
            yield name, [list(columns), *zip(*columns.values(), strict=True)]
        for key, part in content.items():
            yield from _tables(part, f"{name}.{key}".lstrip("."))


def _plain(value: Any) -> bool:
    return not isinstance(value, dict | list)


def _leaves(record: dict[str, Any], prefix: str) -> Iterator[tuple[str, Any]]:
    for key, value in record.items():
        if isinstance(value, dict):
            # Map services wrap each row's own fields in one of these.
            yield from _leaves(value, prefix if key in ("attributes", "properties", "fields") else f"{prefix}{key}.")
        elif _plain(value):
            yield prefix + key, value


def _text(cell: object) -> str:
    if isinstance(cell, float):
        # The exponent marks the point as a decimal one, whatever the locale.
        return (
            str(int(cell)) if cell.is_integer() else repr(cell) if "e" in repr(cell) or cell != cell else f"{cell!r}e0"
        )
    if isinstance(cell, date):
        return (cell.date() if isinstance(cell, datetime) else cell).isoformat()
    return "" if cell is None else str(cell)


def _write(sheets: Sheets, most_cells: int, most_bytes: int) -> None:
    cells = size = 0
    for name, rows in sheets:
        print(json.dumps(name))
        for number, row in enumerate(rows, 1):
            if any(cell != "" for cell in row):
                texts = [_text(cell) for cell in row]
                cells, size = cells + len(texts), size + sum(map(len, texts))
                if cells > most_cells or size > most_bytes:
                    raise RefusedError
                print(json.dumps([number, texts]))


def main(kind: str, only: str, most_cells: int, most_bytes: int, most_memory: int) -> None:
    with suppress(ImportError, ValueError, OSError):  # Windows and macOS have only the guard's own watch
        import resource

        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        resource.setrlimit(resource.RLIMIT_AS, (most_memory, most_memory))
    data = sys.stdin.buffer.read()
    try:
        readers = {
            "json": _records(data),
            "parquet": _parquet(data, most_cells),
            "workbook": _workbook(data, only, most_cells),
        }
        _write(readers[kind], most_cells, most_bytes)
    except (RefusedError, MemoryError):
        print(json.dumps({"refused": "large"}))
    except json.JSONDecodeError as error:
        print(json.dumps({"refused": "json", "line": error.lineno, "column": error.colno}))
    except BaseException as error:  # a panic in the workbook reader is no Exception
        print(json.dumps({"refused": "large" if "limit exceeded" in str(error) else "damaged"}))


if __name__ == "__main__":
    main(sys.argv[1], json.loads(sys.argv[2]), *map(int, sys.argv[3:]))
