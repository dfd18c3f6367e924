"""A small drawing of a whole series as it was read, by which a user can tell a misreading at a glance."""

import numpy as np

from components.amounts import Amounts
from service.casefiles.reading import Reading
from service.scenarios.calendar import day_name

_MOST_POINTS = 250  # about one for every two pixels


def drawing(reading: Reading) -> dict[str, str]:
    """`path` is an SVG path in a box of 100 by 100. Where periods share a point, it shows the highest."""
    counts = reading.counts
    starts = np.arange(0, len(counts), -(-len(counts) // _MOST_POINTS))
    points = np.fmax.reduceat(counts, starts)
    highest = float(np.nanmax(counts))
    across = np.linspace(0, 100, len(points))
    down = 100 - 100 * np.maximum(points, 0) / (highest if highest > 0 else 1)
    steps = []
    for place in np.flatnonzero(np.isfinite(points)):
        follows_a_point = place > 0 and np.isfinite(points[place - 1])
        point = f"{across[place]:.1f} {down[place]:.0f}"
        # A line of no length shows a point that stands alone between gaps.
        steps.append(f"L{point}" if follows_a_point else f"M{point}h0")
    amounts = Amounts(reading.choices.counts_are, reading.choices.unit)
    caption = f"highest {amounts.exact(highest)}"
    if missing := int(np.isnan(counts).sum()):
        caption += f"; {missing:,} with no count"
    dates = reading.dates
    return {
        "path": "".join(steps),
        "caption": f"{reading.place}: {caption}" if reading.choices.by else caption.capitalize(),
        "first": day_name(dates[0], 0) if dates else "",
        "last": day_name(dates[-1], 0) if dates else "",
    }
