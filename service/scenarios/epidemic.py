"""The keys of an SEIRD epidemic in a place with hospital beds, which Outbreak and Plan share."""

import math
from dataclasses import replace
from functools import cached_property
from typing import Annotated, Any, ClassVar

from engine.arrays import Array
from engine.drivers import Driver
from engine.outbreak.community import SETTINGS, Campaign, Community, Trigger
from engine.outbreak.declaration import Care
from engine.outbreak.epidemic import Epidemic
from engine.seird import Rates, critical_rate
from service.errors import InputError
from service.scenarios.ages import WITH_AGES, AgeKeys
from service.scenarios.base import Key, Values, When
from service.scenarios.capacities import CAPACITIES, INTENSIVE_CARE, Capacity
from service.scenarios.care import ICU_BEDS, ICU_SHARE, ICU_STAY, ICU_UNSERVED, UNSERVED
from service.scenarios.continuation import MOST_DAYS, ContinuationKeys
from service.scenarios.counts import CountsKeys
from service.scenarios.disease import DiseaseKeys
from service.scenarios.driver import DRIVER, JUMP_MEAN, JUMP_RATE, JUMP_SCALE, MEAN, SPEED, VOLATILITY, DriverKeys
from service.scenarios.immunity import IMMUNITY, read_immunity
from service.scenarios.intervention import DECAY, LAST_DAY, ONSET, POINTS, InterventionKeys
from service.scenarios.options import CAMPAIGNS, EFFICACY, VACCINE_LAG
from service.scenarios.reports import USUALLY_COUNTED
from service.scenarios.rows import Column, RowsKey
from service.scenarios.simulation import HORIZON, INFECTED, PATHS, SEED

MOST_DRIVER_STEPS, _MOST_SECONDS = 40_000, 60
# In a run that continues from counts, the forecast takes the place of these keys and terms.
SET_BY_THE_FORECAST = (
    *DriverKeys.model_fields,
    *("infected", "exposed", "under_way", "season", "season_peak", "imports", "doubt", "start_doubt", "infected_doubt"),
)
_TERMS_SET_BY_THE_FORECAST = {"r0", "r0_low", "r0_high", "first_cases"}
OF_THE_COUNTS = tuple(ContinuationKeys.model_fields)
# What a continued run admits. Past these rates, a day is too long a step for the inversion.
_FASTEST_INCUBATION = 4
_FASTEST_LEAVING = 2  # by recovery, and again by death
_MOST_CONTINUED_PATHS = 20_000
_MOST_CONTINUED_IMMUNE = 0.99  # The counts must have come from someone.
_CONTINUED_WORTH = 100  # futures: on past seasons, its chances could be checked to a few points and no closer

