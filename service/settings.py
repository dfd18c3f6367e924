"""Settings from the environment, and limits that several folders share."""

import os

JOB_LIFETIME = 120  # seconds for which a job's result that nobody fetches is kept


def whole_number(name: str, default: int) -> int:
    text = os.environ.get(name, "").strip()
    if text and not text.isdecimal():
        raise SystemExit(f"epifan: {name} must be a whole number, not “{text}”. Unset it to use {default}.")
    return int(text) if text else default


def redis_url() -> str:
    return os.environ.get("EPIFAN_REDIS_URL", "").strip()
