"""What would these measures change?"""

from components.control_groups import DISEASE, KEYS_BEHIND, REST_OF_THE_SITUATION, WHERE, YOUR_COUNTS, options_tail
from components.options_menu import options_menu
from components.origins import with_origins
from components.page import Brief, Card, Group, Page, advanced
from components.rests_on import rests_on, subject_of, titled
from components.situation import assumptions
from components.wording import so_many
from pages.outbreak.display import show
from pages.outbreak.names import as_shown
from pages.outbreak.sensitivity import sensitivity
from pages.outbreak.sensitivity_routes import sensitivity_routes
from service.runs.run import Run
from service.views.outbreak import VIEW
from service.views.outbreak.keys import OutbreakScenario

METHOD = """
People pass from susceptible to latent to infectious, and then recover or die (SEIRD). A share of them then takes up a
bed, or intensive care, and more of them die where there is none. Everyone mixes evenly, or by age and setting. Nobody
reacts to the news. The mark beside each input says whether it is yours, from a source, or a guess.

Transmission wanders at random around its average, and the measures scale it. Each *future* is one simulated path.
The *typical* future is one whose peak in beds is the median, and the *bad* one has the peak that 1 in 20 passes.
*Infections* count everyone who catches it, reported or not.
**Keep** an option and change it to compare. All meet the same luck, and are drawn in the same two futures: those that
are typical and bad with nothing done.

Continued from your counts, the futures with nothing done are those of Forecast, one by one, and options act on them.
The counts cannot tell what share of infections they hold, so each future has its own share around your guess.

The model is that of Albani and Zubelli (2023). Their eq. 11 is the dotted line, R if nobody were immune.
"""
CAVEATS = (
    "There are no households or regions, and people change nothing unless a measure makes them.",
    "The ranges cover chance, and any doubt that is listed. Other inputs are taken as known.",
    "What happens after the last day is not counted.",
)


def _assumptions(run: Run[OutbreakScenario]) -> list[str]:
    every = (*run.pins, run.scenario)
    lines = assumptions(run.scenario)
    delays = [
        f"A trigger acts {so_many(str(each.reaction), 'day')} late, and stays on for {each.shortest} at least."
        for each in every
        if each.triggers
    ]
    if run.scenario.past:
        lines.insert(0, f"The state today and the transmission were fitted to the reported {run.scenario.counts_are}.")
    if not run.scenario.unserved:
        lines.append("A lack of beds does not raise deaths.")
    return lines + delays[:1]


PAGE = Page(
    view=VIEW,
    name="Outbreak",
    menu="Decide",
    about="hospital beds, schools, vaccines and rules",
    groups=(
        WHERE,
        DISEASE,
        Group(
            "What is done",
            (
                "measures",
                "decay",
                "onset",
                "floor",
                "points",
                "campaigns",
                "efficacy",
                "vaccine_lag",
                "triggers",
                "reaction",
                "shortest",
            ),
            tail=options_tail(options_menu("measure", "schools", "campaign", "trigger")),
        ),
        Group(
            "Weighing the options",
            ("risk", "dose_cost", "day_costs", "bed_day_cost", "icu_day_cost", "vary"),
            folded=True,
        ),
        YOUR_COUNTS,
        *REST_OF_THE_SITUATION,
        advanced("compare", "phi", *KEYS_BEHIND, "compartments", "paths", "seed"),
    ),
    cards=(
        *map(Card, ("beds", "sizes", "icu", "cases")),
        Card("sensitivity", scripted=True, wide=True),
        Card("comparison", table=True, wide=True),
        *map(Card, ("ages", "restricted", "deaths", "effective", "compartments", "crowd")),
    ),
    show=with_origins(show),
    as_shown=as_shown,
    method=METHOD,
    brief=Brief(
        ("beds", "cases", "icu", "deaths", "restricted", "sizes"),
        CAVEATS,
        _assumptions,
        rests_on,
        subject_of,
        sensitivity,
        title=titled("options and advice"),
    ),
    routes=sensitivity_routes,
)
