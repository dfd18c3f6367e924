"""An SEIRD epidemic in a community, and the model and the start that the kernels take for it."""

import math
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import NamedTuple, Self

import numpy as np

from engine.arrays import Array
from engine.drivers import Jumps
from engine.interventions import Intervention
from engine.outbreak.community import Community, Trigger, apportion
from engine.outbreak.model import Model
from engine.outbreak.people import FEW, STEPS_A_LEAP, Chain
from engine.outbreak.step import (
    BEDS,
    EXPOSED,
    INFECTIOUS,
    LANES,
    PEAK,
    PEAK_BEDS,
    RECOVERED,
    ROWS,
    SEVERITY,
    SUSCEPTIBLE,
    propagator,
    step_length,
)
from engine.outbreak.transmission import Drivers, doubt_factors, draw_driver
from engine.seird import Rates
from engine.simulation.schedule import longest_step
from engine.simulation.streams import path_keys


class Luck(NamedTuple):
    """What a block of futures starts from, and the transmission that it meets."""

    blocks: Array
    keys: Array
    driver: Array
    scale: Array  # of the driver, by lane

    def repeated(self, times: int) -> "Luck":
        """The first lanes, so many times over."""
        if times == 1:
            return self
        lanes = np.arange(LANES) % (LANES // times)
        return Luck(*(part.reshape(-1, LANES).take(lanes, axis=1).reshape(part.shape) for part in self))


@dataclass(frozen=True)
class Epidemic:
    drivers: Drivers
    phi: Intervention
    rates: Rates
    exposed: float  # shares on day 0
    infectious: float
    immune: float
    bed_share: float
    stay: float
    days: int
    community: Community = field(default_factory=Community)

    @cached_property
    def driver_step(self) -> float:
        return 2.0 ** math.floor(math.log2(min(0.5, *(longest_step(driver) for _, driver in self.drivers))))

    @cached_property
    def step(self) -> float:
        """It ignores any cut in φ, so that scenarios which differ only in their measures take the same steps."""
        highest = max(max(driver.mean, driver.start) for _, driver in self.drivers)
        highest *= (1 + self.community.season) * math.exp(self.community.doubts[0])
        return min(self.driver_step, step_length(self.rates, highest * max(self.phi.outline(self.days)[1].max(), 1)))

    @property
    def work_per_path(self) -> float:
        """In nanoseconds, roughly."""
        jumps, community = self.drivers[0][1].jumps, self.community
        stepping = 2 if community.ages is None else 14
        if community.people:
            # A small community is soon over its epidemic, unless more is brought in.
            lasting = community.imports or self.rates.waning or community.people > 50 * FEW
            stepping = (24 if lasting else 12) * len(community.shares)
        return self.days * (stepping / self.step + 6 / self.driver_step + 40 * jumps.active * (jumps.rate + 0.2))

    @cached_property
    def triggers(self) -> Array:
        return trigger_table(self.community.triggers)

    @cached_property
    def model(self) -> Model:
        return self._build_model()

    def _build_model(self) -> Model:
        community, ages, step = self.community, self.community.ages, self.step
        edges, whole_days = np.arange(round(self.days / step) + 1) * step, np.arange(self.days + 1.0)
        layered = bool(community.in_settings) or any(trigger.setting >= 0 for trigger in community.triggers)
        contacts = np.ones((1, 1, 1)) if ages is None else ages.mixing if layered else ages.mixing.sum(axis=0)[None]
        layers = community.in_settings or (Intervention(),) * len(contacts)
        leaving, chain = self.rates.recovery + self.rates.fatality, self._chain
        slow = {"waning": 0.0, "mortality": 0.0} if community.people else {}
        by_group = [
            self.rates._replace(recovery=leaving * (1 - dying), fatality=leaving * dying, **slow)
            for dying in chain.death_shares
        ]
        linear = [
            propagator(rates, step, bed, self.stay) for rates, bed in zip(by_group, chain.bed_shares, strict=True)
        ]
        spared = (
            community.spared(np.arange(2 * len(edges) - 1) * step / 2).T if community.campaigns else np.ones((0, 0))
        )
        return Model(
            np.array(linear),
            np.full(len(linear), 1 / community.people) if community.people else community.shares,
            contacts / np.maximum(chain.people, 1) if community.people else contacts,
            np.array(
                [self.phi.integrate_with(layer, edges, community.seasonal).reshape(self.days, -1) for layer in layers]
            ),
            np.array([self.phi.integrate_with(layer, whole_days) for layer in layers]),
            ages.setting_shares if ages and layered else np.ones(1),
            np.ascontiguousarray(spared),
            community.imports * step,
            chain,
        )

    @property
    def fixed_burden(self) -> float:
        """The measures' reduction, added up over the days. A setting counts for its share of all contacts."""
        return float(self.model.layer_shares @ np.maximum(1 - self.model.measures, 0).sum(axis=1))

    @cached_property
    def _chain(self) -> Chain:
        ages, rates, leaving = self.community.ages, self.rates, self.rates.recovery + self.rates.fatality
        people = apportion(self.community.people, self.community.shares) if self.community.people else np.zeros(0)
        severity = (
            (ages.bed_shares, ages.death_shares) if ages else np.array([[self.bed_share], [rates.fatality / leaving]])
        )
        each_day = rates.incubation, leaving, 1 / self.stay, rates.waning, rates.mortality
        return Chain(people, *severity, *(float(min(STEPS_A_LEAP * self.step, 1) * rate) for rate in each_day))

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
        community, chain = self.community, self._chain
        groups, sizes = np.zeros((len(community.shares), ROWS, LANES)), chain.people if community.people else 1
        needing = chain.bed_shares * community.shares
        in_beds = community.in_beds * (needing / needing.sum() if needing.any() else community.shares)
        free = sizes * np.ones((LANES, len(groups)))
        even = np.ones(len(groups))
        leaning = community.ages.infection_shares / community.shares if community.ages and community.under_way else even
        for row, share, scale, lean in (
            (RECOVERED, self.immune, 1, even),
            (INFECTIOUS, self.infectious, factors, leaning),
            (EXPOSED, self.exposed, factors, leaning),
        ):
            wanted = apportion(round(share * community.people), lean * free[0]) if community.people else share * lean
            wanted = np.outer(scale * np.ones(LANES), wanted)
            groups[:, row] = np.minimum(np.round(wanted) if community.people else wanted, free).T
            free = free - groups[:, row].T
        groups[:, SUSCEPTIBLE] = free.T
        groups[:, BEDS] = (
            apportion(round(community.in_beds * community.people), in_beds)
            if community.people
            else in_beds / community.shares
        )[:, None]
        groups[:, PEAK], groups[:, PEAK_BEDS] = groups[:, INFECTIOUS], groups[:, BEDS]
        flat = groups.reshape(len(groups), -1)
        if len(flat) == 1 and not community.people:
            return flat
        weights = self.model.weights
        added_up = flat.sum(axis=0) * weights[0] if community.people else weights @ flat
        whole = added_up.reshape(ROWS, LANES)
        whole[SEVERITY] = 1
        return np.vstack([whole.ravel(), flat])


def trigger_table(triggers: tuple[Trigger, ...]) -> Array:
    table = np.array(triggers, float).reshape(-1, len(Trigger._fields))
    table[:, 1:3] *= 1 - 1e-9  # so that a count of whole people that equals a level has reached it
    return table
