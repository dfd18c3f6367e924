"""Every prior and tuning constant of the forecasts and their repairs. docs/forecasts.md tells how they were tuned."""

from typing import NamedTuple


class LogNormal(NamedTuple):
    median: float
    spread: float  # the standard deviation of the logarithm


# ---- Priors -------------------------------------------------------------------------------------------------------
SPEED = LogNormal(0.04, 0.35)  # a day: a spell of high or low transmission lasts three to four weeks
MEAN = LogNormal(1.04, 0.08)  # times the rate that would hold cases steady at the cut-off
VOLATILITY = LogNormal(0.026, 0.55)  # times √(generation time), so that growth a day is as unsteady for any disease
JUMP_RATE = LogNormal(0.007, 0.7)  # a day: two or three a year
JUMP_SD = LogNormal(0.25, 0.3)
SCATTER = LogNormal(1.1, 0.3)  # times the scatter that the reports themselves show
LEAST_SCATTER = 0.035  # a short smooth series can show none
REPORTED_SPREAD = 1.25  # the user's share reported is a guess to within a factor of three or four
REPORTED_ROOM = 0.75  # the spread narrows once less than this share is said to go unreported
FEWEST_SUSCEPTIBLE = 0.3  # the cases so far are never taken to have used up more than the rest
FIRST_DAYS = 4  # whose mean is the level at which the filter starts
FIRST_LEVEL_FLOOR = 0.1  # cases a day, so that it can start from none
FIRST_LEVEL_SPREAD = 0.25
FIRST_R_SPREAD = 0.3  # around 1

# ---- The filter ---------------------------------------------------------------------------------------------------
TRUST = 0.5  # real reports err alike for days on end, so the likelihood counts for half
ERROR_FREEDOM = 3  # of Student's t: reports have wild days. The filter's density is written out for this value
COUNTING_VARIANCE = 0.7  # over the count, on the log scale; below Poisson's 1 as the t's tails add the rest
HALF_A_CASE = 0.5  # added before a logarithm is taken
IMPORTED = 0.01  # reported cases a day from outside, so that a series can come back from 0
HIGHEST_R = 30  # past this the filter's steps could not follow
SMOOTHING_LAG = 14  # days of later reports that inform the estimate of each day

# ---- The search over parameter sets -------------------------------------------------------------------------------
CENTRING_TEMPER = 0.5  # few sets carry the first round's weight, so it is flattened before they are averaged
WEAK_SHIFT = 0.5  # the data say most about volatility and scatter, so the others move only this part of the way
SECOND_SPREAD = 0.8  # of the second round, against the prior's
HISTORY_SETS = 16  # that are filtered again to draw the past

# ---- The reports ahead --------------------------------------------------------------------------------------------
LEAST_FUTURE_SCATTER = 0.04
WEEKLY_SCATTER_SHARE = 0.3  # of one report's scatter, what is left in a week's total
WILDEST_ERROR = 12  # in scatters; the t's far tail would otherwise overflow
MOST_DAYS_OWED = 14  # a source that is further behind is not expected to catch up

# ---- Repairs ------------------------------------------------------------------------------------------------------
LEVEL_DAYS_BEFORE, LEVEL_DAYS_AFTER = 14, 7  # the usual level of a day is the mean over these
CORRECTION = 0.3  # a negative count beyond this share of the level corrects earlier days; a smaller one is no report
SILENT = 0.03  # a count below this share of the level is no report
LARGE = 8  # cases a day, from which a day with none was a day with no report
USUAL_WEEKS = 5  # that say how far behind a source usually is
BACKLOG = 3.0  # times the reports on both sides
INCOMPLETE = 0.5  # of the trend
TELLING_COUNT = 30  # below this, counting noise alone can make a report look odd or a weekday look special
LEAST_AROUND_BACKLOG = 5  # cases; a jump from fewer is an onset
STEADY = 0.08  # the scatter that a span should not pass, or it is joined to the next
FEWEST_SPANS = 8  # that joining must leave
RHYTHM_DAYS = 42  # from which the weekdays' pattern is estimated
MOSTLY_MISSING = 0.9  # with more than this share of days missing, no weekday stands out as unreported
LEAST_WEEKDAY = 0.02
UNKNOWN_SCATTER = 0.2  # for a series too short to show its own

