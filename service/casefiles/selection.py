"""Which rows belong to the series, in a file that holds several regions, ages or measures."""

import re
import unicodedata
from collections import defaultdict

import numpy as np

from engine.arrays import Array
from service.casefiles import words
from service.casefiles.cautions import WARNING
from service.casefiles.table import Column, Table
from service.errors import InputError, quoted

EVERY = "*"  # as a value of `where`: add all of them up
_MOST_OPTIONS = 4000
_MANY = 8  # values of one column: so many are places or groups, and hardly measures


def _loosely(label: str) -> str:
    """A label that was typed by hand differs from row to row in these ways."""
    return " ".join(unicodedata.normalize("NFKC", label).casefold().split()).rstrip(".")


def spelt(label: str) -> str:
    """Without what a change of spelling tends to touch. Labels with digits keep their signs: 5+ is not 5."""
    return label if any(map(str.isdigit, label)) else words.folded(label).replace(" ", "")


def with_one_spelling(column: Column, days: Array) -> Column:
    """Spellings of a name that never share a date are one name, and take the latest."""
    if column.kind != "text" or len(column.texts) > _MOST_OPTIONS:
        return column
    alike, codes = defaultdict(list), column.codes
    for code, text in enumerate(column.texts):
        alike[spelt(text)].append(code)
    for name, group in alike.items():
        if name and len(group) > 1:
            dates = [np.unique(days[column.codes == code]) for code in group]
            if len(np.unique(np.concatenate(dates))) == sum(map(len, dates)):
                latest = group[int(np.argmax([each.max(initial=0) for each in dates]))]
                codes = np.where(np.isin(codes, group), latest, codes)
    used, renumbered = np.unique(codes, return_inverse=True)
    return column if codes is column.codes else Column(column.name, [column.texts[code] for code in used], renumbered)


def read_where(table: Table, conditions: list[str]) -> dict[Column, list[str]]:
    wanted: dict[Column, list[str]] = {}
    for condition in conditions:
        whole = [column for column in table.columns if condition.startswith(f"{column.name}=")]
        if "=" not in condition:
            raise InputError("where", f"where must be Column=Value, not {quoted(condition)}.")
        column = whole[-1] if whole else table.column("where", condition.partition("=")[0])
        value = condition[len(column.name) + 1 :] if whole else condition.partition("=")[2]
        found = [text for text in column.texts if _loosely(text) == _loosely(value)]
        found = found or [text for text in column.texts[:_MOST_OPTIONS] if spelt(text) == spelt(value) != ""][:1] * (
            value != EVERY
        )
        if not found and value != EVERY:
            message = f"No row has {quoted(value)} in {quoted(column.name)}. Choose one of its values."
            raise InputError(
                "where", message, options=[f"{column.name}={text}" for text in column.texts[:_MOST_OPTIONS]]
            )
        wanted.setdefault(column, []).extend([EVERY] if value == EVERY else found)
    return wanted


def matching(table: Table, wanted: dict[Column, list[str]]) -> Array:
    kept = np.ones(len(table.rows), bool)
    for column, values in wanted.items():
        if EVERY not in values:
            kept &= np.isin(column.codes, [column.texts.index(value) for value in values])
    if not kept.any():
        raise InputError("where", "No row meets all of these conditions together. Leave one out.")
    return kept


def labelling_columns(candidates: list[Column], days: Array, kept: Array) -> list[Column]:
    """Those that tell rows of the same day apart, the best for choosing first."""
    day_count, found = len(np.unique(days[kept])), []
    if day_count == kept.sum():
        return []
    for column in candidates:
        codes = column.codes[kept]
        distinct = len(np.unique(codes))
        pairs = len(np.unique(days[kept] * np.int64(len(column.texts)) + codes))
        # A label comes back day after day; a column of measurements keeps taking new values.
        steady = column.kind == "text" or (
            distinct * day_count <= 1.3 * pairs and not words.POPULATION.search(column.meaning)
        )
        if pairs > day_count and steady and distinct <= _MOST_OPTIONS and (distinct < len(codes) or distinct < 20):
            blank = np.mean(codes == 0) if column.texts[0] == "" else 0
            names = np.mean([len(column.texts[code]) for code in np.unique(codes)]) > 3.5
            found.append(((column.kind != "text", blank > 0.2, not names), column))
    return [column for _, column in sorted(found, key=lambda entry: entry[0])]


def present_values(column: Column, kept: Array) -> list[str]:
    return [column.texts[code] for code in np.unique(column.codes[kept])]


def once_each(
    labels: list[Column], wanted: dict[Column, list[str]], days: Array, values: Array, kept: Array
) -> tuple[Array, list[Column], list[str]]:
    """A parent's count that stands on the row of each of its parts counts once. Also gives the labels that are left."""
    for column in labels:
        if column in wanted:
            continue
        apart = [other for other in labels if other is not column and not _same_split(column, other, kept, both=True)]
        rows = np.flatnonzero(kept & np.isfinite(values))
        groups = series_of([days, *(other.codes for other in apart)], rows)
        firsts, sizes = np.unique(groups, return_index=True, return_counts=True)[1:]
        telling = values[rows][firsts][sizes > 1]
        if len(set(telling)) >= 3 and (values[rows] == values[rows][firsts][groups]).all():
            note = f"The count is the same for every {quoted(column.name)}, so it is their total and is taken once."
            return np.isin(np.arange(len(kept)), rows[firsts]), apart, [note]
    return kept, labels, []


