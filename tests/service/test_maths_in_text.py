"""Maths in a teacher's text, and its direction."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from pages.learn.maths import Node, pieces
from pages.learn.writing import as_plain_text, direction


@pytest.mark.parametrize(
    ("typed", "shown"),
    [
        ("If $R_0$ is 2", "If R₀ is 2"),
        (r"$\beta$ and $x^2$.", "β and x²."),
        (r"$1 - \frac{1}{R_0}$", "1 − 1/R₀"),
        (r"$\frac{a+b}{2}$", "(a+b)/2"),
        ("It costs $5, or $R_0$ times that", "It costs $5, or R₀ times that"),
        ("$2^{10}$ per m$^2$", "2¹⁰ per m²"),
        ("再生産数$R_0$は", "再生産数R₀は"),
        (r"$$R_0 > 1$$ or \(R_0\)", "R₀ > 1 or R₀"),
        (r"\$x\$", "$x$"),
    ],
)
def test_maths_is_set(typed, shown):
    assert as_plain_text(typed) == shown


@pytest.mark.parametrize(
    "typed",
    [
        "$5 and $10",
        "$5-$10, or $5/$10",
        "5$ and 10$, or 5$/10$",
        "US$5 or CA$6",
        "It costs $5 (in US$)",
        "From $1,000.50 to $2m",
        r"$\href{javascript:alert(1)}{x}$",
        "$x^{2$ and $y_$",
        "$" + "{" * 700 + "}" * 700 + "$",
    ],
    ids=range(9),
)
def test_prices_and_what_is_not_understood_stay_as_typed(typed):
    assert pieces(typed) == [typed]


def test_letters_in_a_subscript_are_lowered():
    assert pieces("$R_t$") == [Node("span", (Node("var", ("R",)), Node("sub", (Node("var", ("t",)),))), "maths")]


@given(st.lists(st.sampled_from([*"$${}_^\\ x5<", r"\frac", r"\beta", r"\sqrt", r"\hat"])).map("".join))
def test_no_text_fails_and_its_surroundings_survive(text):
    shown = as_plain_text(f"Before {text} after")
    assert (shown[:7], shown[-6:]) == ("Before ", " after")


@pytest.mark.parametrize(
    ("text", "way"),
    [("ما هو $R_0$؟", "rtl"), ("COVID-19 הוא מחלה", "rtl"), ("The word وباء means this", "ltr"), ("12", "ltr")],
)
def test_the_direction_is_that_of_most_words(text, way):
    assert direction(text) == way