POPULATION = Key(
    "Population",
    "How many people live there.",
    limits=(1, 1e10),
    slider=(50, 100_000_000, 0.02),
    log=True,
    headcount=True,
)
BEDS = Key(
    "Free beds",
    "Hospital beds that are free for this disease.",
    limits=(0, 1e10),
    slider=(1, 100_000, 0.02),
    log=True,
    headcount=True,
)
BED_SHARE = Key("Share needing a bed", "Of all who are infected.", limits=(0, 1), slider=(0, 0.2, 0.001), percent=True)
STAY = Key("Length of stay", "In hospital, on average.", unit="days", limits=(0.1, 365), slider=(1, 30, 0.5))
EXPOSED = Key("Latent at first", "Infected but not yet infectious on day 0.", limits=(0, 1), percent=True)
IMMUNE = Key(
    "Immune at first",
    "By past infection or a vaccine. Continuing from counts, those that the counts stand for come on top.",
    limits=(0, 1),
    slider=(0, 0.95, 0.01),
    percent=True,
)
START_DATE = Key("Date of day 0", "If given, the charts show dates.", text="date")
CHANGES = RowsKey(
    "Planned changes",
    "From its day on, average transmission is this % of the first. A new pull or volatility is optional.",
    noun="change",
    columns=(
        Column("Name"),
        Column("From", (0, LAST_DAY), unit="day", first=90),
        Column("Average", (1, 10_000), unit="%", first=150),
        Column("Pull", SPEED.limits, blank="same"),
        Column("Volatility", VOLATILITY.limits, blank="same"),
    ),
    fewest=0,
    most=10,
)
R0 = Key(
    "Each case infects",
    "While nobody is immune and nothing is done.",
    "R₀",
    limits=(0.01, 100),
    slider=(0.5, 20, 0.01),
    log=True,  # so that it reaches measles, and still has fine steps around 1
)
FIRST_CASES = Key("Infectious at first", "How many people, on day 0.", limits=(0.01, 1e10), headcount=True)
R0_LOW = replace(
    R0, label="R₀ is at least", help="In 19 cases of 20, as far as you know.", symbol="", slider=None, log=False
)
R0_HIGH = replace(R0_LOW, label="and at most")
_NINETY = 1.6448536269514722  # standard deviations to each side of a 90% range
DOUBT = Key("Doubt about R₀", "Each future multiplies transmission by its own exp(doubt·Z).", limits=(0, 1.5))
START_DOUBT = Key("Doubt about the starting rate", "The same for start.", limits=(0, 1.5))
INFECTED_DOUBT = Key("Doubt about those infected at first", "The same for infected and exposed.", limits=(0, 2))
UNDER_WAY = Key(
    "Ages of those infected at first",
    "The first cases may be anyone. Once it is under way, those with the most contacts are infected most.",
    options=(("no", "Even"), ("yes", "As when under way")),
    when=(WITH_AGES,),
)
INDIVIDUALS = Key(
    "People",
    "Whole people let a few cases die out by chance. Use them for a small place, or few cases.",
    options=(("no", "A large crowd"), ("yes", "Whole people")),
)
SEASON = Key(
    "Seasonal swing",
    "How far transmission rises above its average at the height of the season.",
    limits=(0, 1),
    slider=(0, 0.6, 0.01),
    percent=True,
)
SEASON_PEAK = Key(
    "Height of the season",
    "And again every 365 days.",
    unit="day",
    limits=(-LAST_DAY, LAST_DAY),
    slider=(0, 364, 1),
    when=(When("season"),),
)
IMPORTS = Key(
    "Brought in",
    "Infections from outside, while nobody is immune. Measures do not cut them.",
    unit="a day",
    limits=(0, 1e8),
    slider=(0, 20, 0.1),
)
IN_BEDS = Key(
    "In hospital at first",
    "On day 0. Continuing from counts, 0 means that it follows from them.",
    unit="people",
    limits=(0, 1e10),
    headcount=True,
)
TITLE = Key("Title", "Of the brief.", text="line", cosmetic=True)
NOTES = Key("Your notes", "They are printed in the brief.", text="paragraph", cosmetic=True)
WORDS_OF_THE_BRIEF = ("title", "notes")  # The keys of those two, which are not for students or readers.


