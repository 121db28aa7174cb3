// One line of the program in the list.
import { el } from "common/dom";
import { LEVELS } from "report/kinds";
import { css } from "report/measures";

/** More than a row can show. */
const MOST_CHARACTERS = 300;

/**
 * @param {import("report/program").Program} program
 * @param {import("report/measures").Scale} scale
 * @param {number} line
 */
export function buildRow(program, scale, line) {
  const { name, sign } = LEVELS[program.levels[line]];
  const mark = el("span", "sign", sign);
  if (sign) Object.assign(mark, { role: "img", ariaLabel: `${name} finding` });
  const pieces = program
    .text(line)
    .slice(0, MOST_CHARACTERS)
    .split(/(\([^)]*\)|;.*)/);
  const code = el("code", "", ...pieces.map((piece, i) => (i % 2 ? el("span", "muted", piece) : piece)));
  const cell = el("span", "value");
  const row = el("div", `row ${name}`, mark, el("span", "number", String(line)), code, cell);

  const value = program.value(line, scale.measure.lines);
  if (value === undefined || !program.data.summary.stock) return row;
  if (value > 0) {
    cell.textContent = scale.measure.format(value);
    row.style.setProperty("--colour", css(scale.colour(value)));
    row.style.setProperty("--share", String(scale.share(value)));
  } else if (value === 0) {
    cell.textContent = program.value(line, "lines.ap_max_mm") ? scale.measure.format(0) : "air";
    cell.classList.add("muted");
  } else {
    cell.textContent = "?";
    cell.classList.add("unknown");
  }
  return row;
}
