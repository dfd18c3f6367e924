"""What a view returns, and its form in the cache."""

import json
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from engine.arrays import Array


@dataclass(frozen=True)
class Result:
    summary: dict[str, Any]  # flat: numbers, text, truth values and None
    series: dict[str, Array]  # numeric, with one or two dimensions
    notes: list[str] = field(default_factory=list)
    samples: dict[str, Array] = field(default_factory=dict)  # a value a path, for paired differences; not exported

    def to_bytes(self) -> bytes:
        """A line of JSON and raw arrays: nothing in it can run when read."""
        groups = {"series": self.series, "samples": self.samples}
        arrays = [(group, name, values) for group, named in groups.items() for name, values in named.items()]
        layout = [(group, name, values.dtype.str, values.shape) for group, name, values in arrays]
        header = json.dumps([self.summary, self.notes, layout], default=lambda scalar: scalar.item())
        return b"".join([header.encode(), b"\n", *(values.tobytes() for *_, values in arrays)])

    @classmethod
    def from_bytes(cls, stored: bytes) -> "Result":
        offset = stored.index(b"\n") + 1
        summary, notes, layout = json.loads(stored[:offset])
        groups: dict[str, dict[str, Array]] = {"series": {}, "samples": {}}
        for group, name, dtype, shape in layout:
            groups[group][name] = np.frombuffer(stored, dtype, int(np.prod(shape)), offset).reshape(shape)
            offset += groups[group][name].nbytes
        return cls(summary, groups["series"], notes, groups["samples"])
