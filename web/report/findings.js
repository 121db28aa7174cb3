// The findings, folded by kind with the severe kinds first.
import { byId, el, prose } from "common/dom";
import { number } from "common/format";
import { describe, LEVELS, rank } from "report/kinds";

/** @typedef {import("report/data").Finding} Finding */

const FIRST_BATCH = 3;
const BATCH = 50;

/**
 * @param {Finding[]} findings
 * @param {(line: number) => void} onPick
 */
export function showFindings(findings, onPick) {
  /** @type {Map<string, Finding[]>} */
  const kinds = new Map();
  for (const finding of findings) {
    if (!kinds.get(finding.kind)?.push(finding)) kinds.set(finding.kind, [finding]);
  }
  const groups = [...kinds]
    .sort(([a], [b]) => rank(a) - rank(b))
    .map(([kind, ofKind], index) => Object.assign(group(kind, ofKind, onPick), { open: index < 3 }));
  byId("findings").append(...(groups.length ? groups : [el("p", "muted", "Nothing was found.")]));
}

/**
 * @param {string} kind
 * @param {Finding[]} findings
 * @param {(line: number) => void} onPick
 */
function group(kind, findings, onPick) {
  const { level, title } = describe(kind);
  const { name, sign } = LEVELS[level];
  const runs = fold(findings);
  const items = el("div");
  const more = el("button", "more");

  /** @param {number} count */
  const extend = (count) => {
    for (const { line, last, message } of runs.slice(items.childElementCount, items.childElementCount + count)) {
      const place = last > line ? `Lines ${line} to ${last}` : `Line ${line}`;
      const item = el("button", "", el("strong", "", place), " ", ...prose(message));
      item.addEventListener("click", () => onPick(line));
      items.append(item);
    }
    const left = runs.length - items.childElementCount;
    more.textContent = left > BATCH ? `Show ${BATCH} more of ${number(left)}` : `Show ${left} more`;
    more.hidden = left === 0;
  };
  extend(FIRST_BATCH);
  more.addEventListener("click", () => extend(BATCH));

  const count = el("span", "count", number(findings.length));
  return el("details", name, el("summary", "", el("span", "sign", sign), title, count), items, more);
}

/** One cause often lasts for many lines. Each run of them keeps its first finding. @param {Finding[]} findings */
function fold(findings) {
  /** @type {(Finding & { last: number })[]} */
  const runs = [];
  for (const finding of findings) {
    const run = runs.at(-1);
    if (run?.last === finding.line - 1) run.last = finding.line;
    else runs.push({ ...finding, last: finding.line });
  }
  return runs;
}
