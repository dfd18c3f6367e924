"""What a series is measured in: counts of people, or a rate."""

from service.scenarios.base import Key, When

COUNT = "count"
# For each kind of rate, the value that stands for everyone. No rate can pass it.
WHOLE = {"per_100000": 100_000.0, "per_1000": 1_000.0, "percent": 100.0, "proportion": 1.0}

UNIT = Key(
    "Unit",
    "Counts of people, or a rate. A forecast stays in this unit.",
    options=(
        (COUNT, "Counts"),
        ("per_100000", "Per 100,000"),
        ("per_1000", "Per 1,000"),
        ("percent", "Percent"),
        ("proportion", "Share, 0 to 1"),
    ),
    when=(When("counts"),),
)
