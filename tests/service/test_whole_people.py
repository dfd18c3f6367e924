"""With whole people, no share of the population leaves 0 to 1."""

import numpy as np
from hypothesis import assume, example, given, settings
from hypothesis import strategies as st

from service.errors import InputError
from service.views import VIEWS

OUTBREAK = VIEWS["outbreak"]
AT_ONE_TIME = ("susceptible", "exposed", "infectious", "recovered", "beds", "peak_beds", "peak_q", "peaks_beds")
AT_ONE_TIME += ("peak_mean", "typical_beds", "bad_beds", "age_peak_beds", "outbreak_peak_beds")
# These add up over time, so they pass 1 rightly once people are born or can be infected again.
ADDED_UP = ("cases", "deaths", "daily_cases", "age_cases", "age_deaths", "outbreak_cases", "outbreak_deaths")


@st.composite
def whole_people(draw):
    def one_of(*values):
        return draw(st.sampled_from(values))

    population = one_of(1, 2, 3, 7, 9.5, 49, 80, 333, 5000, 10**7)
    return {
        "population": population,
        "infected": one_of(1 / population, 0.3, 1),
        "exposed": one_of(0, 0, 0.25),
        "immune": one_of(0, 0, 0.4),
        "mean": one_of(0.1, 0.5, 3),
        "incubation": one_of(0.2, 5),
        "recovery": one_of(0.1, 3),
        "fatality": one_of(0, 0.002, 1),
        "mortality": one_of(0, 0.000034, 0.01, 1),
        "waning": one_of(0, 0.01, 5),
        "bed_share": one_of(0.02, 1),
        "stay": one_of(0.1, 8, 365),
        "in_beds": one_of(0, population),
        "imports": one_of(0, population / 10),
        "infected_doubt": one_of(0, 2),
        "campaigns": one_of("", "All:0:10:100:"),
        "ages": one_of("no", "yes"),
        "horizon": 60,
    }


@settings(max_examples=150)
@given(whole_people())
@example({"paths": 200, "population": 80, "infected": 0.0125, "mean": 0.1, "mortality": 0.000034, "horizon": 3650})
def test_shares_stay_within_the_population(keys):
    try:
        scenario = OUTBREAK.scenario.parse({"paths": 40, "individuals": "yes", "compartments": "yes"} | keys)
    except InputError:
        assume(False)
    result = OUTBREAK.compute(scenario)
    renewed = scenario.mortality > 0 or scenario.waning > 0
    for name, values in (result.summary | result.series).items():
        # With no outbreak among the futures, the fields on outbreaks are undefined.
        if name.startswith(AT_ONE_TIME + ADDED_UP) and not np.isnan(values).all():
            assert np.min(values) >= 0, name
            if name.startswith(AT_ONE_TIME) or not renewed:
                assert np.max(values) <= 1, name
