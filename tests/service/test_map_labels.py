"""No word on Endemic's map lies on another, wherever the dots are and however large it is drawn."""

import base64
from itertools import combinations

import numpy as np
from hypothesis import given, settings
from hypothesis import strategies as st

from pages.endemic.map_labels import MapLabels, Marker

CENTRES = (np.arange(48) + 0.5) / 48
# In pixels, in DejaVu Sans, which is among the widest of the systems' fonts.
WIDTHS = {"You": 22, "Pinned": 41, "Persists": 47, "Takes off once": 86, "Dies out": 49}
SPACES = 11.5
LINE = 14
place = st.tuples(st.floats(0, 1), st.floats(0, 1))


def words_of(traces, width, height):
    for trace in traces:
        xs, ys = (np.frombuffer(base64.b64decode(trace[side]["float32"]), "<f4") for side in "xy")
        for x, y, text in zip(xs, ys, trace.get("text", ()), strict=False):
            own = WIDTHS[text.strip()]
            offsets = {"middle right": SPACES, "middle left": -SPACES - own, "middle center": -own / 2}
            left = width * x + offsets[trace["textposition"]]
            yield {"text": text.strip(), "left": left, "right": left + own, "middle": height * y}


@settings(max_examples=200)
@given(place, st.none() | place, st.floats(0.2, 0.8), st.sampled_from(["Persists", "Takes off once"]))
def test_the_words_keep_apart(own, pinned, line, above):
    across, up = np.meshgrid(CENTRES, CENTRES)
    grows = across > line + 0.2 * up**2
    pin = Marker(*pinned, "Pinned", "@pinned") if pinned else None
    traces = MapLabels(CENTRES, CENTRES).traces({above: grows, "Dies out": ~grows}, Marker(*own, "You", "@text"), pin)
    for size in ((160, 110), (210, 146), (520, 290)):
        words = list(words_of(traces, *size))
        named = {word["text"] for word in words} | {trace["name"] for trace in traces if trace["showlegend"]}
        assert {"You", "Pinned" if pin else "You"} <= named
        assert named & {above, "Dies out"}
        for one, other in combinations(words, 2):
            is_level = abs(one["middle"] - other["middle"]) < LINE
            assert not is_level or one["right"] <= other["left"] or other["right"] <= one["left"], (one, other)
