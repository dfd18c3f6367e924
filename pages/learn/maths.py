"""Simple maths in a teacher's text: the part of TeX that fits in a line, such as $R_0$ or $\\frac{\\beta}{\\gamma}$.

The result is a tree of a few fixed tags around plain text, so nothing that she types is ever read as markup. Whatever
is not understood stays as she typed it.
"""

import re
import unicodedata
from dataclasses import dataclass
from typing import Literal


@dataclass(frozen=True)
class Node:
    tag: Literal["span", "var", "sub", "sup"]
    children: tuple["Node | str", ...]
    style: str = ""  # a class in maths.css


Piece = Node | str

# As in Pandoc, no space may stand just inside the dollars, and no digit just after them. That rules out most prices.
_MARKED = re.compile(
    r"""\\\$
    | \$\$ (?P<display>[^$]+) \$\$
    | \\\( (?P<bracketed> (?: (?!\\\() . )+? ) \\\)
    | (?: (?<![A-Za-z0-9]) \$ | \$ (?=[_^\\]) ) (?P<inline>[^\s$] (?:[^$\n]*[^\s$\\])? ) \$ (?![0-9])""",
    re.VERBOSE,
)
_ONLY_IN_MATHS = re.compile(r"[\\_^=<>]")
_PROSE = re.compile(r"[^\W\d]{2}|[-–/,(]$")  # a word, or an end that leads on to another price
_TOKEN = re.compile(r"\\[A-Za-z]+|\\.|.", re.DOTALL)
_DEEPEST = 8  # groups within groups, which is more than can be read

_GREEK_NAMES = (
    "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu "
    "nu xi pi rho sigma tau upsilon phi chi psi omega"
)
_GREEK = dict(zip(_GREEK_NAMES.split(), "αβγδεζηθικλμνξπρστυφχψω", strict=True))
_SMALL_GREEK = _GREEK | {"varepsilon": "ε", "varphi": "φ", "vartheta": "ϑ"}
_CAPITAL_GREEK = {name.capitalize(): letter.upper() for name, letter in _GREEK.items()}
_SIGNS = {
    "times": "×", "cdot": "·", "div": "÷", "pm": "±", "le": "≤", "leq": "≤", "ge": "≥", "geq": "≥", "lt": "<",
    "gt": ">", "ne": "≠", "neq": "≠", "approx": "≈", "sim": "∼", "propto": "∝", "ll": "≪", "gg": "≫", "to": "→",
    "rightarrow": "→", "leftarrow": "←", "Rightarrow": "⇒", "in": "∈",
}  # fmt: skip
_SYMBOLS = {
    "infty": "∞", "sum": "∑", "prod": "∏", "int": "∫", "partial": "∂", "ldots": "…", "dots": "…", "cdots": "⋯",
    "langle": "⟨", "rangle": "⟩", "%": "%", "{": "{", "}": "}", "_": "_", "&": "&", ",": " ", ";": " ", " ": " ",
    "quad": " ", "!": "", "left": "", "right": "",
}  # fmt: skip
_FUNCTIONS = ("exp", "ln", "log", "min", "max", "lim", "sin", "cos", "Pr")
_UPRIGHT = ("text", "textrm", "mathrm", "operatorname")
_ACCENTS = {"bar": "\u0304", "hat": "\u0302", "dot": "\u0307", "tilde": "\u0303"}
_TYPED = {"-": "−", "*": "∗", "'": "′"}
# Digits have small forms of their own, which survive where only plain text can go, as in a tab's title.
_SMALL_DIGITS = {"_": str.maketrans("0123456789", "₀₁₂₃₄₅₆₇₈₉"), "^": str.maketrans("0123456789", "⁰¹²³⁴⁵⁶⁷⁸⁹")}


class _NotUnderstoodError(Exception):
    pass


def pieces(text: str) -> list[Piece]:
    """The text, with a node of the style `maths` in place of each formula."""
    found: list[Piece] = []
    copied_to = 0
    search_from = 0
    while match := _MARKED.search(text, search_from):
        piece = _piece(match)
        if piece is None:
            # Its closing dollar may open a true formula.
            search_from = match.start() + 1
            continue
        found += [text[copied_to : match.start()], piece]
        copied_to = match.end()
        search_from = match.end()
    return [piece for piece in (*found, text[copied_to:]) if piece]


