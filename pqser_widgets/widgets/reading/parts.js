// @ts-check
// The parts that rows and columns play, and what they are called.

/**
 * A row or a column.
 * @typedef {object} Line
 * @property {number} at Its place in the whole sheet, from 0.
 * @property {string} head Its number or letter.
 * @property {string} part
 * @property {boolean} doubted
 * @property {string[]} offers What a click can make of it.
 */
/**
 * Without `cells`, only what concerns the sheets is set.
 * @typedef {object} Payload
 * @property {string[]} sheets
 * @property {string} sheet
 * @property {boolean} sheetAsked Whether `sheet` is a mere guess.
 * @property {string[][]} cells
 * @property {Line[]} rows
 * @property {Line[]} columns
 * @property {"wide" | "long" | "edges" | null} layout Data in memory have none.
 * @property {boolean} transpose
 * @property {boolean} transposeAsked
 * @property {number[]} size Rows and columns: in all,
 * @property {number[]} page on a page,
 * @property {number[]} start and before this page.
 * @property {(number | null)[][]} faults A row, a column, or both.
 * @property {{columns: [number, string][], chosen: Record<string, number | null>} | null} roles
 */
/**
 * @typedef {object} Actions
 * @property {(gesture: object) => void} change For `reading_after`.
 * @property {(start: number[]) => void} page
 * @property {(name: string, value: unknown) => void} set
 */

/** @type {Record<string, string>} */
const WORDS = {
  names: "Names",
  finds: "Finds",
  about: "About the units",
  passed: "Passed over",
  types: "Types",
  counts: "Counts",
  joined: "Add to the names",
  headings: "Headings: the table starts here",
  first: "The table starts here, without headings",
};

/**
 * A part, as a menu or the legend has it.
 * @param {Payload} sheet
 * @param {"row" | "column"} axis
 * @param {string} part
 */
export function partName(sheet, axis, part) {
  const isList = sheet.layout === "long" || sheet.layout === "edges";
  if (isList && part === "names" && axis === "column") return "Units";
  if (sheet.layout === "edges") return { types: "Units", counts: "Weights" }[part] ?? WORDS[part];
  return WORDS[part];
}

/**
 * The same in a word, at the head of a row or a column.
 * @param {Payload} sheet
 * @param {"row" | "column"} axis
 * @param {string} part
 */
export function partWord(sheet, axis, part) {
  return part === "about" ? "about" : (partName(sheet, axis, part) ?? "").toLowerCase();
}
