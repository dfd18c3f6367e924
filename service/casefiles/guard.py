"""Unpacks a workbook or JSON in a process of its own, under a cap on memory and processor time."""

import json
import subprocess
import sys
import threading
import time
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

import psutil

from service.casefiles import limits
from service.casefiles.ods import spans_too_many_cells
from service.errors import InputError

Rows = Iterator[tuple[int, list[str]]]  # each with its number in the file
_SCRIPT = Path(__file__).with_name("unpack.py")
_HUNG_SECONDS = 600  # of wall time, which only a process that has hung, or a machine that has all but stopped, uses up


def unpack(kind: str, data: bytes, only: str = "") -> dict[str, Rows]:
    """The tables by name. If `only` names one, the others are left empty."""
    caps = limits.MOST_CELLS, limits.MOST_UNPACKED, limits.MOST_MEMORY
    # With -P the script's folder stays off the path, where its numbers.py would hide Python's own.
    command = [sys.executable, "-P", str(_SCRIPT), kind, json.dumps(only[:200]), *map(str, caps)]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL) as child:
        stopped_as: list[str] = []
        threading.Thread(target=_watch, args=(child, stopped_as), daemon=True).start()
        lines = child.communicate(data)[0].splitlines()
    if child.returncode:
        raise _refusal(kind, {"refused": stopped_as[0] if stopped_as else "large"})
    if lines and lines[-1].startswith(b"{"):
        said = json.loads(lines[-1])
        if said["refused"] == "damaged" and spans_too_many_cells(data):
            said["refused"] = "large"
        raise _refusal(kind, said)
    starts = [place for place, line in enumerate(lines) if line.startswith(b'"')]
    return {
        json.loads(lines[start]): map(json.loads, lines[start + 1 : end])
        for start, end in zip(starts, [*starts[1:], len(lines)], strict=False)
    }


def _watch(child: subprocess.Popen[bytes], stopped_as: list[str]) -> None:
    """The limit on work counts the child's own time, which a busy machine does not inflate."""
    deadline = time.monotonic() + _HUNG_SECONDS
    with suppress(psutil.Error):
        process = psutil.Process(child.pid)
        while child.returncode is None:
            used = process.cpu_times()
            seconds = used.user + used.system
            if seconds >= limits.MOST_SECONDS or process.memory_info().rss > limits.MOST_MEMORY:
                stopped_as.append("large")
            elif time.monotonic() > deadline:
                stopped_as.append("hung")
            if stopped_as:
                child.kill()
                return
            time.sleep(0.05)


def _refusal(kind: str, said: dict[str, object]) -> InputError:
    large = f"over {limits.MOST_CELLS:,} cells or {limits.MOST_UNPACKED // 10**6} MB"
    messages = {
        "large": f"The file is too large once unpacked: {large}, or {limits.MOST_SECONDS} s of work. "
        "Delete far cells and other sheets, or save it as CSV.",
        "hung": f"The file was not unpacked within {_HUNG_SECONDS} s. The machine may be too busy: try again, "
        "or save the file as CSV.",
        "json": f"The file is not valid JSON at line {said.get('line')}, column {said.get('column')}. Save it again.",
        "damaged": "The JSON holds no table. Save a list of records, or CSV."
        if kind == "json"
        else "The workbook is damaged or locked. Open it, and save it again as xlsx or CSV.",
    }
    return InputError("file", messages[str(said["refused"])])
