"""Days as dates, for scenarios that say which date day 0 is."""

from datetime import date, timedelta


def day_name(start_date: str, day: float) -> str:
    if not start_date:
        return f"day {day:g}"
    when = date.fromisoformat(start_date) + timedelta(int(day // 1))
    return f"{when.day} {when:%b %Y}"


def day_span(start_date: str, first: float, last: float) -> str:
    """Whole days, with what the two ends share said once."""
    early, late = (day_name(start_date, round(day)) for day in (first, last))
    if early == late:
        return early
    if not start_date:
        return f"{early} to {round(last)}"
    return f"{early.removesuffix(late[-5:])} to {late}"
