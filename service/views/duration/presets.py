"""Everyday scenarios, and the four cases of Lefebvre (2022) in a small population."""

from service.views.base import Preset

_SMALL = {"variance": 2, "rate": 0.4, "population": 5, "susceptible": 1.5, "infected": 0.5, "discount": 0.3, "time": 2}

PRESETS = (
    Preset("A cruise ship", notice="A few outbreaks last far longer than the typical one."),
    Preset(
        "A care home",
        {"case": 4, "population": 80, "susceptible": 60, "infected": 4, "variance": 0.3, "rate": 0.1},
        notice="Among few people, chance decides much of how long it lasts.",
    ),
    Preset(
        "A city of a million",
        {"case": 4, "population": 1e6, "susceptible": 7e5, "variance": 1, "rate": 0.05, "time": 250},
        notice="Many more people add only a little time.",
    ),
    *(
        Preset(
            f"Lefebvre, case {case}",
            _SMALL | {"case": case},
            notice="One of the paper's four kinds of motion, among five people.",
            from_a_paper=True,
        )
        for case in (1, 2, 3, 4)
    ),
)
