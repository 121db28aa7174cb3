// The switch between measures, and the legend of the chosen one.
import { byId, el } from "common/dom";
import { known } from "common/format";
import { MEASURES } from "report/measures";

/**
 * Fills the switch, and returns the measure that it starts at.
 * @param {import("report/data").Data} data
 * @param {(measure: import("report/measures").Measure) => void} onChoose
 */
export function showSwitch(data, onChoose) {
  const usable = MEASURES.filter((measure) => data.f32[measure.lines].some(known));
  const first = usable[0] ?? MEASURES[0];
  for (const measure of MEASURES) {
    const disabled = !usable.includes(measure);
    const input = Object.assign(el("input"), { type: "radio", name: "measure", checked: measure === first, disabled });
    input.addEventListener("change", () => onChoose(measure));
    const label = el("label", "", input, measure.name);
    label.title = disabled ? `${measure.title} needs ${measure.needs}.` : measure.title;
    byId("measures").append(label);
  }
  // A touch screen shows no tooltip. The first reason is enough, since later measures build on earlier ones.
  const missing = MEASURES.find((measure) => !usable.includes(measure));
  if (missing) byId("missing").textContent = `${missing.title} is unknown: it needs ${missing.needs}.`;
  return first;
}

/** @param {import("report/measures").Scale} scale */
export function showLegend({ measure, top }) {
  const ramp = el("div", "ramp");
  ramp.style.background = `linear-gradient(to right, var(${measure.ramp}))`;
  const ticks = el("div", "ticks", ...[0, top / 2, top].map((value) => el("span", "", measure.format(value))));
  byId("scale").replaceChildren(el("strong", "", measure.title), ...(top > 0 ? [el("div", "", ramp, ticks)] : []));
}
