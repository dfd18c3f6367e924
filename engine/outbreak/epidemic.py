"""An SEIRD epidemic in a community, and the model and the start that the kernels take for it."""

import math
from dataclasses import dataclass, field, replace
from functools import cached_property, lru_cache
from typing import NamedTuple, Self

import numpy as np

from engine.arrays import Array
from engine.drivers import Jumps
from engine.interventions import Intervention
from engine.outbreak.blocks import LANES, PEAK, SEVERITY, tally_row
from engine.outbreak.community import Community, apportion
from engine.outbreak.declaration import (
    EXPOSED,
    INFECTIOUS,
    OVERFLOWS,
    RECOVERED,
    SUSCEPTIBLE,
    TALLIES,
    Care,
    Overflow,
    Tally,
)
from engine.outbreak.model import Model
from engine.outbreak.overflows import overflow_rows, overflow_table
from engine.outbreak.people import FEW, STEPS_A_LEAP, build_chain
from engine.outbreak.step import Linear, build_linear, is_lost_in_noise, step_for_growth, step_length
from engine.outbreak.tallies import Kept, keep
from engine.outbreak.transmission import Drivers, changes_slowly, doubt_factors, draw_driver, monthly_spread
from engine.outbreak.triggers import trigger_table
from engine.seird import Rates
from engine.simulation.schedule import longest_step
from engine.simulation.streams import path_keys

_LONGEST_STEP = 0.5  # days
_KEPT_STEPS = 8192  # so that the kept integrals take 2 MB at most


