// The stock as it is being cut, and the path in the colours of its verdicts.
import { byId, setText, themed } from "common/dom";
import { unpackArrays } from "common/packed";
import { ask, Fetched } from "screen/api";
import { JobForm } from "screen/job";
import { place } from "screen/words";

/** @typedef {{number: number | null, min: number[], max: number[], resolution_mm: number}} Header */
/** @typedef {Header & import("common/packed").Arrays} Model */

/** In the order of the API's verdicts. Each has a stroke of its own. */
const STROKES = [
  { ink: "--zero", dashed: true, width: 1 },
  { ink: "--unknown", dashed: true, width: 2 },
  { ink: "--accent", dashed: false, width: 2 },
  { ink: "--warn", dashed: true, width: 5 },
  { ink: "--alarm", dashed: false, width: 7 },
];

export class Part {
  /** @type {import("viewer/viewer").Viewer | undefined} */
  #viewer;
  /** @type {Promise<void> | undefined} */
  #opening;
  /** @type {Fetched<Model>} */
  #model = new Fetched(
    () => this.#draw(),
    async (response) => unpackArrays(await response.arrayBuffer()),
  );
  #job = new JobForm();
  #bounds = "";
  #tool = "";

  /** @param {import("screen/main").Desk} desk */
  constructor({ report, confirm }) {
    byId("new-part").addEventListener("click", async () => {
      const question = "Is there a whole, uncut blank on the machine? Depths and widths are measured against it.";
      if (await confirm(question, "New part")) report(ask("new-part", "POST"));
    });
    for (const view of /** @type {const} */ (["fit", "top"])) {
      byId(`look-${view}`).addEventListener("click", () => this.#viewer?.look(view));
    }
    matchMedia("(prefers-color-scheme: dark)").addEventListener("change", () => this.#draw());
  }

  /** @param {import("screen/api").State} state */
  show(state) {
    this.#opening ??= this.#open();
    if (this.#viewer) this.#model.update("part", state, "part", 400);
    this.#job.show(state);
    setText("place", state.tip ? `${place(state.tip)}${state.line ? `  line ${state.line}` : ""}` : "");
    const outline = (state.tip && this.#job.outline(state.tool)) ?? [];
    const tool = JSON.stringify([outline, state.tip]);
    if (tool !== this.#tool) this.#viewer?.setTool(outline, state.tip ?? []);
    this.#tool = this.#viewer ? tool : "";
  }

  redraw() {
    this.#job.redraw();
  }

  /** three.js is large, and many screens never show the part. */
  async #open() {
    try {
      this.#viewer = new (await import("viewer/viewer")).Viewer(byId("viewer"));
    } catch {
      setText("part-note", "There is no 3D view, because this browser offers no WebGL.");
    }
  }

  #draw() {
    const [model, viewer] = [this.#model.data, this.#viewer];
    if (!model || !viewer) return;
    setText("part-note", model.number === null ? "Give the stock, and the part will show here." : "");
    const bounds = model.number === null ? [] : [...model.min, ...model.max];
    if (String(bounds) !== this.#bounds) viewer.setBounds(bounds, model.resolution_mm);
    this.#bounds = String(bounds);
    viewer.setPart(model.f32["mesh.points"] ?? new Float32Array(), model.u32["mesh.triangles"] ?? new Uint32Array());
    const verdicts = model.u32["path.verdict"] ?? new Uint32Array();
    STROKES.forEach(({ ink, ...stroke }, verdict) => {
      const ends = (model.f32["path.ends"] ?? new Float32Array()).filter(
        (_, at) => verdicts[Math.floor(at / 6)] === verdict,
      );
      const colours = new Uint32Array(ends.length / 6).fill(Number.parseInt(themed(ink).trim().slice(1), 16));
      viewer.setPath(`verdict-${verdict}`, { ends, colours, ...stroke });
    });
  }
}
