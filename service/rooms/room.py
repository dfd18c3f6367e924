"""What a room holds, and the rules by which it changes."""

from typing import Literal

from pydantic import BaseModel, Field

from service.errors import InputError
from service.rooms.refusals import ClosedError


class Written(BaseModel):
    """A teacher's text."""

    plain: str
    pieces: str  # Its tree of text and maths, as JSON that only the browser needs to read.
    direction: Literal["ltr", "rtl"]


class Solution(BaseModel):
    right: int  # the answer's place, from 0
    figures: str
    why: Written


class Question(BaseModel):
    text: Written
    asked: Written
    answers: list[Written]
    solution: Solution


class Score(BaseModel):
    deaths: float
    burden: float
    days_over: int  # without enough beds


class Game(BaseModel):
    seed: int
    by_rule: Score
    doing_nothing: Score


class Activity(BaseModel):
    """A lesson's questions, or else a game, which has a single step."""

    title: Written
    questions: list[Question] = []
    game: Game | None = None

    @property
    def steps(self) -> int:
        return len(self.questions) or 1


class Seat(BaseModel):
    """All that is known of a student."""

    votes: dict[int, int] = Field(default_factory=dict)  # the answer's place, by the step
    cuts: str = ""  # of the game's weeks so far, in percent and with commas between
    score: Score | None = None


class Room(BaseModel):
    activity: Activity
    key: str  # the teacher's secret
    invitation: str  # follows the code in the QR code
    expires: float
    step: int = 1  # One past the last is the lesson's end.
    revealed: set[int] = set()
    seats: dict[str, Seat] = {}  # by a random name that each browser gives itself
    onward: str = ""  # the code and invitation of the room to which she has taken her class
    revision: int = 0  # lets a page drop a reply that a later one has overtaken

    @property
    def question(self) -> Question | None:
        questions = self.activity.questions
        return questions[self.step - 1] if self.step <= len(questions) else None

    @property
    def is_revealed(self) -> bool:
        return self.step in self.revealed

    def counts(self, step: int) -> list[int]:
        """The votes for each answer."""
        votes = [seat.votes.get(step) for seat in self.seats.values()]
        return [votes.count(place) for place in range(len(self.activity.questions[step - 1].answers))]

    def scores(self) -> list[Score]:
        return [seat.score for seat in self.seats.values() if seat.score]

    def admit(self, seat: str, most: int) -> None:
        if seat not in self.seats and len(self.seats) >= most:
            raise ClosedError("code", f"This class is full, at {most:,}. Share a neighbour's phone.")
        self.seats.setdefault(seat, Seat())

    def move(self, step: int) -> None:
        last = len(self.activity.questions) + 1
        if not 1 <= step <= last:
            raise InputError("step", f"step must be from 1 to {last}. Reload the page.")
        self.step = step

    def reveal(self, step: int) -> None:
        """It also brings the class to that step, in case another of her tabs has moved it."""
        if not 1 <= step <= self.activity.steps:
            raise InputError("step", f"step must be from 1 to {self.activity.steps}. Reload the page.")
        self.step = step
        self.revealed.add(step)

    def send_on(self, onward: str) -> None:
        self.onward = onward

    def vote(self, seat: str, step: int, answer: int) -> None:
        if step != self.step or self.question is None:
            raise ClosedError("step", "The class has moved on, so that answer was not counted.")
        if self.is_revealed:
            raise ClosedError("step", "The answer was already revealed, so that choice was not counted.")
        if not 0 <= answer < len(self.question.answers):
            raise InputError("answer", "This question has no such answer. Reload the page.")
        self.seats[seat].votes[step] = answer

    def play(self, seat: str, cuts: str, score: Score | None) -> None:
        """A week once played stands, since whoever played it again would know its luck."""
        own = self.seats[seat]
        goes_on = not own.cuts or cuts.startswith(f"{own.cuts},")
        if goes_on and not self.is_revealed:
            own.cuts = cuts
            own.score = score
