// A spectrum, with the spindle's harmonics and the chatter line marked.
import { number } from "common/format";
import { axis, chart, colour, Pen } from "screen/chart";

const RANGE_DB = 90;

export class SpectrumChart {
  /** @type {import("screen/api").Spectrum | null} */
  #spectrum = null;
  /** @type {number | null} */
  #chatterHz = null;
  /** It rises at once and sinks slowly, so that the picture stands still. */
  #topDb = -Infinity;
  #plot;

  /** @param {HTMLElement} host */
  constructor(host) {
    this.#plot = chart(host, {
      scales: {
        x: { time: false, range: (_, __, most) => [0, most || 5000] },
        y: { range: () => (this.#spectrum ? [this.#topDb - RANGE_DB, this.#topDb] : [-RANGE_DB, 0]) },
      },
      axes: [axis({ size: 30, grid: { show: false }, space: 60 }), axis({ size: 46 })],
      series: [{}, { stroke: colour("--text"), width: 1.25, points: { show: false } }],
      hooks: { drawAxes: [(plot) => this.#mark(new Pen(plot))] },
    });
  }

  /** @param {import("screen/api").Spectrum | null} spectrum @param {number | null} chatterHz @param {boolean} isLive */
  show(spectrum, chatterHz, isLive = false) {
    if (!spectrum && !this.#spectrum && this.#plot.data[0].length) return;
    [this.#spectrum, this.#chatterHz] = [spectrum, chatterHz];
    const { db, step_hz } = spectrum ?? { db: [null, null], step_hz: 5000 };
    const highest = Math.max(...(spectrum?.db ?? [])) + 6;
    this.#topDb = isLive ? Math.max(highest, this.#topDb - 0.4) : highest;
    this.#plot.setData([db.map((_, column) => column * step_hz), db]);
  }

  /** @param {Pen} pen */
  #mark(pen) {
    if (!this.#spectrum) return;
    const { spindle_hz, teeth, db, step_hz } = this.#spectrum;
    const [topHz, passingHz] = [(db.length - 1) * step_hz, spindle_hz * (teeth ?? 1)];
    for (let hz = passingHz; hz < topHz && passingHz > topHz / 60; hz += passingHz) pen.stripe("--accent", hz, hz, 0.5);
    if (!this.#chatterHz) return;
    pen.stripe("--alarm", this.#chatterHz - topHz / 200, this.#chatterHz + topHz / 200, 0.55);
    pen.write("--alarm", `◆ ${number(this.#chatterHz)} Hz`, pen.at(this.#chatterHz), 11);
  }
}
