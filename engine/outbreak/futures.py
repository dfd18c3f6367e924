"""Simulated futures of an epidemic: each path's peaks and totals, and fans over time."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import count
from typing import NamedTuple

import numpy as np
from numba import njit

from engine.arrays import Array
from engine.kernel_parts import UNCOUNTED, kernel_part
from engine.outbreak.blocks import LANES, PEAK, SEVERITY, TO_PEAK
from engine.outbreak.declaration import CASES, DEATHS, INFECTED, LIVING, NAMES, SUSCEPTIBLE
from engine.outbreak.epidemic import Epidemic, Luck
from engine.outbreak.extremes import higher, lower
from engine.outbreak.mixing import meet, mix
from engine.outbreak.model import Model, State, new_state, note_counted, run_day
from engine.outbreak.spells import Spell, SpellTable, count_spells, spell_table
from engine.outbreak.triggers import BURDEN, CUT, DAYS_ON, FIRST_ON, TIMES_ON
from engine.simulation.pressure import FAN_LEVELS, Fan
from engine.simulation.ranks import at_ranks
from engine.simulation.threads import share_blocks

_FAN_PATHS, _SAMPLE_PATHS, _MOST_TIMES = 4096, 3, 190
_ABREAST = 16  # lanes that a round of vector instructions takes. An odd few would each cost as much
_LEAST_SHARED_WORK = 15e6  # ns. For less, a second thread adds a tenth to the work, to save a wait that nobody sees.
_FIRST = np.int64(0)  # For a plain 0, numba would compile each callee once more.
_TRACE = 1e-200  # keeps the power iteration from dividing by zero
_MANY = 10  # people
_POWER_STEPS = 3  # towards the largest eigenvalue, from the last day's vector
_JUST_OVER = 1 + 1e-9  # so that whole people who fill a capacity do not pass it

# What is recorded over time is a row of the whole population's block, or else one of these, which are worked out.
_worked_out = count(-1, -1)
_DAILY_CASES = next(_worked_out)
_EFFECTIVE = next(_worked_out)
_DRIVER = next(_worked_out)
_CUT = next(_worked_out)

_ALERTS = {"days_restricted": DAYS_ON, "burden": BURDEN, "first_trigger_day": FIRST_ON, "times_triggered": TIMES_ON}


@dataclass(frozen=True)
class Limits:
    """What each path is watched for. Sizes are shares of the population."""

    capacities: Mapping[str, float] = field(default_factory=dict)  # by the name of a tally
    one_person: float = 0.0
    spells: Sequence[Spell] = ()


class Load(NamedTuple):
    """How the paths meet a capacity: a value for each. In the kernel, each is by capacity and lane."""

    days_over: Array
    peak_day: Array  # the whole day with the most in use
    first_over_day: Array  # infinite if it never comes
    bed_days: Array  # the places in use, added up over the days, whether or not there are so many


@dataclass(frozen=True)
class Futures:
    days: Array
    # `cases` is those of the day before. `effective` and `driver` lack φ, the season and 1/critical.
    fans: dict[str, Fan]
    # A value a path: the declared rows at the end, the outcomes of tallies and overflows, the peak of I and the alerts.
    # `last_case_day` is infinite if it never comes. `revived` is 1 where fewer than one were infected, and later many.
    outcomes: dict[str, Array]
    loads: dict[str, Load]  # for each capacity
    by_age: dict[str, Array]  # shares of the whole population, by group and path
    restricted: Array  # on each of `days`, the chance that a trigger is on
    counted: Array  # by a continued run, by whole week and path; empty for any other
    spells: Array  # the days that each of the limits' spells counts, by spell and path


class _Record(NamedTuple):
    """Where the kernel notes what it is asked to."""

    sources: Array  # for each thing recorded: its row of the block, or its code
    days: Array
    values: Array  # by source, block, day and lane, so that a block writes each source straight through memory


class _Watched(NamedTuple):
    rows: Array  # of the tallies that have a capacity
    capacities: Array
    one_person: float
    spells: SpellTable


class _Followed(NamedTuple):
    """A block's run. The last axis is the lane."""

    loads: Load
    last_case_day: Array
    revived: Array
    counted: Array  # by the start, and by the end of each whole week
    spells: Array


