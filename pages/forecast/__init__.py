"""What do the next weeks hold?"""

from components.control_groups import RATES
from components.page import Brief, Card, Group, Page
from pages.forecast.display import show
from pages.forecast.upload import upload_box, upload_config, upload_routes
from service.views.forecast import VIEW

METHOD = """
Your counts are first checked for gaps, corrections, backlogs and the weekly rhythm of reporting. A particle filter
then follows the transmission rate of an SEIRD epidemic through them, for four kinds of noise, and runs it onward.

The model expects transmission to drift back to the level that holds cases steady, and immunity to slow a large wave.
It cannot foresee a new variant, a holiday or a change in testing, except as chance. The usual settings suit a fast
respiratory virus; score past forecasts to see how they do on your counts.

Your file is read and then forgotten by the server. The counts stay in this page's link, so whoever has the
link has them.

The model is that of Albani and Zubelli (2023), fitted by likelihood in place of their eq. 35.
"""
CAVEATS = (
    "It forecasts reported cases, so a change in testing or reporting looks like a change in the epidemic.",
    "It cannot foresee a new variant, a holiday or a new measure. Past six weeks it is only a scenario.",
    "Its settings were tuned on COVID-19 in large countries. A backtest shows how they suit these counts.",
)

PAGE = Page(
    view=VIEW,
    name="Forecast",
    menu="Decide",
    groups=(
        Group("Counts", ("population",), sketch="data", lead=upload_box),
        Group("Forecast", ("shown", "weeks", "held_back", "cutoff", "reduction", "duration")),
        Group("Backtest", ("backtest",)),
        Group("Disease", ("latent_days", "infectious_days", "reported", "immune_months")),
        Group("Advanced", ("model", "published", "smoothing", "window", "days", *RATES, "sets", "seed"), folded=True),
    ),
    cards=(
        *map(Card, ("cases", "effective")),
        Card("backtest", table=True, wide=True),
        Card("notes", table=True, wide=True),
        *map(Card, ("cumulative", "beta")),
        Card("models", table=True, wide=True),
    ),
    show=show,
    method=METHOD,
    brief=Brief(("cases", "effective", "cumulative", "beta", "backtest", "notes"), CAVEATS),
    config={"upload": upload_config()},
    routes=upload_routes,
)
