// A teacher's text, with its maths and in its own direction. It is built from nodes, and never read as markup.

import { element } from "../base/dom.js";

/** @import { Piece, Written } from "./types.js" */

/**
 * @param {Piece} piece
 * @returns {Node | string}
 */
function asNode(piece) {
  if (typeof piece === "string") return piece;
  return element(piece.tag, { className: piece.style }, ...piece.children.map(asNode));
}

/**
 * @param {"h1" | "h2" | "p" | "span"} tag
 * @param {Written} text
 */
export function written(tag, { pieces, direction }, className = "") {
  return element(tag, { className, dir: direction }, ...JSON.parse(pieces).map(asNode));
}

/**
 * In two halves, which are easier to carry from the screen to a phone.
 * @param {string} code
 */
export const spacedCode = (code) => `${code.slice(0, code.length / 2)} ${code.slice(code.length / 2)}`;