class _Scratch(NamedTuple):
    """What a block's run works with. The last axis is the lane."""

    most_in_use: Array  # by capacity: on any whole day so far
    dipped: Array  # the days on which fewer than one were infected
    cases_before: Array
    values: Array
    radius: Array
    shrinking: Array
    vectors: Array  # of the power iterations, without immunity and with it: by group
    moved: Array  # by group


def _tracked(epidemic: Epidemic, compartments: bool = False) -> dict[str, int]:
    """The source of each thing that is recorded over time, by name."""
    tracked = {"cases": _DAILY_CASES}
    tracked |= {each.tally.name: each.row for each in epidemic.used}
    tracked |= {each.name: row for each, row in epidemic.overflowing.items()}
    tracked |= {"deaths": DEATHS, "effective": _EFFECTIVE, "driver": _DRIVER, "cut": _CUT}
    if compartments:
        tracked |= {NAMES[row]: row for row in LIVING}
    return tracked


def _new_record(tracked: Mapping[str, int], days: Array, paths: int) -> _Record:
    sources = np.array(list(tracked.values()), np.int64)
    shape = (len(sources), math.ceil(paths / LANES), len(days), _lanes_for(paths))
    return _Record(sources, days, np.empty(shape, np.float32))


def _in_whole_blocks(paths: int) -> int:
    return math.ceil(paths / LANES) * LANES


def _lanes_for(paths: int) -> int:
    """Of one block."""
    return min(math.ceil(paths / _ABREAST) * _ABREAST, LANES)


def simulate(
    epidemic: Epidemic, limits: Limits, paths: int, seed: int, compartments: bool = False, days: Array | None = None
) -> Futures:
    if days is None:
        days = np.union1d(np.arange(0, epidemic.days, math.ceil(epidemic.days / _MOST_TIMES)), [epidemic.days])
    model = epidemic.model
    tracked = _tracked(epidemic, compartments)
    if not len(epidemic.triggers):
        del tracked["cut"]
    fan_paths = min(paths, _FAN_PATHS)
    record = _new_record(tracked, days, fan_paths)
    no_record = record._replace(days=days[:0])

    severe = {NAMES[DEATHS]: DEATHS} | {each.tally.outcome: each.peak_row for each in epidemic.used}
    at_the_end = {name: row for row, name in enumerate(NAMES)} | {"peak": PEAK} | severe
    at_the_end |= {each.outcome: row for each, row in epidemic.overflowing.items()}
    of_each_age = {NAMES[CASES]: CASES} | severe
    groups = len(model.weights) if epidemic.community.ages else 0
    lanes = _in_whole_blocks(paths)
    outcomes = {name: np.empty(lanes) for name in (*at_the_end, *_ALERTS, "last_case_day", "revived")}
    loads = np.empty((len(Load._fields), len(limits.capacities), lanes))
    by_age = {name: np.empty((groups, lanes), np.float32) for name in of_each_age}
    counted = np.empty((_weeks_counted(model), lanes))
    spells = np.empty((len(limits.spells), lanes))

    watched = _watched(epidemic, limits)

    def work(firsts: Iterator[int]) -> None:
        for first in firsts:
            luck = epidemic.luck(seed, first).narrowed(_lanes_for(paths - first))
            state, followed = _follow(
                epidemic, luck, watched, record if first < fan_paths else no_record, first // LANES
            )
            blocks = state.blocks.reshape(len(state.blocks), -1, LANES)
            own = slice(first, first + LANES)
            for name, row in at_the_end.items():
                outcomes[name][own] = blocks[0, row]
            for name, row in _ALERTS.items():
                outcomes[name][own] = state.watch.alerts[row]
            outcomes["last_case_day"][own] = followed.last_case_day
            outcomes["revived"][own] = followed.revived
            loads[:, :, own] = followed.loads
            counted[:, own] = followed.counted[1:] - followed.counted[:-1]
            spells[:, own] = followed.spells
            if groups:
                for name, row in of_each_age.items():
                    by_age[name][:, own] = blocks[1:, row] * model.weights[:, None]
                for name in severe:
                    by_age[name][:, own] *= blocks[0, SEVERITY]

    threads = 1 if paths * epidemic.work_per_path < _LEAST_SHARED_WORK else None
    share_blocks(work, paths, threads, block=LANES)
    outcomes["burden"] += epidemic.fixed_burden
    recorded = dict(zip(tracked, record.values, strict=True))
    cuts = recorded.pop("cut", None)
    return Futures(
        days=days,
        fans=_fans(recorded, fan_paths, threads),
        outcomes={name: values[:paths] for name, values in outcomes.items()},
        loads={name: Load(*loads[:, place, :paths]) for place, name in enumerate(limits.capacities)},
        by_age={name: values[:, :paths] for name, values in by_age.items()},
        restricted=0.0 * days if cuts is None else (np.hstack(cuts)[:, :fan_paths] > 0).mean(axis=1),
        counted=counted[:, :paths],
        spells=spells[:, :paths],
    )


