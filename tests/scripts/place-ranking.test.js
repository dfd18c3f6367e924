import assert from "node:assert/strict";
import { test } from "node:test";

import { rankingVerdict } from "../../pages/forecast/place-ranking.js";

const entry = (name, share, text) => ({ place: { name }, risk: { chance: text ? { share, text, strain: 0 } : null } });
const SAFE = [entry("West", 0, "<3%"), entry("East", 0.01, "<3%")];

test("a place whose chance cannot be told from none is not named as most at risk", () => {
  const verdict = rankingVerdict([...SAFE, entry("North", 0.4, "40%")]);
  assert.equal(verdict, "Of 3 places, beds are most likely to run out in North (40%).");
});

test("where no place is at risk, the headline says so", () => {
  assert.equal(rankingVerdict(SAFE), "In each of the 2 places, the chance that beds run out is under 3%.");
  assert.equal(
    rankingVerdict([...SAFE, entry("South")]),
    "Of 3 places, 2 are ranked. In each, the chance that beds run out is under 3%.",
  );
});
