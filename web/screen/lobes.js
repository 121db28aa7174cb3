// The diagram of a chosen tool, material and cut.
import { byId, el, setText } from "common/dom";
import { number, percent } from "common/format";
import { Fetched } from "screen/api";
import { DiagramChart } from "screen/diagram";
import { length, sentence } from "screen/words";

/** @typedef {{tool: number, name: string | null, diameter_mm: number, material: string}} Choice */

/** @param {string} id */
const control = (id) => /** @type {HTMLInputElement} */ (byId(id));

export class Lobes {
  #chart = new DiagramChart(byId("diagram"));
  /** @type {Fetched<Choice[]>} */
  #choices = new Fetched(() => this.redraw());
  /** @type {Fetched<import("screen/diagram").Diagram>} */
  #diagram = new Fetched(() => this.#present());

  constructor() {
    byId("question").addEventListener("input", () => byId("lobes").classList.add("busy"));
  }

  /** @param {import("screen/api").State} state */
  show(state) {
    this.#choices.update("diagrams", state, "job");
    const choice = this.#choices.data?.[Number(control("choice").value)];
    if (!choice) return;
    const share = control("share").valueAsNumber / 100;
    setText("share-text", `${length(share * choice.diameter_mm)}${share < 1 ? `, ${percent(share)}` : ", a slot"}`);
    const question = new URLSearchParams({
      tool: String(choice.tool),
      material: choice.material,
      ae_mm: (share * choice.diameter_mm).toFixed(4),
      direction: control("way").value,
      feed_angle_deg: control("heading").value,
    });
    for (const format of ["csv", "svg"])
      byId(`get-${format}`).setAttribute("href", `api/diagram?${question}&format=${format}`);
    this.#diagram.update(`diagram?${question}&next_test=true`, state, "diagrams");
    if (this.#diagram.isCurrent) byId("lobes").classList.remove("busy");
  }

  redraw() {
    const chosen = Number(control("choice").value);
    const options = (this.#choices.data ?? []).map(({ tool, name, diameter_mm, material }, index) => {
      const text = `T${tool} ${name ?? ""} ⌀${length(diameter_mm)} in ${material}`;
      return new Option(text, String(index), false, index === chosen);
    });
    byId("choice").replaceChildren(...options);
    this.#present();
  }

  #present() {
    const hasTools = this.#choices.data?.length !== 0;
    const diagram = hasTools ? this.#diagram.data : undefined;
    this.#chart.show(diagram);
    const lacking = hasTools ? this.#diagram.fault : "A diagram needs a tool with its teeth. Add one under Part.";
    setText("diagram-note", lacking ? sentence(lacking) : diagram?.low_mm.some(Boolean) === false ? diagram.basis : "");
    setText("basis", diagram?.basis ?? "");
    const best = (diagram?.best ?? []).map(([rpm, mm]) => cut(rpm, `safe to ${length(mm)} deep`));
    byId("best").replaceChildren(...(best.length ? best : [el("p", "muted", "None is known yet.")]));
    const test = diagram?.next_test;
    byId("next-test").replaceChildren(
      test
        ? cut(test.rpm, `${length(test.ap_mm)} deep, ${percent(test.chatter_risk)} risk`)
        : el("p", "muted", "None."),
    );
  }
}

/** @param {number} rpm @param {string} depth */
function cut(rpm, depth) {
  return el("p", "cut", el("strong", "", `${number(rpm)} rpm`), el("span", "muted", depth));
}