def _fans(recorded: Mapping[str, Array], paths: int, threads: int | None) -> dict[str, Fan]:
    """Each of `recorded` is by block, day and lane."""
    names = list(recorded)
    ranks = np.round(FAN_LEVELS * (paths - 1)).astype(int)
    fans = {}

    def summarise(places: Iterator[int]) -> None:
        for place in places:
            values = recorded[names[place]]
            samples = values[0, :, : min(paths, _SAMPLE_PATHS)].T.astype(float)
            fans[names[place]] = Fan(at_ranks(values, paths, ranks).T.astype(float), samples)

    share_blocks(summarise, len(names), 1 if paths <= LANES else threads, block=1)
    return {name: fans[name] for name in names}


def _weeks_counted(model: Model) -> int:
    return model.exposures.shape[1] // 7 if len(model.counted.weights) else 0


def replay(epidemic: Epidemic, seed: int, paths: Sequence[int]) -> dict[str, Array]:
    """Up to a block of paths again, a row each and on every day, since the fans' days may step over a peak."""
    tracked = {name: source for name, source in _tracked(epidemic).items() if source not in (_EFFECTIVE, _DRIVER)}
    record = _new_record(tracked, np.arange(epidemic.days + 1), len(paths))
    _follow(epidemic, _luck_of(epidemic, seed, paths), _watched(epidemic, Limits()), record, 0)
    by_source = record.values[:, 0, :, : len(paths)]
    return {name: values.T.astype(float) for name, values in zip(tracked, by_source, strict=True)}


def _luck_of(epidemic: Epidemic, seed: int, paths: Sequence[int]) -> Luck:
    """A block whose first lanes are these paths."""
    padded = np.resize(paths, _lanes_for(len(paths)))
    numbers, lanes = np.divmod(padded, LANES)
    blocks = {number: epidemic.luck(seed, number * LANES) for number in set(numbers.tolist())}
    any_luck = blocks[numbers[0]]
    gathered = Luck(
        any_luck.blocks.copy(), np.empty(len(padded), np.uint64), np.empty_like(any_luck.driver), np.ones(LANES)
    )
    for number, luck in blocks.items():
        places = np.flatnonzero(numbers == number)
        own = lanes[places]
        gathered.keys[places] = luck.keys[own]
        gathered.scale[places] = luck.scale[own]
        _copy_lanes(luck.blocks.reshape(-1, LANES), own, gathered.blocks.reshape(-1, LANES), places)
        _copy_lanes(luck.driver, own, gathered.driver, places)
    return gathered


@njit(cache=True, nogil=True)
def _copy_lanes(source: Array, lanes: Array, target: Array, places: Array) -> None:
    """`target[:, places] = source[:, lanes]`, in a quarter of NumPy's time."""
    for row in range(len(source)):
        for each in range(len(lanes)):
            target[row, places[each]] = source[row, lanes[each]]