class EpidemicKeys(ContinuationKeys, AgeKeys, DiseaseKeys, DriverKeys, InterventionKeys):
    terms: ClassVar[dict[str, Key]] = DiseaseKeys.terms | {
        "r0": R0,
        "first_cases": FIRST_CASES,
        "r0_low": R0_LOW,
        "r0_high": R0_HIGH,
    }
    option_keys = (*InterventionKeys.model_fields, "campaigns", "triggers")

    decay: Annotated[float, replace(DECAY, slider=(0.005, 0.3, 0.005))] = 0.05
    onset: Annotated[float, replace(ONSET, slider=(0, 180, 1))] = 0.0
    points: Annotated[str, POINTS] = "0:1,40:1,47:0.4,120:0.4,150:0.8"
    driver: Annotated[str, DRIVER] = "linear"
    mean: Annotated[float, replace(MEAN, slider=None)] = 0.4
    volatility: Annotated[float, replace(VOLATILITY, slider=(0, 0.4, 0.005))] = 0.08
    speed: Annotated[float, replace(SPEED, slider=(0.01, 0.5, 0.01))] = 0.05
    jump_scale: Annotated[float, replace(JUMP_SCALE, label="Size of shocks")] = 0.0
    jump_rate: Annotated[float, replace(JUMP_RATE, slider=(0, 0.1, 0.001))] = 0.01
    jump_mean: Annotated[float, JUMP_MEAN] = 0.0
    changes: Annotated[str, CHANGES] = ""
    population: Annotated[float, POPULATION] = 1_000_000.0
    infected: Annotated[float, replace(INFECTED, slider=None)] = 0.0001
    exposed: Annotated[float, EXPOSED] = 0.0
    immune: Annotated[float, IMMUNE] = 0.0
    beds: Annotated[float, BEDS] = 1500.0
    bed_share: Annotated[float, BED_SHARE] = 0.02
    stay: Annotated[float, STAY] = 8.0
    horizon: Annotated[int, replace(HORIZON, limits=(1, LAST_DAY), slider=(30, 1095, 5))] = 365
    start_date: Annotated[str, START_DATE] = ""
    paths: Annotated[int, replace(PATHS, limits=(10, 200_000))] = 2000
    seed: Annotated[int, SEED] = 1
    title: Annotated[str, TITLE] = ""
    notes: Annotated[str, NOTES] = ""
    individuals: Annotated[str, INDIVIDUALS] = "no"
    campaigns: Annotated[str, CAMPAIGNS] = ""
    efficacy: Annotated[float, EFFICACY] = 0.7
    vaccine_lag: Annotated[float, VACCINE_LAG] = 14.0
    season: Annotated[float, SEASON] = 0.0
    season_peak: Annotated[float, SEASON_PEAK] = 0.0
    imports: Annotated[float, IMPORTS] = 0.0
    doubt: Annotated[float, DOUBT] = 0.0
    start_doubt: Annotated[float, START_DOUBT] = 0.0
    infected_doubt: Annotated[float, INFECTED_DOUBT] = 0.0
    in_beds: Annotated[float, IN_BEDS] = 0.0
    under_way: Annotated[str, UNDER_WAY] = "no"
    immunity: Annotated[str, IMMUNITY] = ""
    icu_share: Annotated[float, ICU_SHARE] = 0.0
    icu_stay: Annotated[float, ICU_STAY] = 10.0
    icu_beds: Annotated[float, ICU_BEDS] = 100.0
    unserved: Annotated[float, UNSERVED] = 0.0
    icu_unserved: Annotated[float, ICU_UNSERVED] = 0.0

    def applying(self) -> Values:
        """A table by age shows once there is one, and then replaces the overall shares. So does immunity by age."""
        own = self.ages == "yes" and self.age_groups
        idle = {"bed_share" if own else "age_groups", *self._idle_for_the_counts()}
        if self.immune_shares() is not None:
            idle.add("immune")
        return {name: value for name, value in super().applying().items() if name not in idle}

    def _idle_for_the_counts(self) -> set[str]:
        if not self.is_continued:
            return set(CountsKeys.model_fields) - {"place", "counts_are" if self.counted else ""}
        idle = {*SET_BY_THE_FORECAST, "individuals"}
        if self.counts_are != "cases":
            idle.add("counted")  # it is the share needing a bed, or the share who die
        if self.first_date:
            idle.add("start_date")
        return idle

    @property
    def paths_worth(self) -> int:
        """As how many futures a chance should be rounded. A forecast's own error outweighs the simulation's."""
        return min(self.paths, _CONTINUED_WORTH) if self.is_continued else self.paths

    @classmethod
    def situation_keys(cls) -> list[str]:
        shared = (*EpidemicKeys.model_fields, "reaction", "shortest")
        return [name for name in shared if name not in (*cls.option_keys, "paths", "seed")]

    def idle_terms(self) -> set[str]:
        idle = {"death_share"} if self.ages == "yes" and self.age_groups else set()
        return idle | _TERMS_SET_BY_THE_FORECAST if self.is_continued else idle

    def redundant_terms(self) -> set[str]:
        return self.idle_terms() | (set() if self.doubt else {"r0_low", "r0_high"})

    def read_triggers(self) -> list[list[Any]]:
        return []

    def build_triggers(self) -> tuple[Trigger, ...]:
        return ()

    def aimed_rows(self) -> list[tuple[str, int]]:
        """The key and the number of each row that names a setting or a group."""
        cells = {
            "measures": [measure.setting for measure in self.read_measures() if self.phi == "measures"],
            "campaigns": [row[-1] for row in CAMPAIGNS.read("campaigns", self.campaigns, self.start_date)],
            "triggers": [row[-1] for row in self.read_triggers()],
        }
        return [(name, number) for name, column in cells.items() for number, cell in enumerate(column, 1) if cell]

    def build_community(self) -> Community:
        campaigns = CAMPAIGNS.read("campaigns", self.campaigns, self.start_date)
        aimed = any(name == "measures" for name, _ in self.aimed_rows())
        return Community(
            ages=self.build_ages(),
            people=round(self.population) * (self.individuals == "yes"),
            in_settings=tuple(map(self.measures_in, SETTINGS)) if aimed else (),
            campaigns=tuple(
                Campaign(start, days, percent / 100, int(group or 0) - 1)
                for _, start, days, percent, group in campaigns
            ),
            efficacy=self.efficacy,
            vaccine_lag=self.vaccine_lag,
            season=self.season,
            season_peak=self.season_peak,
            imports=self.imports / self.population,
            doubts=(self.doubt, self.start_doubt, self.infected_doubt),
            triggers=self.build_triggers(),
            under_way=self.under_way == "yes",
        )

    @property
    def day_zero(self) -> str:
        return self.start_date

    def build_drivers(self) -> tuple[tuple[int, Driver], ...]:
        drivers = [(0, self.build_driver())]
        rows = enumerate(CHANGES.read("changes", self.changes, self.start_date), 1)
        for number, (_, day, percent, speed, volatility) in sorted(rows, key=lambda row: row[1][1]):
            last, mean = drivers[-1][1], self.mean * percent / 100
            if day % 1:
                raise InputError("changes", f"In changes, change {number} must start on a whole day, not {day:g}.")
            if mean > min(last.cap * (1 - 1e-6), 100):
                most = f"{min(last.cap, 100):g}, the {'cap' if last.cap < 100 else 'most allowed'}"
                raise InputError(
                    "changes", f"In changes, change {number} lifts mean to {mean:g}, past {most}. Lower it."
                )
            noise = last.volatility if volatility is None else volatility
            drivers.append((int(day), replace(last, mean=mean, speed=speed or last.speed, volatility=noise)))
        return tuple((day, driver) for day, driver in drivers if day < self.horizon)

    def build_care(self) -> Care:
        return Care(
            bed_share=self.bed_share,
            stay=self.stay,
            in_beds=self.in_beds / self.population,
            icu_share=self.icu_share,
            icu_stay=self.icu_stay,
            beds=self.beds / self.population,
            icu_beds=self.icu_beds / self.population,
            unserved=self.unserved,
            icu_unserved=self.icu_unserved if self.icu_share else 0.0,
        )

    def immune_shares(self) -> Array | None:
        """Of each age group on day 0, or None where `immune` holds for everyone alike."""
        shares = read_immunity(self.immunity)  # A bad one is refused even where it would not be used.
        return shares if self.ages == "yes" else None

    def immune_overall(self) -> float:
        """The share of the whole population that is immune on day 0."""
        shares = self.immune_shares()
        ages = None if shares is None else self.build_ages()
        return self.immune if ages is None or shares is None else float(ages.shares @ shares)

    def r_left(self) -> float:
        """The reproduction number that immunity leaves on day 0, with nothing done. A continued run has none."""
        if self.is_continued:
            return math.nan
        r0 = self.mean / critical_rate(self.build_rates())
        shares = self.immune_shares()
        ages = self.build_ages()
        if ages is None or shares is None:
            return r0 * (1 - self.immune)
        return r0 * ages.left_of_r0(1 - shares)

    def herd_immunity_gap(self) -> float:
        """The further share of everyone who must become immune, evenly among the susceptible, for `r_left` to be 1."""
        r_left = self.r_left()
        return 0.0 if r_left <= 1 else (1 - 1 / r_left) * (1 - self.immune_overall())

    def capacities(self) -> list[Capacity]:
        """Those whose tallies this scenario uses."""
        kept = self.build_epidemic().kept
        return [each for each in CAPACITIES.values() if kept[each.name].is_used]

    def available(self, capacity: Capacity) -> float:
        """Its places, in people."""
        return getattr(self, capacity.key)

    def build_epidemic(self) -> Epidemic:
        return self._epidemic

    @cached_property
    def _epidemic(self) -> Epidemic:
        immune_shares = self.immune_shares()
        epidemic = Epidemic(
            drivers=self.build_drivers(),
            phi=self.build_intervention(),
            rates=self.build_rates(),
            exposed=self.exposed,
            infectious=self.infected,
            immune=self.immune if immune_shares is None else 0.0,
            immunity=() if immune_shares is None else tuple(immune_shares.tolist()),
            care=self.build_care(),
            days=self.horizon,
            community=self.build_community(),
            futures=self.paths,
        )
        if not self.is_continued:
            return epidemic
        unforced = replace(epidemic, community=replace(epidemic.community, season=0.0, imports=0.0))
        return self.carried_on(unforced, self.population, self.counted or USUALLY_COUNTED["cases"], self.seed)

    def seconds(self) -> float:
        return self.paths * self.build_epidemic().work_per_path * 1e-9

    def _check_continued(self) -> None:
        _ = self.reports  # which refuses counts that cannot be forecast
        self.as_people(self.population)
        limits = {
            "horizon": MOST_DAYS,
            "paths": _MOST_CONTINUED_PATHS,
            "incubation": _FASTEST_INCUBATION,
            "recovery": _FASTEST_LEAVING,
            "fatality": _FASTEST_LEAVING,
        }
        for name, most in limits.items():
            if getattr(self, name) > most:
                raise InputError(name, f"Continuing from counts, {name} can be {most:,g} at most. Lower it.")
        if self.immune_overall() > _MOST_CONTINUED_IMMUNE:
            name = self._immunity_key
            allowed = f"{_MOST_CONTINUED_IMMUNE:g}" if name == "immune" else f"{_MOST_CONTINUED_IMMUNE:.0%} of everyone"
            raise InputError(name, f"Continuing from counts, {name} can be {allowed} at most. Lower it.")
        if self.individuals == "yes":
            message = "A forecast's futures already hold the chance in small counts, and are not of whole people."
            raise InputError("individuals", f"{message} Set individuals to no.")
        if self.first_date and self.start_date not in ("", self.cutoff_date):
            message = f"Continuing from counts, day 0 is their last date, {self.cutoff_date}."
            raise InputError("start_date", f"{message} Leave start_date out, or choose another with cutoff.")
        self._check_some_are_counted()

    def _check_some_are_counted(self) -> None:
        ages = self.build_ages()
        admitted = ages.bed_shares.any() if ages else self.bed_share > 0
        dying = ages.death_shares.any() if ages else self.fatality > 0
        name, happens = {"admissions": ("bed_share", admitted), "deaths": ("fatality", dying)}.get(
            self.counts_are, ("", True)
        )
        if not happens:
            name = "age_groups" if ages and self.age_groups else name
            raise InputError(name, f"The counts are {self.counts_are}, and with this {name} there are none. Raise it.")
        immune = self.immune_shares()
        if ages and immune is not None and self.counts_are != "cases":
            risks = ages.bed_shares if self.counts_are == "admissions" else ages.death_shares
            if not risks[immune < 1].any():
                message = f"The counts are {self.counts_are}, and with this immunity there are none. Lower it."
                raise InputError("immunity", message)

    @property
    def _immunity_key(self) -> str:
        return "immune" if self.immune_shares() is None else "immunity"

    def require_intensive_care(self, name: str, use: str) -> None:
        """Refuse the key `name` if nobody needs intensive care. `use` says what it would do with it."""
        if not self.icu_share:
            message = f"{use} intensive care, but nobody needs it while icu_share is 0."
            raise InputError(name, f"{message} Raise icu_share, or choose beds instead.", ("icu_share",))

    def check(self) -> None:
        super().check()
        if self.is_continued:
            self._check_continued()
        if self.exposed + self.infected + self.immune_overall() > 1 + 1e-12:
            message = f"{self._immunity_key}, exposed and infected add up to more than everyone. Lower one of them."
            raise InputError(self._immunity_key, message, ("exposed", "infected"))
        for number, (_, signal, *_) in enumerate(self.read_triggers(), 1):
            if signal == INTENSIVE_CARE.name:
                self.require_intensive_care("triggers", f"In triggers, trigger {number} watches")
        if self.ages == "no" and (aimed := self.aimed_rows()):
            name, number = aimed[0]
            message = f"In {name}, row {number} is aimed at a setting or an age, which needs age groups."
            raise InputError(
                "ages" if "ages" in self.model_fields_set else name,
                f"{message} Set ages to yes, or aim it at all.",
                (name,),
            )
        for name in ("imports", "in_beds"):
            if getattr(self, name) > self.population:
                raise InputError(name, f"{name} is more than the population. Lower it.", ("population",))
        epidemic, costly = self.build_epidemic(), ("speed", "volatility", "jump_rate", "jump_sd", "changes", "horizon")
        if (steps := self.horizon / epidemic.driver_step) > MOST_DRIVER_STEPS:
            message = f"This needs {steps:,.0f} time steps, and the limit is {MOST_DRIVER_STEPS:,}."
            raise InputError("horizon", f"{message} Shorten horizon, or lower speed, volatility or the jumps.", costly)
        if (excess := self.seconds() / _MOST_SECONDS) > 1:
            message = f"This is {excess:.2g} times the most work allowed. Lower paths to {int(self.paths / excess):,}"
            raise InputError("paths", f"{message}, or shorten horizon.", costly)

    @classmethod
    def reconcile(cls, values: Values, before: Values) -> None:
        if values["population"] != before["population"] and values["infected"] == before["infected"]:
            # The first cases are entered as people, so their number stays.
            share = before["infected"] * before["population"] / values["population"]
            values["infected"] = max(
                min(float(f"{share:.12g}"), 0.999 * (1 - values["immune"] - values["exposed"])), 1e-9
            )
        if values["ages"] == before["ages"] == "no" and values != before and cls.parse_each(values).aimed_rows():
            values["ages"] = "yes"
        if values["driver"] == "jacobi" and values["cap"] == before["cap"]:
            # A cap close to the mean would leave no room for a planned change.
            most = values["mean"] * max([1, *(row[2] / 100 for row in CHANGES.read("changes", values["changes"]))])
            values["cap"] = values["cap"] if values["cap"] > 1.001 * most else float(f"{2 * most:.2g}")
        super().reconcile(values, before)

    @classmethod
    def to_terms(cls, values: Values) -> dict[str, float]:
        r0 = values["mean"] / _critical_rate(values)
        reach = math.exp(_NINETY * values["doubt"])
        own = {
            "r0": r0,
            "first_cases": values["infected"] * values["population"],
            "r0_low": r0 / reach,
            "r0_high": r0 * reach,
        }
        return super().to_terms(values) | own

    @classmethod
    def from_terms(cls, terms: dict[str, float], values: Values) -> Values:
        keys = super().from_terms(terms, values)
        before, r0, low, high = cls.to_terms(values), terms["r0"], terms["r0_low"], terms["r0_high"]
        if (low, high) != (before["r0_low"], before["r0_high"]):
            low, high = (low, max(low, high)) if low != before["r0_low"] else (min(low, high), high)
            r0 = math.sqrt(low * high)
        keys |= {"mean": r0 * _critical_rate(values | keys), "doubt": math.log(high / low) / (2 * _NINETY)}
        return keys | {"infected": terms["first_cases"] / values["population"]}


def _critical_rate(values: Values) -> float:
    return critical_rate(Rates(*(values[name] for name in Rates._fields)))
