"""What do the next weeks hold?"""

from components.control_groups import RATES
from components.page import Brief, Card, Group, Page
from pages.forecast.display import show
from pages.forecast.upload import upload_box, upload_config, upload_routes
from service.views.forecast import VIEW

METHOD = """
Your counts are first checked for gaps, corrections, backlogs and the weekly rhythm of reporting. Two forecasts are
then averaged. An *epidemic model* (SEIRD, followed by a particle filter) expects transmission to drift back to the
level that holds counts steady, and immunity to slow a large wave. A *seasonal trend* carries on the last weeks, and
bends them as earlier years did at this time. With less than a year of counts, the first does nearly all the work.

Neither can foresee a new variant or a change in testing, except as chance. The usual settings suit a respiratory
virus; score past forecasts to see how they do on your counts.

Your file is read and then forgotten by the server. The counts stay in this page's link, so whoever has the
link has them.

The model is that of Albani and Zubelli (2023), fitted by likelihood in place of their eq. 35.
"""
CAVEATS = (
    "It forecasts what is reported, so a change in testing or reporting looks like a change in the epidemic.",
    "It cannot foresee a new variant, a holiday or a new measure. Past six weeks it is only a scenario.",
    "Its settings were tuned on COVID-19 cases and influenza admissions. A backtest shows how they suit these counts.",
)

PAGE = Page(
    view=VIEW,
    name="Forecast",
    menu="Decide",
    about="from your own file of counts",
    groups=(
        Group("Counts", ("counts_are", "population"), sketch="data", lead=upload_box),
        Group("Forecast", ("weeks", "level", "held_back", "reduction", "duration")),
        Group("Backtest", ("backtest",)),
        Group("More about the counts", ("place", "complete", "cutoff", "shown"), folded=True),
        Group("Disease", ("latent_days", "infectious_days", "reported", "immune_months"), folded=True),
        Group("For a forecast hub", ("location", "target", "convention"), folded=True),
        Group("Advanced", ("model", "published", "smoothing", "window", "days", *RATES, "sets", "seed"), folded=True),
    ),
    cards=(
        Card("cases"),
        Card("parts"),
        Card("past", wide=True),
        Card("weeks", table=True),
        *map(Card, ("effective", "cumulative")),
        Card("notes", table=True),
        Card("beta", specialist=True),
        Card("backtest", table=True, specialist=True),
        Card("models", table=True, specialist=True),
    ),
    show=show,
    method=METHOD,
    brief=Brief(("cases", "parts", "effective", "past", "weeks", "notes"), CAVEATS),
    config={"upload": upload_config()},
    routes=upload_routes,
)
