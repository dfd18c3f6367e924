// The shapes of what the server tells a class's pages, from pages/classroom/screens.py.

/** @typedef {string | {tag: "span" | "var" | "sub" | "sup", children: Piece[], style: string}} Piece */
/** @typedef {{plain: string, pieces: string, direction: string}} Written `pieces` is a list of them, as JSON. */
/** @typedef {{right: number, figures: string, why: Written, counts: number[]}} Solution */

/**
 * @typedef {object} Question
 * @property {number} step
 * @property {Written} text
 * @property {Written} asked
 * @property {Written[]} answers
 * @property {Solution} [solution] Only once it is revealed.
 * @property {number | null} [vote] A student's own.
 */

/**
 * @typedef {object} Screen
 * @property {number} revision
 * @property {number} step
 * @property {number} steps
 * @property {boolean} isRevealed
 * @property {Question} [question]
 * @property {Question[]} [recap] At a lesson's end, the questions that were revealed.
 */

/** @typedef {{result?: string[], seed?: string, cuts?: string}} GameNews It is empty until the reveal. */
/** @typedef {Screen & {title: Written, onward: string, game?: GameNews}} StudentScreen */
/** @typedef {Screen & {joined: number, answered?: number, begun?: number}} TeacherScreen */

export {};
