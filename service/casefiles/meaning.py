"""What the file's words say of the counts: what is counted, and where."""

import re

from service.casefiles import words
from service.casefiles.findings import Findings
from service.casefiles.selection import EVERY, Wanted
from service.casefiles.table import Column

OUTCOMES = {"admissions": words.ADMISSIONS, "deaths": words.DEATHS}
_LONGEST_TITLE = 20  # words
_OF_A_NOTE = re.compile(
    r"^(notes?|notas?|source|quelle|fuente|fonte|hinweis|anmerkung|remarque|nb|see)\b"
    r"|\b(in[ck]l|ex[ck]l|einschl|compris|whether|may|are|were|is|not|recover|genes|recuper|gueri)"
    r"(\b|u|ie|ed|en|ad|s\b)"
)
# A further sentence, or a remark in brackets. Neither "St. Elm" nor "(ICU)" is long enough for one.
_END_OF_A_TITLE = re.compile(r"(?<=\w{3})[.;] |\s\((?=[^)]{12})")
_AND = re.compile(r"\b(and|or|und|oder|et|ou|y|e|o|en|och|og|i)\b")
_LONGEST_ABBREVIATION = 4  # letters; a place may be called TX or Beds


def names_a_measure(column: Column, value: str) -> bool:
    """Whether a value that the user chose says what is measured."""
    if column.is_named(words.PARTS) or value == EVERY:
        return False
    patterns = (words.CASES, words.OTHER, words.ADMISSIONS, words.SMOOTHED, words.RATE)
    has_a_known_word = any(pattern.search(words.folded(value)) for pattern in patterns)
    return column.is_named(words.MEASURES) or (has_a_known_word and len(value) > _LONGEST_ABBREVIATION)


def chosen_measures(wanted: Wanted) -> list[str]:
    return [value for column, values in wanted.items() for value in values if names_a_measure(column, value)]


def what_is_counted(names: list[str], around: list[str], findings: Findings) -> str:
    """By the first that says: of the `names` of the column and its rows, and then of the texts `around` the table."""
    for name in names:
        if noun := _noun(words.folded(name)):
            return noun
    for text in around:
        if noun := _noun_of_a_title(text):
            findings.guess("counts_are", noun, f"Going by the file's titles and labels, these are {noun}.")
            return noun
    findings.guess("counts_are", "cases", "The file does not say what is counted, so it is taken to be cases.")
    return "cases"


def _noun(meaning: str) -> str:
    """In "deaths among confirmed cases" it is deaths."""
    outcomes = [noun for noun, pattern in OUTCOMES.items() if pattern.search(meaning)]
    if len(outcomes) == 1:
        return outcomes[0]
    return "cases" if words.CASES.search(meaning) else ""


def _noun_of_a_title(text: str) -> str:
    """A note explains, and may mention anything. "Cases and deaths" heads more than this column."""
    title = _END_OF_A_TITLE.split(re.sub(r"^\w+ \d\d?\w?\. ", "", text))[0]
    meaning = words.folded(title)
    if title.startswith(("*", "†")) or len(meaning.split()) > _LONGEST_TITLE or _OF_A_NOTE.search(meaning):
        return ""
    nouns = {_noun(part) for part in _AND.split(meaning)} - {""}
    return nouns.pop() if len(nouns) == 1 else ""


def place_name(chosen: Wanted, others: list[Column]) -> str:
    """From the values that the user chose, or from a column that names one place on every row."""
    names = [values[0] for column, values in chosen.items() if len(values) == 1 and _names_a_place(column, values[0])]
    constant = [column for column in others if len(column.texts) == 1 and column.kind == "text"]
    on_every_row = [column.texts[0] for column in constant if column.is_named(words.PLACES)]
    return ", ".join(names or on_every_row[-1:])


def _names_a_place(column: Column, value: str) -> bool:
    is_all_ages = value == "0" and "age" in column.meaning
    is_the_whole = value == EVERY or is_all_ages or words.names_a_total(value)
    return not (is_the_whole or names_a_measure(column, value) or column.kind == "date")
