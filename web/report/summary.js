// The parts of the page that never change: header, tools, stock and caveats.
import { byId, el, figures, prose } from "common/dom";
import { counted, duration, length, number, percent, volume } from "common/format";
import { describe, LEVELS, MILD, SEVERE } from "report/kinds";

/** @param {import("report/program").Program} program */
export function showSummary({ data: { name, summary } }) {
  document.title = `${name} · lobewatch check`;
  byId("name").textContent = name;
  byId("verdict").append(...verdict(summary));
  byId("totals").append(
    figures([
      ["Run time", duration(summary.time_s)],
      ["Feed path", length(summary.feed_length_mm)],
      ["Removed", volume(summary.removed_mm3)],
      ["Tool changes", number(summary.tool_changes)],
    ]),
  );
  fill("tools", summary.tools.map(tool));
  fill("stock", stock(summary));
  for (const notes of /** @type {const} */ (["lacks", "assumptions"])) {
    fill(
      notes,
      summary[notes].map((note) => el("p", "note", ...prose(note))),
    );
  }
}

/**
 * @param {string} id a section, which is left out if there is nothing to say
 * @param {HTMLElement[]} nodes
 */
function fill(id, nodes) {
  byId(id).append(...nodes);
  byId(id).hidden = nodes.length === 0;
}

/** @param {import("report/data").Summary} summary */
function verdict({ findings, stock, lacks }) {
  const severe = findings.filter(({ kind }) => describe(kind).level === SEVERE).length;
  /** @type {(level: number, count: number) => HTMLElement[]} */
  const badge = (level, count) => {
    const { name, sign } = LEVELS[level];
    return count ? [el("span", `badge ${name}`, el("span", "sign", sign), counted(count, `${name} finding`))] : [];
  };
  const badges = [...badge(SEVERE, severe), ...badge(MILD, findings.length - severe)];
  if (!badges.length) badges.push(el("span", "badge", "No findings"));
  // A clean result must not look like more than it is.
  if (!stock || lacks.length) badges.push(el("span", "badge partial", stock ? "Not all checked" : "Cuts not checked"));
  return badges;
}

/** @param {import("report/data").Tool} tool */
function tool(tool) {
  return el(
    "article",
    "tool",
    el("h3", "", el("span", "badge", `T${tool.number ?? "?"}`), tool.description),
    el("p", "muted", tool.source && `From ${tool.source}`),
    figures([
      ["Max depth", number(tool.ap_max_mm, 2, "mm")],
      ["Max width", number(tool.ae_max_mm, 2, "mm")],
      ["Chatter risk", percent(tool.chatter_risk)],
      ["Time", duration(tool.time_s)],
      ["Removed", volume(tool.removed_mm3)],
      ["Peak force", number(tool.force_max_n, 0, "N")],
      ["Deflection", number(1000 * (tool.deflection_max_mm ?? Number.NaN), 0, "µm")],
      ["In the cut", duration(tool.cutting_s)],
      ["Work", number((tool.work_j ?? Number.NaN) / 1000, 1, "kJ")],
    ]),
  );
}

/** @param {import("report/data").Summary} summary */
function stock({ stock }) {
  if (!stock) return [];
  const origin = `From ${stock.source}, on a ${Number(stock.resolution_mm.toPrecision(3))}\u00a0mm grid`;
  return [el("h3", "", stock.description), el("p", "muted", origin)];
}