# ---- The seasonal trend: smoothing, a week at a time, on ln(count + 1) --------------------------------------------
TURNING = LogNormal(0.11, 0.47)  # the noise in the slope
WEEKLY_SCATTER = LogNormal(0.08, 0.68)  # of a count around the level, beyond counting noise
SLOPE_DAMPING, FIRST_SLOPE_SPREAD = 0.75, 0.3
LEAST_MEAN = 0.2  # a week, for counting noise: a run of zeros does not rule out a one
FIT_MEMORY = 0.97  # so that the noises are those of the last half year or so
MOST_SEASONS, YEAR_WEIGHT = 5, 0.6  # each year counts for this share of the one after it
SEASON_BLUR = 1.2  # weeks
PRESENT_WAVE = 18  # the last weeks, which do not count as an earlier wave

# ---- The seasonal trend: what counts as a week like this one ------------------------------------------------------
LIKE_TIME, LIKE_LEVEL, LIKE_SLOPE = 4, 0.5, 0.12  # differences at which likeness has about halved
ANY_TIME = 0.02  # the weight of a week at another time of year, for waves that keep to no season
NO_CHANGE_WEIGHT = 0.15  # which decides where no week is alike

# ---- The seasonal trend: weights, fitted to the weighted interval score of the blend ------------------------------
OF_SLOPE, OF_MONTH, OF_BRAKE, OF_GAP = 0.07, 0.3, 0.06, 0.04  # for each week ahead
OF_SEASON, OF_ANALOGUES = 0.22, 0.3
DEPARTURE_KEPT = 0.9  # from one week to the next, past the fourth: a judgement, as no score reaches that far
TREND_FREEDOM = 4  # of Student's t
SPREAD_AT_ONCE, SPREAD_A_WEEK, SPREAD_OF_CHANGE = 0.09, 0.055, 0.18  # a tenth above the fit, for seasons to come
SPREAD_STOPS = 12  # weeks ahead, by when it is that between one season and another
USUAL_SWING, SWING_WEEKS = 0.7, 8  # of the level over four weeks; and for how many weeks of data that prior counts
SWING_POWER = 0.27  # a series that swings more is less sure, but far less than in proportion

# ---- The blend; by the days that a count covers -------------------------------------------------------------------
FILTER_PART = {7: (0.85, 0.3), 1: (1.0, 0.6)}  # with no earlier season, and with any. Days tell the filter more
FEW_A_WEEK, FILTER_PART_OF_FEW = 10, 0.4  # the filter's likelihood, on logarithms, hardly tells few from none
TAILS_KEPT = {7: (0.9, 0.72), 1: (1.0, 0.95)}  # of the filter's spread below and above its median
WAVE_WEEKS = 26  # over which counts add up to one wave
ROOM_OVER_WAVES = 3.5  # how many times the largest earlier wave could be counted if everyone were infected
GUESS_WEIGHT = 0.3  # of population × the share reported, beside that
WAVES_SPREAD = 0.8  # of the result, in place of REPORTED_SPREAD

# ---- The backtest -------------------------------------------------------------------------------------------------
BACKTEST_FIRST_WEEKS = 4  # that a forecast needs before its cut-off
BACKTEST_SETS, BACKTEST_BLOCKS = 32, 4  # fewer than a forecast's, as there are dozens to make
BACKTEST_FEWEST = 3  # forecasts that make a score worth giving
BASELINE_WEEKS = 26  # whose changes give the no-change forecast its spread
USUALLY_MISSING = 0.8  # a weekday missing this often is never reported, and so no gap in its week
