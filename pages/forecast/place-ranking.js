// The chance that each place's beds run out, and the places in that order.

import { fieldText } from "../../assets/scripts/base/numbers.js";
import { needsRateBase } from "./place-beds.js";

/** @import { Values } from "../../assets/scripts/types.js" */
/** @import { Entry } from "./overview.js" */
/** @import { Beds } from "./place-beds.js" */
/** @import { BedNeed, NeedResult, Row } from "./types.js" */

/**
 * @typedef {object} Chance
 * @property {number} share Of the futures, those in which the beds run out.
 * @property {string} text
 * @property {number} strain The typical peak over the free beds. It orders places whose shares are equal.
 * @property {BedNeed} need
 */

/**
 * @typedef {object} Risk It has a chance, awaits one, or says why it has none.
 * @property {Chance | null} chance
 * @property {boolean} isAwaited
 * @property {string} whyNot
 */

const MOST_NAMED = 3; // places, in the headline
const SHARE_DECIMALS = 3; // as in the table's other chances

/** @type {(whyNot: string) => Risk} */
export const notRanked = (whyNot) => ({ chance: null, isAwaited: false, whyNot });

/**
 * @param {Values} forecast
 * @param {Beds} beds
 * @param {NeedResult | undefined} result
 * @returns {Risk}
 */
export function riskOf(forecast, { free, per100000, given }, result) {
  if (free === null && per100000 === null) return notRanked("Its free beds are not known.");
  if (free === null || !given.population) return notRanked("Its population is not known.");
  if (needsRateBase(forecast) && !given.rate_base) return notRanked("Its number of visits or tests is not known.");
  if (!result) return { chance: null, isAwaited: true, whyNot: "" };
  if (!result.need) return notRanked(result.error ?? "");
  const { peaks, chances } = result.need;
  const over = peaks.filter((peak) => peak > free).length;
  const strain = peaks[Math.floor(peaks.length / 2)] / Math.max(free, 1);
  const chance = { share: over / peaks.length, text: chances[over], strain, need: result.need };
  return { chance, isAwaited: false, whyNot: "" };
}

/** @param {Beds} beds */
export const hasBeds = ({ free, per100000 }) => free !== null || per100000 !== null;

/** @param {Entry[]} entries */
export const anyHasBeds = (entries) => entries.some(({ beds }) => hasBeds(beds));

/** @param {Beds} beds */
export function bedsText({ free, per100000 }) {
  const beds = free === 1 ? "1 bed" : `${fieldText(free)} beds`;
  return per100000 === null ? beds : `${beds} (your ${fieldText(per100000)} per 100,000)`;
}

/**
 * The most at risk first, and then those with no chance, in the order in which they came.
 * @param {Entry[]} entries
 */
export function byRisk(entries) {
  const ranked = entries.flatMap((entry) => (entry.risk.chance ? [{ entry, ...entry.risk.chance }] : []));
  ranked.sort((one, other) => other.share - one.share || other.strain - one.strain);
  return [...ranked.map(({ entry }) => entry), ...entries.filter(({ risk }) => !risk.chance)];
}

/** @param {string} chance */
const inWords = (chance) => chance.replace("<", "under ").replace(">", "over ");

/**
 * Empty if no place has a chance.
 * @param {Entry[]} entries
 */
export function rankingVerdict(entries) {
  const ranked = byRisk(entries).flatMap(({ place, risk }) => (risk.chance ? [{ ...risk.chance, place }] : []));
  if (!ranked.length) return "";
  if (ranked.length === 1)
    return `Of ${entries.length} places, only ${ranked[0].place.name} is ranked. The chance that its beds run out is ${inWords(ranked[0].text)}.`;
  // A chance that is too small to tell from none makes no place the most likely.
  const atRisk = ranked.filter(({ text }) => !text.startsWith("<"));
  const named = atRisk.slice(0, MOST_NAMED).map(({ place, text }) => `${place.name} (${inWords(text)})`);
  const names = new Intl.ListFormat("en-GB").format(named);
  const highest = inWords(ranked[0].text);
  if (ranked.length < entries.length) {
    const counted = `Of ${entries.length} places, ${ranked.length} are ranked.`;
    if (!atRisk.length) return `${counted} In each, the chance that beds run out is ${highest}.`;
    return `${counted} Beds are most likely to run out in ${names}.`;
  }
  if (!atRisk.length) return `In each of the ${entries.length} places, the chance that beds run out is ${highest}.`;
  return `Of ${entries.length} places, beds are most likely to run out in ${names}.`;
}

/**
 * What a place adds to each of its rows in the table of all.
 * @param {Entry} entry
 * @param {number} rank
 * @returns {Row}
 */
export function rankingCells({ beds, risk }, rank) {
  const { chance, whyNot } = risk;
  if (!chance) return [["not_ranked", whyNot]];
  return Object.entries({
    beds_rank: rank,
    chance_beds_run_out: Number(chance.share.toFixed(SHARE_DECIMALS)),
    within_days: chance.need.days,
    free_beds: beds.free ?? "",
    from_beds_per_100000: beds.per100000 ?? "",
    population: beds.given.population,
    beds_assumptions: chance.need.assumptions.join(" "),
  });
}
