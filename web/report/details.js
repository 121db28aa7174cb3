// Everything about the picked line.
import { byId, el, figures, prose } from "common/dom";
import { duration, known, number, percent, volume } from "common/format";
import { describe, LEVELS } from "report/kinds";

const MOST_CHARACTERS = 2000;
const MOST_FINDINGS = 10;

/**
 * @param {import("report/program").Program} program
 * @param {number} line
 * @param {ArrayLike<number>} tip where its move ends; empty if it has none
 */
export function showDetails(program, line, tip) {
  const title = el("h2", "", `Line ${line}`);
  const code = el("code", "", program.text(line).slice(0, MOST_CHARACTERS));
  const place = Array.from(tip, (mm, axis) => `${"XYZ"[axis]} ${mm.toFixed(3)}`).join("  ");
  const tool = program.value(line, "lines.tool");
  const ending = place && `${known(tool) ? `T${tool} ` : ""}ends at ${place} mm`;
  const findings = program
    .findings(line)
    .slice(0, MOST_FINDINGS)
    .map(({ kind, message }) => {
      const { level, title } = describe(kind);
      const { name, sign } = LEVELS[level];
      return el(
        "p",
        `finding ${name}`,
        el("span", "sign", sign),
        " ",
        el("strong", "", `${title}: `),
        ...prose(message),
      );
    });
  byId("details").replaceChildren(
    el("header", "", title, code, el("span", "place muted", ending)),
    ...findings,
    program.value(line, "lines.time_s") === undefined
      ? el("p", "muted", "This line makes no move.")
      : figures(measured((name) => program.value(line, `lines.${name}`))),
  );
}

/** @param {(name: string) => number | undefined} value */
function measured(value) {
  /** @param {string} name */
  const size = (name) =>
    known(value(`${name}_max_mm`))
      ? `${number(value(`${name}_max_mm`), 2)} / ${number(value(`${name}_mean_mm`), 2, "mm")}`
      : "unknown";
  return [
    ["Depth, max / mean", size("ap")],
    ["Width, max / mean", size("ae")],
    ["Chatter risk", percent(value("chatter_risk"))],
    [
      "Force, max / mean",
      known(value("force_max_n"))
        ? `${number(value("force_max_n"))} / ${number(value("force_mean_n"), 0, "N")}`
        : "unknown",
    ],
    [
      "Power, torque",
      known(value("power_w"))
        ? `${number(value("power_w"), 0, "W")}, ${number(value("torque_nm"), 2, "N·m")}`
        : "unknown",
    ],
    ["Deflection", number(1000 * (value("deflection_max_mm") ?? Number.NaN), 0, "µm")],
    ["Wall error", number(1000 * (value("wall_error_mm") ?? Number.NaN), 0, "µm")],
    ["Removed", volume(value("removed_mm3"))],
    ["Removal rate", number((value("rate_mm3_s") ?? Number.NaN) * 0.06, 2, "cm³/min")],
    ["Spindle", number(value("rpm"), 0, "rpm")],
    ["Feed", number(value("feed"), 0, "mm/min")],
    ["Time", duration(value("time_s"))],
  ];
}
