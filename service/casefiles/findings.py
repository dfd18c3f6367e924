"""What the reader has to tell the user: its warnings, its guesses, and plain remarks."""

from dataclasses import dataclass, field
from typing import NamedTuple

WARNING = "Warning: "
GUESSED = "Guessed: "


class Guess(NamedTuple):
    """A choice that the user did not give and the file does not settle. Giving `key=value` confirms it."""

    key: str  # a field of `Choices`, or `where` or `population`
    value: str
    sentence: str

    @property
    def note(self) -> str:
        return f"{GUESSED}{self.sentence} ({self.key}={self.value})"


@dataclass
class Findings:
    """Each step of the reader adds to these."""

    warnings: list[str] = field(default_factory=list)
    guesses: list[Guess] = field(default_factory=list)
    remarks: list[str] = field(default_factory=list)

    def warn(self, sentence: str) -> None:
        self.warnings.append(sentence)

    def guess(self, key: str, value: str, sentence: str) -> None:
        self.guesses.append(Guess(key, value, sentence))

    def remark(self, sentence: str) -> None:
        self.remarks.append(sentence)

    def copy(self) -> "Findings":
        return Findings(list(self.warnings), list(self.guesses), list(self.remarks))

    @property
    def notes(self) -> list[str]:
        warnings = [WARNING + sentence for sentence in self.warnings]
        return [*warnings, *(guess.note for guess in self.guesses), *self.remarks]
