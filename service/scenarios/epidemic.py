"""The keys of an SEIRD epidemic in a place with hospital beds, which Outbreak and Plan share."""

from dataclasses import replace
from typing import Annotated, ClassVar

from engine.drivers import Driver
from engine.outbreak.epidemic import Epidemic
from engine.seird import Rates, critical_rate
from service.errors import InputError
from service.scenarios.base import Key, Values
from service.scenarios.disease import DiseaseKeys
from service.scenarios.driver import DRIVER, JUMP_MEAN, JUMP_RATE, JUMP_SCALE, MEAN, SPEED, VOLATILITY, DriverKeys
from service.scenarios.intervention import DECAY, LAST_DAY, MEASURES, ONSET, POINTS, InterventionKeys
from service.scenarios.rows import Column, RowsKey
from service.scenarios.simulation import HORIZON, INFECTED, PATHS, SEED

MOST_DRIVER_STEPS, _MOST_SECONDS = 40_000, 60

POPULATION = Key(
    "Population",
    "How many people live there.",
    limits=(1, 1e10),
    slider=(1000, 100_000_000, 0.02),
    log=True,
    headcount=True,
)
BEDS = Key(
    "Beds available",
    "Hospital beds that are free for this disease.",
    limits=(0, 1e10),
    slider=(10, 100_000, 0.02),
    log=True,
    headcount=True,
)
BED_SHARE = Key("Share needing a bed", "Of all who are infected.", limits=(0, 1), slider=(0, 0.2, 0.001), percent=True)
STAY = Key("Length of stay", "In hospital, on average.", unit="days", limits=(0.1, 365), slider=(1, 30, 0.5))
EXPOSED = Key("Latent at first", "Infected but not yet infectious on day 0.", limits=(0, 1), percent=True)
IMMUNE = Key("Immune at first", "By past infection or a vaccine.", limits=(0, 1), slider=(0, 0.95, 0.01), percent=True)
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
    "Each case infects", "While nobody is immune and nothing is done.", "R₀", limits=(0.01, 100), slider=(0.5, 6, 0.05)
)
FIRST_CASES = Key(
    "Infectious at first",
    "On day 0.",
    unit="people",
    limits=(0.01, 1e10),
    slider=(1, 100_000, 0.05),
    log=True,
    headcount=True,
)


class EpidemicKeys(DiseaseKeys, DriverKeys, InterventionKeys):
    terms: ClassVar[dict[str, Key]] = DiseaseKeys.terms | {"r0": R0, "first_cases": FIRST_CASES}
    option_keys = tuple(InterventionKeys.model_fields)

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

    def build_epidemic(self) -> Epidemic:
        first = self.exposed, self.infected, self.immune
        parts = self.build_drivers(), self.build_intervention(), self.build_rates()
        return Epidemic(*parts, *first, self.bed_share, self.stay, self.horizon)

    def seconds(self) -> float:
        return self.paths * self.build_epidemic().work_per_path * 1e-9

    def check(self) -> None:
        super().check()
        if self.exposed + self.infected + self.immune > 1 + 1e-12:
            message = "immune, exposed and infected add up to more than everyone. Lower one of them."
            raise InputError("immune", message, ("exposed", "infected"))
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
        if values["driver"] == "jacobi" and values["cap"] == before["cap"]:
            # A cap close to the mean would leave no room for a planned change.
            most = values["mean"] * max([1, *(row[2] / 100 for row in CHANGES.read("changes", values["changes"]))])
            values["cap"] = values["cap"] if values["cap"] > 1.001 * most else float(f"{2 * most:.2g}")
        super().reconcile(values, before)

    @classmethod
    def to_terms(cls, values: Values) -> dict[str, float]:
        r0 = values["mean"] / _critical_rate(values)
        return super().to_terms(values) | {"r0": r0, "first_cases": values["infected"] * values["population"]}

    @classmethod
    def from_terms(cls, terms: dict[str, float], values: Values) -> Values:
        keys = super().from_terms(terms, values)
        keys["mean"] = terms["r0"] * _critical_rate(values | keys)
        return keys | {"infected": terms["first_cases"] / values["population"]}


def _critical_rate(values: Values) -> float:
    return critical_rate(Rates(*(values[name] for name in Rates._fields)))


LONG_MEASURES = replace(
    MEASURES, columns=(MEASURES.columns[0], replace(MEASURES.columns[1], first=30), *MEASURES.columns[2:])
)