def flattened(piece: Piece) -> str:
    return piece if isinstance(piece, str) else "".join(map(flattened, piece.children))


def _piece(match: re.Match[str]) -> Piece | None:
    if match.lastgroup is None:
        return "$"
    source = match[match.lastgroup].strip()
    if _is_a_price(source):
        return None
    try:
        formula = Node("span", _Reader(source).sequence(depth=0), "maths")
    except _NotUnderstoodError:
        return None
    return formula if flattened(formula) else None


def _is_a_price(source: str) -> bool:
    """As between the dollars of “$5 (in US$)”."""
    opens_with_a_number = source[:1].isdigit()
    return opens_with_a_number and bool(_PROSE.search(source)) and not _ONLY_IN_MATHS.search(source)


class _Reader:
    def __init__(self, source: str) -> None:
        self._tokens = _TOKEN.findall(source)[::-1]

    def sequence(self, depth: int) -> tuple[Piece, ...]:
        """Up to the brace that closes this group, or to the end if it is the whole formula."""
        read: list[Piece] = []
        while self._tokens or depth:
            token = self._next()
            if token == "}" and depth:
                break
            read.append(self._atom(token, depth))
        return tuple(read)

    def _next(self) -> str:
        if not self._tokens:
            raise _NotUnderstoodError
        return str(self._tokens.pop())

    def _argument(self, depth: int) -> tuple[Piece, ...]:
        token = self._next()
        while token.isspace():
            token = self._next()
        return self.sequence(depth + 1) if token == "{" else (self._atom(token, depth + 1),)

    def _atom(self, token: str, depth: int) -> Piece:
        if depth > _DEEPEST or token == "}":
            raise _NotUnderstoodError
        if token == "{":
            return Node("span", self.sequence(depth + 1))
        if token in _SMALL_DIGITS:
            return self._script(token, depth)
        if token.startswith("\\"):
            return self._command(token[1:], depth)
        return Node("var", (token,)) if token.isalpha() else _TYPED.get(token, token)

    def _script(self, mark: str, depth: int) -> Piece:
        script = Node("sub" if mark == "_" else "sup", self._argument(depth))
        text = flattened(script)
        return text.translate(_SMALL_DIGITS[mark]) if re.fullmatch("[0-9]+", text) else script

    def _command(self, name: str, depth: int) -> Piece:
        if name in _SIGNS:
            return f" {_SIGNS[name]} "
        if name in _FUNCTIONS:
            return name
        if name in _SMALL_GREEK:
            return Node("var", (_SMALL_GREEK[name],))
        if name in _CAPITAL_GREEK:
            return _CAPITAL_GREEK[name]
        if name in _SYMBOLS:
            return _SYMBOLS[name]
        return self._with_arguments(name, depth)

    def _with_arguments(self, name: str, depth: int) -> Piece:
        first = self._argument(depth)
        if name in ("frac", "dfrac", "tfrac"):
            above = _bracketed(first)
            below = _bracketed(self._argument(depth))
            return Node("span", (above, _unseen("/"), below), "fraction")
        if name == "sqrt" and first != ("[",):
            return Node("span", ("√", _bracketed(first)), "root")
        if name in _UPRIGHT:
            return Node("span", first, "upright")
        if name in ("mathcal", "mathit"):
            return Node("span", first)
        letter = flattened(Node("span", first))
        if name in _ACCENTS and len(letter) == 1:
            return Node("var", (unicodedata.normalize("NFC", letter + _ACCENTS[name]),))
        raise _NotUnderstoodError


def _unseen(text: str) -> Node:
    return Node("span", (text,), "spoken")


def _bracketed(children: tuple[Piece, ...]) -> Node:
    """A bar groups these for the eye. Brackets do so for a screen reader, and when they are copied."""
    plain = Node("span", children)
    return plain if flattened(plain).isalnum() else Node("span", (_unseen("("), *children, _unseen(")")))
