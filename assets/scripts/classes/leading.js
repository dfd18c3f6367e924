// Which classes this browser leads. Their keys stay in its storage, and never stand in an address.

import { lasting, session } from "../base/storage.js";

/**
 * @typedef {object} Led
 * @property {string} course A lesson, as its address names it, or "game".
 * @property {string} code
 * @property {string} key
 * @property {string} invitation
 * @property {number} until When it expires, as `Date.now` counts.
 * @property {string} [title] Of the lesson or the game.
 * @property {string} [lecture] It is the same for all the classes that the same phones were led through.
 */

export const GAME = "game";

export const classesAreOffered = () => document.querySelector(".top[data-classes=on]") !== null;

/** @returns {Led[]} */
function allLed() {
  /** @type {Led[]} */
  const kept = lasting.read("classes") ?? [];
  return kept.filter(({ until }) => until > Date.now());
}

/**
 * It outlasts the tab, so that she can return to her class after closing that.
 * @param {string} course
 */
export const ledInThisBrowser = (course) => allLed().find((led) => led.course === course);

/** The class that this tab led last. Only that tab moves it, so she can look ahead in another. */
export const lastLed = () => allLed().find(({ code }) => code === session.read("leading"));

/** @param {string} course */
export function ledInThisTab(course) {
  const led = lastLed();
  return led?.course === course ? led : undefined;
}

/**
 * This class first, and then the others of its lecture.
 * @param {Led} led
 */
export function wholeLecture(led) {
  const others = allLed().filter(({ code, lecture }) => code !== led.code && lecture && lecture === led.lecture);
  return [led, ...others];
}

/** @param {Led} led */
export function lead(led) {
  const others = allLed().filter(({ course }) => course !== led.course);
  const isKept = lasting.write("classes", [led, ...others]) && session.write("leading", led.code);
  if (!isKept) throw new Error("This browser's storage is blocked or full, so it cannot lead a class. Allow it first.");
}

/** @param {Led} led */
export function stopLeading({ code }) {
  const others = allLed().filter((led) => led.code !== code);
  lasting.write("classes", others);
}
