"""Cases that have happened and are not reported yet: how late reports come, and what the last counts will grow to.

A case with onset on day t is in the file on day T only if its delay D is at most T − t, so recent cases show only
short delays. The hazard in reverse time, h(d) = P(D = d | D ≤ d), is free of that bias (the chain ladder), and

    P(D ≤ a) = Π over d > a of (1 − h(d)).

With that share p(t) of each period's cases in, its count so far is Poisson with mean λ(t) p(t), and the cases still
to come are Poisson with mean λ(t) (1 − p(t)). A smooth trend in log λ carries the periods that say little themselves.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import product
from typing import NamedTuple

import numpy as np

from engine.arrays import Array

LONGEST_DELAY = 60  # days; a longer one is a mistyped date, or too late to matter to a forecast
FEWEST_CASES = 20  # with both dates; fewer say too little about the delay

_EARLIEST_REPORT = -14  # days after onset: a contact may test positive before falling ill, but hardly sooner
_RECENT_WEEKS = 3  # of reports that always count, since delays change as an outbreak goes on
_ENOUGH_CASES = 100  # earlier weeks are added until a hazard rests on this many
_MOST_WEEKS = 52  # older reports say nothing about today's delay
_WEEKDAYS_DIFFER = 16.8  # the 99th percentile of χ² with 6 degrees of freedom
_POOLED_WEIGHT = 30  # cases: a weekday's own hazard outweighs the pooled one once it rests on more
_LEAST_DRIFT = 0.25  # in log odds: the coming reports may be about a tenth slower or faster than the last ones

_LEAST_SHARE = 1e-3  # it keeps the log odds finite, and one early report from implying thousands
_SETTLED_PERIODS = 14  # before the incomplete ones, to show the trend and the scatter
_LEVEL_SPREAD = 2.0  # of log λ around its mean in those periods, which leaves the level to the counts
_LASTING_GROWTH = 0.2  # the spread of the mean growth rate, so that a fast wave is not pulled towards a flat one
_GROWTH_MEMORY = 0.97  # the correlation of the growth rate around that mean, from one period to the next
_TURNS = (0.015, 0.05, 0.2)  # how much the growth rate changes in a period: from a steady day's to a restless week's
_SCATTERS = (0.05, 0.2, 0.5)  # of log λ around its trend: from hardly any to clusters and heaped dates
_NEWTON_STEPS = 6  # the weights make up for what is left
_LONGEST_STEP = 2.0  # in log λ; a longer Newton step overshoots on the exponential
_CANDIDATES = 64  # for each pair of a turn and a scatter
_HIGHEST_LOG_MEAN = 30.0  # above any population, and within what the Poisson generator takes


@dataclass(frozen=True)
class Delay:
    """How late cases are reported, as seen on the day of the last report."""

    within: Array  # (LONGEST_DELAY + 1,): the share of all cases that is reported within 0, 1, … days
    arrived: Array  # the same shape: the share that is in of the cases of 0, 1, … days ago, given their weekdays
    doubt: float  # the standard deviation of an error that all these shares have in common, in log odds

    @property
    def median(self) -> int:
        """In days."""
        return int(np.argmax(self.within >= 0.5))


class _Reports(NamedTuple):
    """Each has shape (weeks, 7, LONGEST_DELAY + 1): by the day of report, counted back from the last, and the delay."""

    new: Array  # the cases that were reported on that day with that delay
    so_far: Array  # the cases with the same onset that had been reported by that day


def estimate_delay(onsets: Array, reports: Array, today: int) -> Delay | None:
    """From each case's two day numbers, as known on day `today`. None if too few cases have a plausible pair.

    A report shortly before the onset counts as no delay. Delays longer than the outbreak so far cannot be seen.
    """
    seen = _tabulate(onsets, reports, today)
    if seen.new.sum() < FEWEST_CASES:
        return None
    recent = _recent(seen)
    new = recent.new.sum(axis=(0, 1))
    so_far = recent.so_far.sum(axis=(0, 1))
    hazard = _hazard(new, so_far)
    within = _shares_within(hazard)
    # The error is measured where about half of the cases are in, since those days weigh most in a forecast.
    middle = int(np.argmin(np.abs(within[:-1] - 0.5)))
    variance = _log_odds(new, so_far, middle).variance + _drift(seen, middle) ** 2
    return Delay(within, _shares_today(_by_weekday(recent, hazard)), float(np.sqrt(variance)))


def _tabulate(onsets: Array, reports: Array, today: int) -> _Reports:
    report_days = 7 * _MOST_WEEKS
    lags = np.arange(LONGEST_DELAY + 1)
    delays = reports - onsets
    ages = today - onsets
    plausible = (delays >= _EARLIEST_REPORT) & (delays <= LONGEST_DELAY)
    known = (reports <= today) & (ages >= 0) & (ages < report_days + LONGEST_DELAY)
    usable = plausible & known
    by_onset = np.zeros((report_days + LONGEST_DELAY, len(lags)))
    np.add.at(by_onset, (ages[usable], np.maximum(delays[usable], 0)), 1)
    onset_ages = np.arange(report_days).reshape(_MOST_WEEKS, 7, 1) + lags
    return _Reports(by_onset[onset_ages, lags], by_onset.cumsum(axis=1)[onset_ages, lags])


def _recent(seen: _Reports) -> _Reports:
    """Without the older weeks, at each delay for which the later ones hold enough cases."""
    weekly = seen.so_far.sum(axis=1, keepdims=True)
    in_later_weeks = weekly.cumsum(axis=0) - weekly
    needed = in_later_weeks < _ENOUGH_CASES
    needed[:_RECENT_WEEKS] = True
    return _Reports(seen.new * needed, seen.so_far * needed)


def _hazard(new: Array, so_far: Array) -> Array:
    """One more case in the denominator keeps a lone late report from implying that none comes sooner."""
    return new / (so_far + 1)


def _shares_within(hazard: Array) -> Array:
    return np.append(np.cumprod(1 - hazard[:0:-1])[::-1], 1.0)


def _by_weekday(recent: _Reports, hazard: Array) -> Array:
    """The hazard for each weekday of report, counted back from today's; shape (7, LONGEST_DELAY + 1).

    A weekday with k times the usual reports does k days' work, so its hazard is about 1 − (1 − h)^k. Its own cases
    then correct that, as far as there are enough of them.
    """
    new = recent.new.sum(axis=0)
    so_far = recent.so_far.sum(axis=0)
    # Reports on the day of onset have a hazard of 1 on every weekday, and tell nothing apart.
    reported = new[:, 1:].sum(axis=1)
    expected = np.maximum((hazard * so_far)[:, 1:].sum(axis=1), 1)
    if ((reported - expected) ** 2 / expected).sum() < _WEEKDAYS_DIFFER:
        return np.tile(hazard, (7, 1))
    effort = reported / expected
    pooled = 1 - (1 - hazard) ** (effort[:, None] / effort.mean())
    return (new + _POOLED_WEIGHT * pooled) / (so_far + _POOLED_WEIGHT)


def _shares_today(by_weekday: Array) -> Array:
    """For the cases of a days ago, a delay of d ends a − d days before today, which gives its weekday."""
    lags = np.arange(LONGEST_DELAY + 1)
    ages = lags[:, None]
    hazards = by_weekday[(ages - lags) % 7, lags]
    return np.where(lags > ages, 1 - hazards, 1).prod(axis=1)


class _Estimate(NamedTuple):
    value: float
    variance: float


def _log_odds(new: Array, so_far: Array, delay: int) -> _Estimate:
    """Of a report within `delay` days, with Greenwood's variance."""
    hazard = _hazard(new, so_far)[delay + 1 :]
    at_risk = so_far[delay + 1 :] + 1
    share = np.clip(np.prod(1 - hazard), _LEAST_SHARE, 1 - _LEAST_SHARE)
    variance_of_log = (hazard / (at_risk * (1 - hazard))).sum()
    return _Estimate(np.log(share / (1 - share)), variance_of_log / (1 - share) ** 2)


