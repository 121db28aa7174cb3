// Puts the program into the 3D viewer, and works the buttons around it.
import { byId } from "common/dom";
import { themeColour } from "report/measures";
import { Viewer } from "viewer/viewer";

/** The viewer's layers behind each toggle. */
const TOGGLES = { part: ["part"], path: ["cuts", "air", "unknown"], rapids: ["rapids", "crashes"] };

/** @typedef {"cuts" | "air" | "unknown" | "rapids" | "crashes"} Layer */

/** @type {Record<Layer, {width?: number, dashed?: boolean, colour?: string}>} */
const STYLES = {
  air: {},
  unknown: { width: 1.5 },
  rapids: { dashed: true, colour: "--zero" },
  cuts: { width: 2 },
  crashes: { width: 3, dashed: true, colour: "--alarm" },
};

export class Scene {
  #program;
  #viewer;

  /**
   * Without WebGL the page says so, and there is no scene.
   * @param {import("report/program").Program} program
   * @param {(segment: number) => void} onPick
   */
  static open(program, onPick) {
    let viewer;
    try {
      viewer = new Viewer(byId("viewer"));
    } catch {
      byId("stage").classList.add("flat");
      byId("notice").textContent = "There is no 3D view, because this browser offers no WebGL. All else works.";
      return undefined;
    }
    viewer.onPick = onPick;
    return new Scene(program, viewer);
  }

  /**
   * @param {import("report/program").Program} program
   * @param {Viewer} viewer
   */
  constructor(program, viewer) {
    this.#program = program;
    this.#viewer = viewer;
    const { summary, f32, u32 } = program.data;
    const { stock, feed_min, feed_max } = summary;
    const corners = [stock?.min, stock?.max, feed_min, feed_max].flatMap((corner) => corner ?? []);
    viewer.setBounds(corners.length ? corners : f32["path.ends"], stock?.resolution_mm);
    viewer.setPart(f32["mesh.points"], u32["mesh.triangles"]);

    for (const [name, layers] of Object.entries(TOGGLES)) {
      const box = /** @type {HTMLInputElement} */ (byId(`show-${name}`));
      box.addEventListener("change", () => {
        for (const layer of layers) viewer.show(layer, box.checked);
      });
    }
    for (const view of /** @type {const} */ (["fit", "top"])) {
      byId(`look-${view}`).addEventListener("click", () => viewer.look(view));
    }
    if (!u32["mesh.triangles"].length) {
      Object.assign(byId("show-part"), { checked: false, disabled: true });
      byId("notice").textContent = stock
        ? "Nothing is left of the stock."
        : "No stock is known, so only the path is shown.";
    }
  }

  /** @param {import("report/measures").Scale} scale */
  paint(scale) {
    const { f32, u32 } = this.#program.data;
    const depths = f32["path.ap_mm"];
    const values = f32[scale.measure.path] ?? new Float32Array(depths.length);
    const errors = scale.measure.path ? new Float32Array() : f32["wall.error_mm"];
    const shades = Uint32Array.from(errors, (mm) => scale.colour(Math.abs(mm) || Number.MIN_VALUE));
    this.#viewer.setPath("walls", { ends: f32["wall.ends"].subarray(0, 6 * errors.length), colours: shades, width: 5 });
    /** @type {Record<string, number[]>} */
    const layers = Object.fromEntries(Object.keys(STYLES).map((name) => [name, []]));
    u32["path.rapid"].forEach((rapid, segment) => {
      layers[layerOf(rapid, scale.measure.path || rapid ? depths[segment] : 0, values[segment])].push(segment);
    });
    for (const [name, { colour, ...style }] of Object.entries(STYLES)) {
      const ids = Uint32Array.from(layers[name]);
      const colours = colour
        ? new Uint32Array(ids.length).fill(themeColour(colour))
        : ids.map((segment) => scale.colour(name === "air" ? 0 : values[segment]));
      this.#viewer.setPath(name, { ends: this.#program.ends(ids), ids, colours, ...style });
    }
    byId("key-crash").hidden = layers.crashes.length === 0;
  }

  /**
   * Highlights segments, with the tool at the end of one of them.
   * @param {number[]} segments
   * @param {number | undefined} last
   * @param {boolean} reveal whether the camera may move
   */
  pick(segments, last, reveal) {
    const { summary, u32 } = this.#program.data;
    const ends = this.#program.ends(segments);
    this.#viewer.highlight(ends);
    if (last === undefined) this.#viewer.setTool([], []);
    else
      this.#viewer.setTool(
        summary.tools[u32["path.tool"][last]]?.outline ?? [],
        this.#program.ends([last]).subarray(3),
      );
    if (reveal) this.#viewer.reveal(ends);
  }
}

/**
 * @param {number} rapid
 * @param {number} depth
 * @param {number} value
 * @returns {Layer}
 */
function layerOf(rapid, depth, value) {
  if (rapid) return depth > 0 ? "crashes" : "rapids";
  if (depth === 0) return "air";
  return Number.isNaN(value) ? "unknown" : "cuts";
}
