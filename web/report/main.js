// Opens the report, and keeps its parts on one picked line and one measure.

import { byId } from "common/dom";
import { unpack } from "report/data";
import { showDetails } from "report/details";
import { showFindings } from "report/findings";
import { showLegend, showSwitch } from "report/legend";
import { List } from "report/list";
import { Scale } from "report/measures";
import { Overview } from "report/overview";
import { Program } from "report/program";
import { buildRow } from "report/row";
import { Scene } from "report/scene";
import { showSummary } from "report/summary";

/** @param {Program} program */
function open(program) {
  const { data } = program;
  const lineOf = data.u32["path.line"];
  showSummary(program);
  showFindings(data.summary.findings, (line) => {
    pick(line);
    byId("stage").scrollIntoView({ block: "nearest" });
  });

  let scale = new Scale(showSwitch(data, paint), data);
  const list = new List(byId("list"), program.count, (line) => buildRow(program, scale, line));
  const overview = new Overview(byId("overview"), program);
  const scene = Scene.open(program, (segment) => pick(lineOf[segment], segment));
  list.onPick = overview.onPick = pick;
  list.onScroll = (above, shown) => overview.frame(above, shown);

  /** @param {import("report/measures").Measure} measure */
  function paint(measure) {
    scale = new Scale(measure, data);
    showLegend(scale);
    list.draw();
    overview.draw(scale);
    scene?.paint(scale);
  }

  /**
   * @param {number} wanted a line, or a number past either end
   * @param {number} [clicked] its segment that was clicked in 3D
   */
  function pick(wanted, clicked) {
    const line = Math.min(Math.max(wanted, 1), program.count);
    const segments = program.segments(line);
    // A line may run many times. The tool stands at the end of the clicked run, or else of the last.
    const last = segments.find((at) => at >= (clicked ?? Infinity) && lineOf[at + 1] !== line) ?? segments.at(-1);
    list.pick(line);
    showDetails(program, line, last === undefined ? [] : program.ends([last]).subarray(3));
    scene?.pick(segments, last, clicked === undefined);
  }

  const goTo = /** @type {HTMLInputElement} */ (byId("go-to"));
  goTo.addEventListener("keydown", ({ key }) => {
    const digits = goTo.value.replace(/\D/g, "");
    if (key !== "Enter" || !digits) return;
    pick(Number(digits));
    goTo.value = "";
    byId("list").focus();
  });
  document.addEventListener("keydown", (event) => {
    if (event.key !== "g" || event.ctrlKey || event.metaKey || event.altKey) return;
    event.preventDefault();
    goTo.focus();
  });
  matchMedia("(prefers-color-scheme: dark)").addEventListener("change", () => paint(scale.measure));
  paint(scale.measure);
}

try {
  const block = byId("data");
  block.remove();
  open(new Program(await unpack(block.textContent ?? "")));
  byId("loading").remove();
} catch (error) {
  byId("loading").textContent = `This report cannot be shown. ${error}`;
  throw error;
}