def _drift(seen: _Reports, delay: int) -> float:
    """How much the log odds differ between the last weeks' reports, beyond what chance explains."""
    weeks = zip(seen.new[:_RECENT_WEEKS].sum(axis=1), seen.so_far[:_RECENT_WEEKS].sum(axis=1), strict=True)
    estimates = [_log_odds(new, so_far, delay) for new, so_far in weeks if new[delay + 1 :].sum() >= FEWEST_CASES]
    if len(estimates) < 2:
        return _LEAST_DRIFT
    values, variances = np.transpose(estimates)
    return float(np.sqrt(max(values.var(ddof=1) - variances.mean(), _LEAST_DRIFT**2)))


def fill_in(counts: Array, arrived: Sequence[float] | Array, doubt: float, draws: int, seed: int) -> Array:
    """Plausible complete counts, of shape (draws, len(counts)). None lies below the count that is in already.

    `counts` are daily or weekly, the oldest first; NaN and negative ones stay as they are. `arrived` is the share of
    each of the last periods' cases that is in, the latest first, and `doubt` is the standard deviation of an error
    that those shares have in common, in log odds. The draws are in no order, and are spread evenly over the
    distribution of the total that is still to come, so a few of them already span it.
    """
    counts = np.asarray(counts, float)
    filled = np.tile(counts, (draws, 1))
    length = min(len(arrived) + _SETTLED_PERIODS, len(counts))
    start = len(counts) - length
    shares = np.append(arrived, np.ones(_SETTLED_PERIODS))[:length][::-1]
    counted = counts[start:] >= 0
    incomplete = counted & (shares < 1)
    if not incomplete.any():
        return filled
    rng = np.random.default_rng(seed)
    posterior = _Posterior(np.where(counted, counts[start:], 0), counted, shares, doubt)
    means, weights = posterior.means_to_come(rng)
    to_come = rng.poisson(means * incomplete)
    filled[:, start:] += to_come[_evenly_spread(to_come.sum(axis=1), weights, draws, rng)]
    return filled


