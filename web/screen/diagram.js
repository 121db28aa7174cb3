// A stability lobe diagram with its band, its cuts, its best speeds and the present cut.
import { el } from "common/dom";
import { number } from "common/format";
import { axis, chart, colour, Pen } from "screen/chart";
import { unit } from "screen/words";

/**
 * @typedef {object} Diagram
 * @property {string} basis
 * @property {number[]} rpm
 * @property {(number | null)[]} limit_mm
 * @property {(number | null)[]} low_mm
 * @property {(number | null)[]} high_mm
 * @property {number} top_mm
 * @property {number[][]} stable speeds and depths
 * @property {number[][]} unstable
 * @property {number[][]} best
 * @property {{rpm: number, ap_mm: number, chatter_risk: number} | null} next_test
 */

export class DiagramChart {
  /** @type {Diagram | undefined} */
  #diagram;
  /** @type {number[] | undefined} */
  #present;
  #topMm = 1;
  #marker = el("div", "present");
  #plot;

  /** @param {HTMLElement} host */
  constructor(host) {
    const edge = { stroke: "transparent", points: { show: false } };
    this.#plot = chart(host, {
      scales: { x: { time: false }, y: { range: () => [0, this.#topMm / unit.mm] } },
      axes: [axis({ size: 30, space: 70 }), axis({ size: 46 })],
      series: [{}, edge, edge, { ...edge, stroke: colour("--accent"), width: 2.5 }],
      bands: [{ series: [1, 2], fill: colour("--band") }],
      hooks: { draw: [(plot) => this.#mark(new Pen(plot))] },
    });
    this.#marker.hidden = true;
    this.#plot.over.append(this.#marker);
  }

  /** @param {Diagram | undefined} diagram */
  show(diagram) {
    this.#diagram = diagram;
    const isEmpty = !diagram?.low_mm.some(Boolean);
    const depths = [isEmpty ? 1 : (diagram?.top_mm ?? 1), this.#present?.[1] ?? 0, diagram?.next_test?.ap_mm ?? 0];
    this.#topMm = Math.max(depths[0], 1.25 * depths[1], 1.15 * depths[2]);
    /** @param {(number | null)[]} depths */
    const scaled = (depths = []) => depths.map((mm) => (mm === null ? null : mm / unit.mm));
    this.#plot.setData([
      diagram?.rpm ?? [],
      ...[diagram?.high_mm, diagram?.low_mm, diagram?.limit_mm].map((it) => scaled(it)),
    ]);
  }

  /** @param {number[] | undefined} present its speed and depth */
  point(present) {
    this.#present = present;
    if (present && present[1] > this.#topMm) this.show(this.#diagram);
    this.#place();
  }

  #place() {
    const [[rpm, mm], speeds] = [this.#present ?? [0, 0], this.#diagram?.rpm ?? []];
    this.#marker.hidden = !(this.#present && rpm >= 0.99 * speeds[0] && rpm <= 1.01 * speeds[speeds.length - 1]);
    this.#marker.style.translate = `${this.#plot.valToPos(rpm, "x")}px ${this.#plot.valToPos(mm / unit.mm, "y")}px`;
  }

  /** @param {Pen} pen */
  #mark(pen) {
    this.#place();
    if (!this.#diagram) return;
    const { stable, unstable, best, next_test } = this.#diagram;
    /** @param {number[]} cut */
    const at = ([rpm, mm]) => pen.at(rpm, mm / unit.mm);
    for (const cut of stable) pen.write("--text", "○", at(cut));
    for (const cut of unstable) pen.write("--alarm", "◆", at(cut));
    for (const cut of best) {
      pen.stripe("--muted", cut[0], cut[0], 0.6);
      if (cut === best[0] || pen.plot.bbox.width > 600 * pen.ratio)
        pen.write("--text", number(cut[0]), pen.at(cut[0]), 11);
    }
    if (next_test) pen.write("--text", "★", at([next_test.rpm, next_test.ap_mm]));
  }
}
