"""Figures 6 to 9 and Table 1 of Valencia, Morán-Vásquez and Cataño (2026), at their 100,000 paths."""

from service.views.base import Preset

_PAPER = {"paths": 100_000}

PRESETS = (
    Preset("A low ceiling and much noise", notice="The averages nearly agree, and the worst cases do not."),
    Preset("A ceiling far away", {"cap": 2, "volatility": 0.25}, notice="The two can hardly be told apart."),
    Preset(
        "All three kinds of noise",
        {"linear": "yes", "decay": 0.12},
        notice="With the same average and spread, each has a tail of its own.",
    ),
    Preset(
        "Valencia Fig. 6: little noise",
        _PAPER | {"phi": "none", "volatility": 0.2, "horizon": 15},
        notice="With little noise the two agree.",
        from_a_paper=True,
    ),
    Preset(
        "Valencia Fig. 7: day 100",
        _PAPER | {"phi": "none", "horizon": 100},
        notice="Both settle into a long-run law of the same mean and variance.",
        from_a_paper=True,
    ),
    Preset(
        "Valencia Fig. 8: day 10",
        _PAPER | {"phi": "none"},
        notice="Only the open-ended pressure has a long tail.",
        from_a_paper=True,
    ),
    Preset(
        "Valencia Fig. 9 and Table 1",
        _PAPER,
        notice="The printed table stands beside the right values, under For specialists.",
        from_a_paper=True,
    ),
)
