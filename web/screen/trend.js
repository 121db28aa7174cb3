// The last minute's depth of cut, against its limit.
import { ask } from "screen/api";
import { axis, chart, colour, Pen } from "screen/chart";
import { KINDS, unit } from "screen/words";

const SECONDS = 60;

/** @typedef {{t: number, state: string, ap_mm: number | null, limit_mm: number | null}} Point */

export class Trend {
  /** @type {Point[]} */
  #points = [];
  #plot;

  /** @param {HTMLElement} host */
  constructor(host) {
    const line = { points: { show: false }, width: 2 };
    this.#plot = chart(host, {
      scales: {
        x: { time: false, range: [-SECONDS, 0] },
        y: { range: (_, __, most) => [0, 1.15 * most || 1 / unit.mm] },
      },
      axes: [
        axis({
          size: 30,
          incrs: [10, 20, 30],
          values: (_, ticks) => ticks.map((s) => (s ? `${-s} s ago` : "now")),
          space: 70,
        }),
        axis({ size: 46 }),
      ],
      series: [
        {},
        { ...line, stroke: colour("--text"), fill: colour("--band") },
        { ...line, stroke: colour("--accent"), dash: [5, 3] },
      ],
      hooks: { draw: [(plot) => this.#mark(new Pen(plot))] },
    });
  }

  /** @param {import("screen/api").State} state */
  async add({ t, state, cut }) {
    const hasGap = t - (this.#points.at(-1)?.t ?? 0) > 2;
    this.#points = this.#points.filter((point) => !hasGap && point.t > t - SECONDS);
    this.#points.push({ t, state, ap_mm: cut?.ap_mm ?? null, limit_mm: cut?.limit_mm ?? null });
    if (!hasGap) return;
    /** @type {Point[]} */
    const earlier = await ask("trend").then(
      (response) => response.json(),
      () => [],
    );
    this.#points.unshift(...earlier.filter((point) => point.t < this.#points[0].t));
  }

  draw() {
    const [points, now] = [this.#points, this.#points.at(-1)?.t ?? 0];
    /** @param {number | null} mm */
    const scaled = (mm) => (mm === null ? null : mm / unit.mm);
    const depths = points.map(({ ap_mm, state }) => (state === "air" || state === "spindle-off" ? 0 : scaled(ap_mm)));
    this.#plot.setData([points.map(({ t }) => t - now), depths, points.map(({ limit_mm }) => scaled(limit_mm))]);
  }

  /** @param {Pen} pen */
  #mark(pen) {
    const now = this.#points.at(-1)?.t ?? 0;
    for (const [name, ink] of Object.entries({ "near-limit": "--warn", chatter: "--alarm" })) {
      let began = 0;
      this.#points.forEach(({ t, state }, index) => {
        if (state !== name) return;
        if (this.#points[index - 1]?.state !== name) began = Math.max(t - now, -SECONDS);
        if (this.#points[index + 1]?.state === name) return;
        pen.stripe(ink, began, t - now, 0.3);
        pen.write(ink, KINDS[name].sign, pen.at((began + t - now) / 2), 11);
      });
    }
  }
}
