"""Settings from the environment, and limits that several folders share."""

import os

JOB_PATIENCE = 10  # seconds without a word from its page, after which a job stops and its data are deleted


def whole_number(name: str, default: int) -> int:
    text = os.environ.get(name, "").strip()
    if text and not text.isdecimal():
        raise SystemExit(f"epifan: {name} must be a whole number, not “{text}”. Unset it to use {default}.")
    return int(text) if text else default


def redis_url() -> str:
    return os.environ.get("EPIFAN_REDIS_URL", "").strip()


def most_rooms() -> int:
    """How many classes may be open at once. With 0, Epifan offers none."""
    return whole_number("EPIFAN_ROOMS", 200)
