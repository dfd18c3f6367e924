import assert from "node:assert/strict";
import { test } from "node:test";
import { shortText } from "../../assets/scripts/base/numbers.js";

for (const [value, percent, expected] of [
  [2.582247083452705, false, "2.582"],
  [4.334200000000001, false, "4.334"],
  [4.3342, false, "4.3342"],
  [1 / 365, false, "0.00274"],
  [9.63855421686747e-5, true, "0.009639"],
  [0.07, true, "7"],
  [8336817, false, "8,336,817"],
  [123456.789, false, "123,457"],
  [-1 / 3, false, "-0.3333"],
  ["life", false, "life"],
]) {
  test(`${value} is shown as ${expected}`, () => assert.equal(shortText(value, percent), expected));
}