class Luck(NamedTuple):
    """What a block of futures starts from, and the transmission that it meets."""

    blocks: Array
    keys: Array
    driver: Array
    scale: Array  # of the driver, by lane

    def narrowed(self, lanes: int) -> "Luck":
        """With only the first lanes in use."""
        return self._replace(keys=self.keys[:lanes])

    def repeated(self, times: int) -> "Luck":
        """The first lanes, so many times over."""
        if times == 1:
            return self
        lanes = np.arange(LANES) % (LANES // times)
        return Luck(*(part.reshape(-1, LANES).take(lanes, axis=1).reshape(part.shape) for part in self))


def _integrated(phi: Intervention, layer: Intervention, seasons: Community, step: float, steps: int) -> Array:
    """∫ of φ, a layer's measures and the season over each step. Most sliders move none of them, so it is kept."""
    return (_kept_integrals if steps <= _KEPT_STEPS else _integrals)(phi, layer, seasons, step, steps)


def _integrals(phi: Intervention, layer: Intervention, seasons: Community, step: float, steps: int) -> Array:
    return phi.integrate_with(layer, np.arange(steps + 1) * step, seasons.seasonal if seasons.season else np.ones_like)


_kept_integrals = lru_cache(maxsize=32)(_integrals)


@dataclass(frozen=True)
class Epidemic:
    drivers: Drivers
    phi: Intervention
    rates: Rates
    exposed: float  # shares on day 0
    infectious: float
    immune: float  # of everyone alike, unless `immunity` is given
    care: Care
    days: int
    community: Community = field(default_factory=Community)
    tallies: tuple[Tally, ...] = TALLIES
    overflows: tuple[Overflow, ...] = OVERFLOWS
    immunity: tuple[float, ...] = ()  # the immune share of each age group on day 0
    futures: int | None = None  # how many will be sampled, if their standard errors may excuse a longer step

    @cached_property
    def driver_step(self) -> float:
        # Stored links rely on the very futures of whole people, and of a run that starts from a fit with its doubts.
        keeps_its_futures = bool(self.community.people) or any(self.community.doubts)
        if self.futures and not keeps_its_futures and all(changes_slowly(driver) for _, driver in self.drivers):
            return 1.0
        return 2.0 ** math.floor(math.log2(min(_LONGEST_STEP, *(longest_step(driver) for _, driver in self.drivers))))

    @cached_property
    def step(self) -> float:
        """It ignores any cut in φ, so that scenarios which differ only in their measures take the same steps."""
        longest = min(self.driver_step, _LONGEST_STEP)
        highest = max(max(driver.mean, driver.start) for _, driver in self.drivers)
        highest *= (1 + self.community.season) * math.exp(self.community.doubts[0])
        highest *= max(self.phi.outline(self.days)[1].max(), 1)
        ages = self.community.ages
        if not self.immunity or ages is None:
            step = step_length(self.rates, highest)
            if self.futures and not self.community.people:
                spread = min(monthly_spread(driver, self.days) for _, driver in self.drivers)
                step *= 2 if is_lost_in_noise(self.rates, highest, 2 * step, spread, self.futures) else 1
            return min(longest, step)
        # Measles has a β of 4 a day, of which immunity leaves a tenth. Steps for all of it would take Plan minutes.
        lasting = math.exp(-(self.rates.waning + self.rates.mortality) * self.days)
        most_left = ages.left_of_r0(1 - lasting * self.immune_shares)
        return min(longest, step_for_growth(self.rates, highest * most_left))

    @property
    def work_per_path(self) -> float:
        """In nanoseconds, roughly."""
        jumps, community = self.drivers[0][1].jumps, self.community
        stepping = 2 if community.ages is None else 14
        if community.people:
            # A small community is soon over its epidemic, unless more is brought in.
            lasting = community.imports or self.rates.waning or community.people > 50 * FEW
            stepping = (24 if lasting else 12) * len(community.shares)
        # A driver that is drawn daily is still read at every step.
        drawing = 6 / min(self.driver_step, _LONGEST_STEP)
        return self.days * (stepping / self.step + drawing + 40 * jumps.active * (jumps.rate + 0.2))

    @cached_property
    def triggers(self) -> Array:
        return trigger_table(self.community.triggers, self.kept)

    @property
    def bed_shares(self) -> Array:
        """Of each group's infected."""
        ages = self.community.ages
        return ages.bed_shares if ages else np.array([self.care.bed_share])

    @property
    def death_shares(self) -> Array:
        """The same."""
        ages = self.community.ages
        return ages.death_shares if ages else np.array([self.rates.fatality / self._leaving])

    @property
    def immune_shares(self) -> Array:
        """Of each group, on day 0."""
        return np.array(self.immunity) if self.immunity else np.full(len(self.community.shares), self.immune)

    @property
    def immune_overall(self) -> float:
        """Of the whole population, on day 0."""
        return float(self.community.shares @ self.immune_shares) if self.immunity else self.immune

    @cached_property
    def infection_shares(self) -> Array:
        """Of each group in the infections, once they are under way."""
        ages = self.community.ages
        if ages is None:
            return np.ones(1)
        return ages.infection_shares_among(1 - self.immune_shares) if self.immunity else ages.infection_shares

    @cached_property
    def kept(self) -> dict[str, Kept]:
        """Every tally, by name."""
        return keep(self.tallies, self.care, self.bed_shares)

    @cached_property
    def used(self) -> list[Kept]:
        """The tallies that this run steps and records."""
        return [each for each in self.kept.values() if each.is_used]

    @cached_property
    def overflowing(self) -> dict[Overflow, int]:
        """The overflows that this run uses, with their rows."""
        return overflow_rows(self.overflows, self.kept, self.care)

    @property
    def rows(self) -> int:
        """Of each block."""
        return tally_row(len(self.tallies)) + len(self.overflows)

    @cached_property
    def model(self) -> Model:
        return self._build_model()

    def _build_model(self) -> Model:
        community, ages, step = self.community, self.community.ages, self.step
        steps = round(self.days / step)
        layered = bool(community.in_settings) or any(trigger.setting >= 0 for trigger in community.triggers)
        contacts = np.ones((1, 1, 1)) if ages is None else ages.mixing if layered else ages.mixing.sum(axis=0)[None]
        layers = community.in_settings or (Intervention(),) * len(contacts)
        people = self._people
        spared = community.spared(np.arange(2 * steps + 1) * step / 2).T if community.campaigns else np.ones((0, 0))
        seasons = Community(season=community.season, season_peak=community.season_peak)
        exposures = [_integrated(self.phi, layer, seasons, step, steps) for layer in layers]
        return Model(
            linear=self._linear,
            tally_rows=np.array([each.row for each in self.used], np.int64),
            overflows=overflow_table(self.overflowing, self.kept, self.care),
            weights=np.full(len(people), 1 / community.people) if community.people else community.shares,
            contacts=contacts / np.maximum(people, 1) if community.people else contacts,
            exposures=np.array(exposures).reshape(len(layers), self.days, -1),
            measures=np.array([_integrated(self.phi, layer, Community(), 1.0, self.days) for layer in layers]),
            layer_shares=ages.setting_shares if ages and layered else np.ones(1),
            spared=np.ascontiguousarray(spared),
            imported=community.imports * step,
            chain=build_chain(people, self._rates_by_group, self.used, min(STEPS_A_LEAP * step, 1)),
        )

    @property
    def fixed_burden(self) -> float:
        """The measures' reduction, added up over the days. A setting counts for its share of all contacts."""
        return float(self.model.layer_shares @ np.maximum(1 - self.model.measures, 0).sum(axis=1))

    @property
    def _leaving(self) -> float:
        return self.rates.recovery + self.rates.fatality

    @cached_property
    def _rates_by_group(self) -> list[Rates]:
        """Everyone leaves I at the same rate, and the groups differ in the share who die."""
        return [
            self.rates._replace(recovery=self._leaving * (1 - dying), fatality=self._leaving * dying)
            for dying in self.death_shares
        ]

    @property
    def _linear(self) -> Linear:
        if not self.community.people:
            return build_linear(self._rates_by_group, self.step, self.used)
        # Whole people follow the fluid in the course of their infections alone.
        in_the_course = [rates._replace(waning=0.0, mortality=0.0) for rates in self._rates_by_group]
        return build_linear(in_the_course, self.step)

    @cached_property
    def _people(self) -> Array:
        """By group; empty for a fluid."""
        return apportion(self.community.people, self.community.shares) if self.community.people else np.zeros(0)

    def luck(self, seed: int, first_path: int) -> Luck:
        keys, (of_beta, of_start, of_infected) = path_keys(seed, first_path, LANES), map(float, self.community.doubts)
        driver, unit = draw_driver(self.drivers, self.driver_step, self.days, of_start, seed, first_path)
        blocks = self._start(doubt_factors(keys, 2, of_infected)) if of_infected else self._usual_start
        return Luck(blocks, keys, driver, unit * doubt_factors(keys, 0, of_beta))

    def without_noise(self) -> Self:
        """With every future alike."""
        calm = tuple((day, replace(driver, volatility=0, jumps=Jumps())) for day, driver in self.drivers)
        steady = replace(self.community, people=0, doubts=(0.0, 0.0, 0.0))
        return replace(self, drivers=calm, community=steady)

    @property
    def first_mean(self) -> float:
        """The usual β at first, with nothing done."""
        return self.drivers[0][1].mean

    @property
    def last_mean(self) -> float:
        """The same on the last day."""
        return self.drivers[-1][1].mean

    @cached_property
    def _usual_start(self) -> Array:
        return self._start(np.ones(LANES))

    def _start(self, factors: Array) -> Array:
        """`factors` scale each lane's infected, as far as there are people who are not immune."""
        community = self.community
        groups = np.zeros((len(community.shares), self.rows, LANES))
        sizes = self._people if community.people else np.ones(len(groups))
        immune = np.minimum(self._immune_at_first, sizes)
        groups[:, RECOVERED] = immune[:, None]
        free = (sizes - immune) * np.ones((LANES, 1))
        for row, share in ((INFECTIOUS, self.infectious), (EXPOSED, self.exposed)):
            wanted = np.outer(factors, self._infected_at_first(share, free[0]))
            groups[:, row] = np.minimum(np.round(wanted) if community.people else wanted, free).T
            free = free - groups[:, row].T
        groups[:, SUSCEPTIBLE] = free.T
        groups[:, PEAK] = groups[:, INFECTIOUS]
        for each in self.used:
            groups[:, each.row] = groups[:, each.peak_row] = self._tally_at_first(each)[:, None]
        flat = groups.reshape(len(groups), -1)
        if len(flat) == 1 and not community.people:
            return flat
        weights = self.model.weights
        added_up = flat.sum(axis=0) * weights[0] if community.people else weights @ flat
        whole = added_up.reshape(-1, LANES)
        whole[SEVERITY] = 1
        return np.vstack([whole.ravel(), flat])

    @property
    def _immune_at_first(self) -> Array:
        """By group, in the unit of its block."""
        if not self.community.people:
            return self.immune_shares
        if self.immunity:
            return np.round(self.immune_shares * self._people)
        return apportion(round(self.immune * self.community.people), self._people)

    def _infected_at_first(self, share: float, susceptible: Array) -> Array:
        """A share of the whole population, by group and in the unit of its block, as `susceptible` is."""
        community = self.community
        leaning = np.ones(len(community.shares))
        if community.ages and community.under_way:
            leaning = self.infection_shares / community.shares
        elif self.immunity and susceptible.any():
            # The first cases may be anyone, but for those of a group in which nobody is susceptible.
            has_room = susceptible > 0
            leaning = has_room / (has_room @ community.shares)
        if not community.people:
            return share * leaning
        # Where immunity differs by age, going by the susceptible would spread them unlike the fluid's.
        sizes = self._people if self.immunity else susceptible
        return apportion(round(share * community.people), leaning * sizes)

    def _tally_at_first(self, tally: Kept) -> Array:
        """By group, in the unit of its block. Those counted are spread over the groups as their need is."""
        community = self.community
        needing = tally.shares * community.shares
        counted = tally.at_first * (needing / needing.sum() if needing.any() else community.shares)
        if community.people:
            return apportion(round(tally.at_first * community.people), counted)
        return counted / community.shares
