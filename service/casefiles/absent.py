"""What a day or week with no row, or with a dash, means: that its count is unknown, was zero, or is in the next row."""

import re

import numpy as np

from engine.arrays import Array
from service.casefiles.findings import Findings
from service.casefiles.observations import Observations
from service.errors import InputError

_CLEAR = 5  # a log likelihood ratio: odds of 150 to 1
_FEW_GAPS = 0.1  # of the rows; with fewer, taking them as unknown does a forecast no harm
_SMALL = 4  # a count from which a period with none is rare
_SCATTER = 0.15  # of the logarithm, from one row to the next, beyond counting noise
_DASH_IN_A_LEGEND = re.compile(r"""(^|[.:;,] |["“«'(] ?|dash\W*)[-–—](["”»')]|\s|[:=])|\s[-–—] ?[:=]|\bdash""")
_NONE_IN_A_LEGEND = re.compile(
    r".{0,45}?(z[eé]ro|cero|\bnul+\b|\bnil\b|\bnone\b|no (reported )?cases|nichts|keine? f|n[ée]ant|aucun|sin casos"
    r"|nenhum|nessun|\b0\b(?![-.,]\d))"
)
IN_WORDS = {"missing": "is unknown", "zero": "had none", "carried": "is counted in the next row"}


def omits_zeros(values: Array) -> bool:
    """Where there are many ones there would be zeros too."""
    ones = (values == 1).sum()
    return bool(not (values == 0).any() and ones >= max(5, 0.1 * np.isfinite(values).sum()))


def declares_dashes_zero(lines: list[str]) -> bool:
    """Whether a note such as "- = no cases" stands among these."""
    signs = (found for line in lines for found in _DASH_IN_A_LEGEND.finditer(line.casefold()))
    return any(_NONE_IN_A_LEGEND.match(found.string, found.end()) for found in signs)


def infer_dashes(seen: Observations, dashes: Array, is_declared: bool, has_zeros: bool, findings: Findings) -> str:
    """A dash is zero if the file says so, or if it stands among small counts where no zero is ever written."""
    order = np.lexsort((seen.days, seen.series))
    known = np.flatnonzero(np.isfinite(seen.values[order]))
    among_small = False
    if len(known) and dashes.sum() > 1 and not has_zeros:
        around = np.interp(np.flatnonzero(dashes[order]), known, seen.values[order][known])
        among_small = bool(np.median(around) < _SMALL)
    if not (is_declared or among_small):
        return ""
    findings.guess("absent", "zero", "A dash, like a day or week with no row, means that there were none.")
    return "zero"


def infer_absent(counts: Array, has_row: Array, no_zeros: bool, unit: str) -> str:
    """By whether the rows after a gap are larger by as much as it is long, and whether the counts are small."""
    places = np.flatnonzero(np.isfinite(counts) & (counts >= 0))
    rows = np.flatnonzero(has_row)
    spans = np.diff(rows, prepend=rows[0] - 1)[np.searchsorted(rows, places)][1:]
    values = counts[places][1:]
    gaps = spans > 1
    evidence = _for_carried(values, spans)
    if evidence > _CLEAR:
        return "carried"
    if gaps.sum() <= max(2, _FEW_GAPS * len(spans)):
        return "missing"
    small = np.median(values[gaps]) < _SMALL
    if small and no_zeros and evidence < 0:
        return "zero"
    # Weekdays that never have a row lose a week nothing, whichever way they are read.
    weekdays = unit == "day" and len(set(rows % 7)) >= 4 and len(set(np.flatnonzero(~has_row) % 7) & set(rows % 7)) == 0
    zeros_are_written = (counts == 0).any() and evidence < 0
    if weekdays or zeros_are_written or (not small and evidence < -_CLEAR):
        return "missing"
    message = f"{(~has_row).sum():,} of the {len(has_row):,} {unit}s have no row."
    way_out = "Say whether they are unknown, had none, or are counted in the next row."
    raise InputError("absent", f"{message} {way_out}", options=["missing", "zero", "carried"])


def _for_carried(values: Array, spans: Array) -> float:
    """The log likelihood ratio of neighbouring rows' ratios, under Student's t with 4 degrees of freedom."""
    rises = np.diff(np.log(values + 0.5))
    longer = np.diff(np.log(spans))
    variance = _SCATTER**2 + 1 / (values[1:] + 0.5) + 1 / (values[:-1] + 0.5)
    return float(2.5 * (np.log1p(rises**2 / variance / 4) - np.log1p((rises - longer) ** 2 / variance / 4)).sum())
