"""Illustrative diseases for Outbreak and Plan, and the long run of Albani and Zubelli (2023, Figure 10)."""

from service.scenarios.base import Values
from service.scenarios.epidemic import EpidemicKeys
from service.views.base import Preset

PLACE = (
    "population",
    "beds",
    "infected",
    "start_date",
    "name",
    "place",
    "title",
    "notes",
    "ages",
    "mixing",
    "individuals",
)
# A disease preset's measures and days are only examples, which give way to the user's own.
ALL_BUT_THE_DISEASE = (*PLACE, *EpidemicKeys.option_keys, "immune", "horizon")


def _disease(r0: float, latent: float, infectious: float, dying: float, bed_share: float, stay: float) -> Values:
    rates = {"incubation": 1 / latent, "recovery": (1 - dying) / infectious, "fatality": dying / infectious}
    return rates | {"mean": r0 / infectious, "bed_share": bed_share, "stay": stay}


DISEASES = {
    "A new disease": _disease(2, 5, 5, 0.005, 0.02, 8) | {"severity": "old"},
    "COVID-like": _disease(2.8, 4, 5, 0.007, 0.025, 9) | {"severity": "old"},
    "Influenza-like": _disease(1.5, 1.5, 3, 0.0005, 0.01, 5) | {"severity": "both_ends"},
    "Measles-like": _disease(15, 10, 8, 0.002, 0.15, 5) | {"severity": "youngest", "immune": 0.88},
}
COVID, INFLUENZA, MEASLES = DISEASES["COVID-like"], *(DISEASES[name] | {"beds": 500} for name in list(DISEASES)[2:])
_SCHOOL = {"population": 800, "infected": 1 / 800, "individuals": "yes", "bed_share": 0.003, "beds": 2, "horizon": 240}
_CARE_HOME = {"population": 80, "infected": 1 / 80, "individuals": "yes", "beds": 5, "horizon": 120}
_WINTER = {
    "ages": "yes",
    "season": 0.2,
    "season_peak": 100,
    "mean": 1.6 / 3,
    "immune": 0.15,
    "imports": 2,
    "horizon": 270,
}
# The paper's New York, with the noise and jumps of its LMRJ fit for omicron, per day. The mean and the start are ours:
# its fitted mean of 0.01 would end the epidemic.
_PAPER = {
    "population": 8_336_817,
    "incubation": 1 / 5.1,
    "recovery": 1 / 14,
    "waning": 1 / 360,
    "infected": 0.002,
    "mean": 0.12,
    "speed": 19 / 365,
    "volatility": 0.1 / 365**0.5,
    "jump_scale": 0.7,
    "jump_rate": 1 / 365,
    "jump_mean": 0.58,
    "jump_sd": 1.25,
    "beds": 10_000,
    "phi": "none",
    "horizon": 1095,
    "start_date": "2021-10-11",
}

PRESETS = (
    Preset(
        "A new disease, and distancing",
        {},
        PLACE,
        notice="Distancing lowers the peak, and a second wave may follow its end.",
    ),
    Preset("No action", {"phi": "none"}, PLACE, notice="See when the beds run out, and how much that day varies."),
    Preset(
        "COVID-like (illustrative)",
        COVID | {"measures": "Masks:25::20,Stay at home:40:100:60"},
        ALL_BUT_THE_DISEASE,
        notice="Two measures overlap. Watch what follows the end of the firm one.",
    ),
    Preset(
        "Influenza-like (illustrative)",
        INFLUENZA | {"measures": "Schools closed:45:75:20", "horizon": 240},
        ALL_BUT_THE_DISEASE,
        notice="A fast disease leaves little time: drag the measure earlier and later.",
    ),
    Preset(
        "Measles-like (illustrative)",
        MEASLES | {"measures": "Tracing:90::25", "horizon": 540},
        ALL_BUT_THE_DISEASE,
        notice="It spreads although 88% are immune.",
    ),
    Preset(
        "A variant, and waning immunity",
        {"changes": "Variant:400:160::", "waning": 1 / 365, "horizon": 1095},
        PLACE,
        notice="The waves come back as immunity fades.",
    ),
    Preset(
        "A school with one case",
        _SCHOOL | {"phi": "none", "recovery": 0.2, "fatality": 0},
        notice="Half of the futures fizzle out, and the rest reach most of the school.",
    ),
    Preset(
        "A care home",
        _CARE_HOME | _disease(2.8, 4, 5, 0.1, 0.2, 9) | {"measures": "Isolation in rooms:10::60"},
        notice="Isolation makes it likelier that the first case leads nowhere.",
    ),
    Preset(
        "An influenza winter, with a campaign",
        INFLUENZA
        | _WINTER
        | {
            "phi": "none",
            "campaigns": "Autumn campaign:0:60:30:",
            "efficacy": 0.5,
            "infected": 1e-5,
            "start_date": "2026-10-01",
        },
        notice="Drag the campaign later, and see how much of its worth is lost.",
    ),
    Preset(
        "Vaccinate the old, or the young?",
        {"ages": "yes", "phi": "none", "campaigns": "Vaccinate the young:0:45:80:2"},
        pins=({"campaigns": "Vaccinate the old:0:45:61:4"},),
        notice="The same number of doses. One choice stops more infections, and the other more deaths.",
    ),
    Preset(
        "A rule that reacts",
        {"phi": "none", "triggers": "Brake:beds:450:360:70", "horizon": 540},
        PLACE,
        notice="The cut comes only when beds fill, so a mild future needs little of it.",
    ),
    Preset(
        "Albani Fig. 10: immunity lasts 360 days",
        _PAPER,
        notice="Waning immunity brings wave after wave.",
        from_a_paper=True,
    ),
)
