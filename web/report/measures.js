// What the lines and the path can be coloured by, and with which colours.
import { themed } from "common/dom";
import { number, percent } from "common/format";

/**
 * @typedef {object} Measure
 * @property {string} name
 * @property {string} title
 * @property {string} lines its array by line
 * @property {string} path its array by segment; none for what is drawn on the walls
 * @property {(value: number) => string} format
 * @property {string} ramp the theme's list of colours
 * @property {number} [top] the end of the scale, if not the program's highest value
 * @property {string} needs why it may be unknown throughout
 */

const SIZE = {
  format: (/** @type {number} */ value) => number(value, 2, "mm"),
  ramp: "--ramp-size",
  needs: "a stock and a known tool",
};

/** @type {Measure[]} */
export const MEASURES = [
  { name: "Depth", title: "Depth of cut", lines: "lines.ap_max_mm", path: "path.ap_mm", ...SIZE },
  { name: "Width", title: "Width of cut", lines: "lines.ae_max_mm", path: "path.ae_mm", ...SIZE },
  {
    name: "Risk",
    title: "Chatter risk",
    lines: "lines.chatter_risk",
    path: "path.chatter_risk",
    format: percent,
    ramp: "--ramp-risk",
    top: 1,
    needs: "a cut by a tool with modes or a learned diagram",
  },
  {
    name: "Force",
    title: "Peak force",
    lines: "lines.force_max_n",
    path: "path.force_n",
    format: (value) => number(value, 0, "N"),
    ramp: "--ramp-size",
    needs: "a tool with its teeth",
  },
  {
    name: "Wall",
    title: "Wall error",
    lines: "lines.wall_size_mm",
    path: "",
    format: (value) => number(1000 * value, 0, "µm"),
    ramp: "--ramp-risk",
    needs: "a tool with its teeth and stickout",
  },
];

const SHADES = 128;

/** A colour of the theme as 0xRRGGBB. @param {string} name */
export const themeColour = (name) => Number.parseInt(themed(name).slice(1), 16);

/** @param {number} colour */
export const css = (colour) => `#${colour.toString(16).padStart(6, "0")}`;

/** A measure's colours for one program, in the present theme. */
export class Scale {
  #shades;
  #zero = themeColour("--zero");
  #unknown = themeColour("--unknown");

  /**
   * @param {Measure} measure
   * @param {import("report/data").Data} data
   */
  constructor(measure, data) {
    this.measure = measure;
    this.top = measure.top ?? data.f32[measure.lines].reduce((top, value) => Math.max(top, value || 0), 0);
    const stops = themed(measure.ramp)
      .split(",")
      .map((stop) => Number.parseInt(stop.trim().slice(1), 16));
    this.#shades = Uint32Array.from({ length: SHADES }, (_, shade) => blend(stops, shade / (SHADES - 1)));
  }

  /** Where `value` lies on the scale, from 0 to 1. @param {number} value */
  share(value) {
    return value > 0 ? Math.min(value / this.top, 1) : 0;
  }

  /** @param {number} value */
  colour(value) {
    if (value > 0) return this.#shades[Math.round(this.share(value) * (SHADES - 1))];
    return Number.isNaN(value) ? this.#unknown : this.#zero;
  }
}

/**
 * @param {number[]} stops
 * @param {number} share
 */
function blend(stops, share) {
  const at = share * (stops.length - 1);
  const [from, to] = [stops[Math.floor(at)], stops[Math.ceil(at)]];
  const channel = (/** @type {number} */ shift) =>
    Math.round(((from >> shift) & 255) * (1 - (at % 1)) + ((to >> shift) & 255) * (at % 1)) << shift;
  return channel(16) | channel(8) | channel(0);
}