def _evenly_spread(totals: Array, weights: Array, draws: int, rng: np.random.Generator) -> Array:
    """The places of the candidates at evenly spaced quantiles of their totals, shuffled."""
    order = np.argsort(totals, kind="stable")
    levels = (np.arange(draws) + 0.5) / draws
    return rng.permutation(order[np.searchsorted(np.cumsum(weights[order]), levels)])


def _trend_covariances(length: int) -> Array:
    """Of log λ, for each pair of a turn and a scatter; shape (pairs, length, length). The growth rate is AR(1)."""
    periods = np.arange(length)
    growth = _GROWTH_MEMORY ** np.abs(periods[:, None] - periods) / (1 - _GROWTH_MEMORY**2)
    centred_sums = np.tri(length) - np.tri(length).mean(axis=0)
    trend = centred_sums @ growth @ centred_sums.T
    from_the_middle = periods - periods.mean()
    line = _LEVEL_SPREAD**2 + _LASTING_GROWTH**2 * np.outer(from_the_middle, from_the_middle)
    pairs = product(_TURNS, _SCATTERS)
    return np.array([line + turn**2 * trend + scatter**2 * np.eye(length) for turn, scatter in pairs])


class _Posterior:
    """Of the last periods' means, under each of the trend's priors at once.

    A state holds the logarithm of each period's expected count so far, log(λ p), and then the shares' common error
    in standard deviations. Arrays of states have shape (priors, candidates, periods + 1). Candidates come from the
    normal approximation at each prior's mode. Their importance weights correct it, and also weigh the priors, so the
    counts decide how smooth the trend is.
    """

    def __init__(self, counts: Array, counted: Array, shares: Array, doubt: float) -> None:
        self.counts = counts
        self.counted = counted
        self.doubt = doubt
        self.complete = shares >= 1
        bounded = np.clip(shares, _LEAST_SHARE, 1 - _LEAST_SHARE)
        self.log_odds = np.log(bounded / (1 - bounded))
        # Half a case keeps the level finite where none has been reported.
        self.level = np.log((counts.sum() + 0.5) / bounded[counted].sum())
        self.precisions = np.linalg.inv(_trend_covariances(len(counts)))

    def means_to_come(self, rng: np.random.Generator) -> tuple[Array, Array]:
        """Candidates for λ (1 − p), of shape (candidates, periods), and their weights, which add up to 1."""
        mode, curvature = self._mode()
        factor = np.linalg.cholesky(curvature)
        normal = rng.standard_normal((len(mode), _CANDIDATES, mode.shape[-1]))
        states = mode + normal @ np.linalg.inv(factor)
        log_determinant = np.log(np.diagonal(factor, axis1=1, axis2=2)).sum(axis=1, keepdims=True)
        log_proposal = log_determinant - (normal**2).sum(axis=-1) / 2
        log_weights = (self._log_density(states) - log_proposal).ravel()
        weights = np.exp(log_weights - log_weights.max())
        shares = self._shares(states)
        means = np.exp(np.minimum(states[..., :-1] - np.log(shares), _HIGHEST_LOG_MEAN)) * (1 - shares)
        return means.reshape(len(weights), -1), weights / weights.sum()

    def _shares(self, states: Array) -> Array:
        log_odds = self.log_odds + self.doubt * states[..., -1:]
        return np.where(self.complete, 1.0, np.exp(-np.logaddexp(0, -log_odds)))

    def _deviations(self, states: Array) -> Array:
        """Of log λ from its prior mean."""
        return states[..., :-1] - np.log(self._shares(states)) - self.level

    def _expected(self, states: Array) -> Array:
        return self.counted * np.exp(np.minimum(states[..., :-1], _HIGHEST_LOG_MEAN))

    def _log_density(self, states: Array) -> Array:
        """Up to a constant that is the same for all the priors."""
        deviations = self._deviations(states)
        likelihood = (self.counts * states[..., :-1] - self._expected(states)).sum(axis=-1)
        squares = (deviations @ self.precisions * deviations).sum(axis=-1) + states[..., -1] ** 2
        return likelihood + (np.linalg.slogdet(self.precisions)[1][:, None] - squares) / 2

    def _mode(self) -> tuple[Array, Array]:
        """By Gauss–Newton steps: one state for each prior, and the curvature of minus the log density there."""
        priors, length, _ = self.precisions.shape
        start = np.where(self.counted, np.log(self.counts + 0.5), self.level)
        states = np.tile(np.append(start, 0), (priors, 1, 1))
        jacobian = np.tile(np.eye(length, length + 1), (priors, 1, 1))  # of the deviations
        for _ in range(_NEWTON_STEPS):
            jacobian[:, :, -1] = -self.doubt * (1 - self._shares(states)[:, 0])
            expected = self._expected(states)
            error = states[..., -1:]
            pull = self.precisions @ jacobian
            gradient = np.concatenate([self.counts - expected, -error], axis=-1) - self._deviations(states) @ pull
            own_curvature = np.concatenate([expected, np.ones_like(error)], axis=-1)
            curvature = jacobian.mT @ pull + own_curvature * np.eye(length + 1)
            step = np.linalg.solve(curvature, gradient.mT).mT
            states = states + np.clip(step, -_LONGEST_STEP, _LONGEST_STEP)
        return states, curvature