def series_of(labels: list[Array], rows: Array) -> Array:
    """A number for each of these rows, the same where all its labels are."""
    numbers = np.zeros(len(labels[0][rows]), np.int64)
    for codes in labels:
        own = codes[rows] - codes[rows].min(initial=0)
        numbers = np.unique(numbers * (int(own.max(initial=0)) + 1) + own, return_inverse=True)[1]
    return numbers


def narrow(
    labels: list[Column], wanted: dict[Column, list[str]], days: Array, values: Array, kept: Array
) -> tuple[Array, list[str]]:
    """Leave no total among its own parts. With nothing chosen yet, several series are a question for the user."""
    notes, asked = [], not wanted
    for column in sorted(labels, key=lambda column: column not in wanted):
        if not labelling_columns([column], days, kept) or EVERY not in wanted.get(column, [EVERY]):
            continue
        present = present_values(column, kept)
        meanings = [words.folded(text) for text in present]
        measures = any(map(words.CASES.search, meanings)) and any(
            words.OTHER.search(m) or words.RATE.search(m) or words.CUMULATIVE.search(m) for m in meanings
        )
        total = _total(column, values, kept)
        covered = any(
            EVERY in wanted.get(other, ()) and _same_split(column, other, kept)
            for other in labels
            if other is not column
        )
        plain_total = isinstance(total, str) and not words.OTHER.search(words.folded(total).replace("age", ""))
        parts = covered or plain_total or _are_parts(column, present, wanted, kept)
        if column not in wanted and (asked or measures or total is False or not parts):
            options = [f"{column.name}={text}" for text in (*present, *([] if measures else [EVERY]))]
            raise InputError(
                "where", f"The file holds several series. Choose a value of {quoted(column.name)}.", options=options
            )
        if measures and not isinstance(total, str):
            notes.append(f"{WARNING}The values of {quoted(column.name)} look like different measures. Choose one.")
        if isinstance(total, str):
            kept = kept & (column.codes == column.texts.index(total))
            notes.append(f"In {quoted(column.name)}, {quoted(total)} is the total of the others, so it is used alone.")
            wanted[column] = [total]
        elif not covered:
            notes.append(f"The {len(present)} values of {quoted(column.name)} are added up.")
            wanted[column] = [EVERY]
    return kept, notes


def _are_parts(column: Column, present: list[str], wanted: dict[Column, list[str]], kept: Array) -> bool:
    """Places, ages or sexes, by the column's name, by their labels, or by each lying within one of what was chosen."""
    if words.MEASURES.search(column.meaning) and not words.PARTS.search(column.meaning):
        return False
    bands = np.mean([bool(re.match(r"\D{0,6}\d", text)) for text in present]) > 0.6
    sexes = (
        {text[:1].casefold() for text in present} <= set("mfhwu") and len(present) <= 3 and max(map(len, present)) < 10
    )
    everywhere = np.ones_like(kept)
    within = any(
        len(other.texts) > 1 and _same_split(other, column, everywhere) for other in wanted if other is not column
    )
    return bool(words.PARTS.search(column.meaning) or bands or sexes or within or len(present) >= _MANY)


def _same_split(column: Column, other: Column, kept: Array, both: bool = False) -> bool:
    """Whether `other` settles `column`; with `both`, and the other way round."""
    pairs = np.unique(column.codes[kept] * np.int64(len(other.texts)) + other.codes[kept])
    return len(pairs) == len(np.unique(other.codes[kept])) and (not both or _same_split(other, column, kept))


def twin_code(table: Table, chosen: list[Column], kept: Array) -> str:
    """The place's code, from a column of codes that goes with the chosen names one to one."""
    everywhere = np.ones_like(kept)
    for column in table.columns:
        if words.CODE.search(column.meaning) and len(column.texts) <= _MOST_OPTIONS and "name" not in column.meaning:
            codes = present_values(column, kept)
            if len(codes) == 1 and any(_same_split(column, other, everywhere, both=True) for other in chosen):
                return codes[0]
    return ""


def _total(column: Column, values: Array, kept: Array) -> str | bool | None:
    """The value whose rows add up the others', None if there is none, and False if that is in doubt."""
    sums = np.bincount(column.codes[kept], np.nan_to_num(values[kept]), len(column.texts))
    largest, parts = int(sums.argmax()), np.count_nonzero(sums) - 1
    text, rest = column.texts[largest], sums.sum() - sums.max()
    if words.TOTAL.match(words.folded(text)) or (parts >= 2 and abs(sums[largest] - rest) <= 0.02 * rest):
        return text
    named = any(
        words.TOTAL.match(words.folded(text)) for text in present_values(column, kept) if not text[:1].isdigit()
    )
    # Several levels of one hierarchy also add up to a whole multiple of their top.
    levels = rest / max(sums[largest], 1)
    return (
        False
        if named or (parts >= 2 and levels > 0.9 and abs(levels - round(levels)) < 0.005 and levels < 3.1)
        else None
    )