def weekly_infections(epidemic: Epidemic, paths: int, seed: int) -> Array:
    """A row a whole week, and a column a path."""
    record = _new_record({"cases": _DAILY_CASES}, np.arange(1, epidemic.days // 7 * 7 + 1), LANES)
    weeks = []
    for first in range(0, paths, LANES):
        _follow(epidemic, epidemic.luck(seed, first), _watched(epidemic, Limits()), record, 0)
        weeks.append(record.values.reshape(-1, 7, LANES).sum(axis=1, dtype=float))
    return np.hstack(weeks)[:, :paths]


def _watched(epidemic: Epidemic, limits: Limits) -> _Watched:
    return _Watched(
        rows=np.array([epidemic.kept[name].row for name in limits.capacities], np.int64),
        capacities=np.array(list(limits.capacities.values()), float) * _JUST_OVER,
        one_person=float(limits.one_person),
        spells=spell_table(limits.spells, len(epidemic.triggers), epidemic.days),
    )


def _follow(epidemic: Epidemic, luck: Luck, watched: _Watched, record: _Record, block: int) -> tuple[State, _Followed]:
    """Run one block to the last day. It fills this block of the record."""
    model = epidemic.model
    state = new_state(model, luck.blocks, luck.keys, epidemic.triggers)
    if settings := epidemic.community.in_settings:
        layers = np.array([each(record.days) for each in settings])
    else:
        layers = np.ones((len(model.contacts), len(record.days)))
    by_capacity = (len(watched.rows), LANES)
    groups = len(model.weights)
    followed = _Followed(
        loads=Load(*np.zeros((len(Load._fields), *by_capacity))),
        last_case_day=np.zeros(LANES),
        revived=np.zeros(LANES),
        counted=np.empty((_weeks_counted(model) + 1, LANES)),
        spells=np.zeros((len(watched.spells.worth), LANES)),
    )
    scratch = _Scratch(
        most_in_use=np.zeros(by_capacity),
        dipped=np.zeros(LANES),
        cases_before=np.zeros(LANES),
        values=np.empty(len(luck.keys)),
        radius=np.empty(len(luck.keys)),
        shrinking=np.empty(len(luck.keys)),
        vectors=np.ones((2, groups, LANES)),
        moved=np.empty((groups, len(luck.keys))),
    )
    _run(model, state, epidemic.triggers, luck, watched, layers, record, block, followed, scratch)
    for days in (followed.last_case_day, followed.loads.first_over_day):
        days[days > epidemic.days] = np.inf
    return state, followed


@njit(cache=True, nogil=True, **UNCOUNTED)
def _run(
    model: Model,
    state: State,
    triggers: Array,
    luck: Luck,
    watched: _Watched,
    layers: Array,
    record: _Record,
    block: int,
    followed: _Followed,
    scratch: _Scratch,
) -> None:
    """`layers` is what measures leave, by layer and recorded day. It fills `record` and `followed`."""
    whole = state.blocks[0]
    lanes = len(state.keys)
    cases = whole[CASES * LANES :]
    cases_before = scratch.cases_before
    values = scratch.values
    allowed = state.left[0]
    last_day = model.exposures.shape[1]
    slot = 0
    for day in range(last_day + 1):
        is_recorded = slot < len(record.days) and record.days[slot] == day
        if day:
            if is_recorded:
                for lane in range(lanes):
                    cases_before[lane] = cases[lane]
            run_day(model, state, triggers, luck.driver, day - 1, luck.scale)
            if len(followed.spells):
                count_spells(watched.spells, state.watch.since, day - 1, followed.spells)
        # By the trapezoid rule, the first and the last day count for half.
        _note_loads(whole, watched, day, 1.0 if 0 < day < last_day else 0.5, followed.loads, scratch.most_in_use, lanes)
        _note_last_cases(whole, watched.one_person, day, followed, scratch.dipped, lanes)
        if day % 7 == 0 and day // 7 < len(followed.counted):
            note_counted(model.counted, state.blocks, followed.counted[day // 7])
        if not is_recorded:
            continue
        driver = luck.driver[day * (len(luck.driver) - 1) // last_day]
        for lane in range(lanes):
            values[lane] = driver[lane] * luck.scale[lane]
        if len(model.weights) > 1:
            mix(model.contacts, layers[:, slot], state.left, values, state.mixing, _FIRST)
        for place, source in enumerate(record.sources):
            target = record.values[place, block, slot, :lanes]
            immunity = int(source == _EFFECTIVE)
            if source >= 0:
                _note(target, whole[source * LANES :])
            elif source == _CUT:
                _note(target, state.watch.alerts[CUT])
            elif source == _DAILY_CASES:
                for lane in range(lanes):
                    target[lane] = cases[lane] - cases_before[lane]
            elif len(model.weights) > 1:
                _find_radius(model.chain.people, state, immunity, day, scratch)
                _note(target, scratch.radius)
            elif immunity:
                for lane in range(lanes):
                    target[lane] = values[lane] * allowed[lane] * whole[SUSCEPTIBLE * LANES + lane]
            else:
                for lane in range(lanes):
                    target[lane] = values[lane] * allowed[lane]
        slot += 1


@kernel_part(fastmath={"nnan", "nsz"}, **UNCOUNTED)
def _note_loads(
    whole: Array, watched: _Watched, day: int, days_worth: float, loads: Load, most_in_use: Array, lanes: int
) -> None:
    """Bring each capacity's load up to this day."""
    today = float(day)
    a_day = 1.0 if day else 0.0
    for place, row in enumerate(watched.rows):
        capacity = watched.capacities[place]
        in_use = whole[row * LANES :]
        peaks = whole[(row + TO_PEAK) * LANES :]
        most = most_in_use[place]
        days_over = loads.days_over[place]
        peak_day = loads.peak_day[place]
        first_over_day = loads.first_over_day[place]
        bed_days = loads.bed_days[place]
        for lane in range(lanes):
            used = in_use[lane]
            bed_days[lane] += days_worth * used
            days_over[lane] += a_day if used > capacity else 0.0
        for lane in range(lanes):
            used = in_use[lane]
            highest = most[lane]
            peak_day[lane] = higher(peak_day[lane], today if used > highest else 0.0)
            most[lane] = higher(highest, used)
        # A peak so far never falls, so the first day over is the count of those before it.
        for lane in range(lanes):
            first_over_day[lane] += 1.0 if peaks[lane] <= capacity else 0.0


@kernel_part(fastmath={"nnan", "nsz"}, **UNCOUNTED)
def _note_last_cases(whole: Array, one_person: float, day: int, followed: _Followed, dipped: Array, lanes: int) -> None:
    last_case_day = followed.last_case_day
    revived = followed.revived
    tomorrow = day + 1.0
    for lane in range(lanes):
        infected = 0.0
        for row in INFECTED:
            infected += whole[row * LANES + lane]
        has_dipped = (infected < one_person) & (whole[CASES * LANES + lane] > one_person)
        dips = dipped[lane] + (1.0 if has_dipped else 0.0)
        dipped[lane] = dips
        last_case_day[lane] = higher(last_case_day[lane], tomorrow if infected > one_person / 2 else 0.0)
        revived[lane] = higher(revived[lane], lower(dips, 1.0 if infected > _MANY * one_person else 0.0))


@kernel_part(**UNCOUNTED)
def _note(target: Array, values: Array) -> None:
    for lane in range(len(target)):
        target[lane] = values[lane]


@kernel_part(fastmath={"contract"}, error_model="numpy", **UNCOUNTED)
def _find_radius(people: Array, state: State, immunity: int, day: int, scratch: _Scratch) -> None:
    """The spectral radius of the next generation under the state's mixing, by power iteration."""
    vector = scratch.vectors[immunity]
    radius = scratch.radius
    shrinking = scratch.shrinking
    groups = len(vector)
    for _ in range(_POWER_STEPS if day else 10 * _POWER_STEPS):
        for lane in range(len(radius)):
            radius[lane] = 0
        for group in range(groups):
            moved = scratch.moved[group]
            meet(state.mixing, _FIRST, group, vector, _FIRST, moved)
            susceptible = state.blocks[1 + group, SUSCEPTIBLE * LANES :]
            everyone = people[group] if len(people) else 1.0
            if immunity:
                for lane in range(len(radius)):
                    moved[lane] *= susceptible[lane]
                    radius[lane] += moved[lane]
            else:
                for lane in range(len(radius)):
                    moved[lane] *= everyone
                    radius[lane] += moved[lane]
        for lane in range(len(radius)):
            shrinking[lane] = 1 / (radius[lane] + groups * _TRACE)
        for group in range(groups):
            target = vector[group]
            moved = scratch.moved[group]
            for lane in range(len(radius)):
                target[lane] = (moved[lane] + _TRACE) * shrinking[lane]
