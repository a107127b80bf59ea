// The selection as a table, and as CSV.

import { ADJUSTED, EFFECT, KEY, LABELS, REJECTED, brief, probability } from "./selection.js";

/** @typedef {import("./selection.js").Row} Row */
/** @typedef {{heading: string, isText: boolean, cell: (row: Row, write: (value: number) => string) => string}} Column */

/** @type {(value: number | null, write: (value: number) => string) => string} */
const unlessMissing = (value, write) => (value === null ? "" : write(value));

/**
 * @param {import("./selection.js").Data} data
 * @returns {Column[]}
 */
export function columnsOf({ labelHeadings, pHeading, effectHeading, listed }) {
  /** @type {Column[]} */
  const columns = labelHeadings.map((heading, place) => ({ heading, isText: true, cell: (row) => row[LABELS][place] }));
  /** @type {(heading: string, cell: Column["cell"]) => number} */
  const add = (heading, cell) => columns.push({ heading, isText: false, cell });
  if (effectHeading !== null) add(effectHeading, (row, write) => unlessMissing(row[EFFECT], write));
  add(pHeading, (row, write) => probability(row[KEY], write));
  if (listed.some((row) => row[ADJUSTED] !== null)) {
    add("p_adjusted", (row, write) => unlessMissing(row[ADJUSTED], (key) => probability(key, write)));
  }
  if (listed.some((row) => row[REJECTED] !== null)) add("rejected", (row) => String(row[REJECTED] === 1));
  return columns;
}

/**
 * @param {"th" | "td"} tag
 * @param {Column[]} columns
 * @param {(column: Column) => string} text
 */
function line(tag, columns, text) {
  const row = document.createElement("tr");
  for (const column of columns) {
    const cell = row.appendChild(document.createElement(tag));
    cell.textContent = text(column);
    cell.classList.toggle("number", !column.isText);
  }
  return row;
}

/** @param {Column[]} columns */
export function headingLine(columns) {
  return line("th", columns, (column) => column.heading);
}

/**
 * @param {Column[]} columns
 * @param {Row} row
 */
export function rowLine(columns, row) {
  return line("td", columns, (column) => column.cell(row, brief));
}

/**
 * @param {Row[]} rows
 * @param {string} words
 */
export function matching(rows, words) {
  const wanted = words.trim().toLowerCase();
  return wanted ? rows.filter((row) => row[LABELS].some((label) => label.toLowerCase().includes(wanted))) : rows;
}

/**
 * An apostrophe stops a spreadsheet from running the text as a formula. A number or a lone sign is none.
 * @param {string} text
 */
function textCell(text) {
  const isFormula = /^(\s*[=+\-@]|[\t\r])/.test(text) && !/^([+\-=@]|[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?)$/i.test(text);
  const inert = isFormula ? `'${text}` : text;
  return /[",;\t\r\n]/.test(inert) ? `"${inert.replaceAll('"', '""')}"` : inert;
}

/**
 * @param {Column[]} columns
 * @param {Row[]} rows
 */
export function toCsv(columns, rows) {
  /** @param {Row} row */
  const cells = (row) => columns.map(({ isText, cell }) => (isText ? textCell(cell(row, String)) : cell(row, String)));
  return [columns.map(({ heading }) => textCell(heading)), ...rows.map(cells)].map((row) => `${row.join(",")}\n`).join("");
}
