// The strip beside the list: the whole program's highest values and findings, top to bottom.
import { el, themed } from "common/dom";
import { MILD, SEVERE } from "report/kinds";
import { ROW_PX } from "report/list";
import { css } from "report/measures";

/** The lane of the findings. Severe ones fill it and mild ones half of it. */
const LANE_PX = 10;

export class Overview {
  /** @type {(line: number) => void} */
  onPick = () => {};

  #program;
  #canvas = el("canvas");
  #window = el("div", "window");
  /** @type {import("report/measures").Scale | undefined} */
  #scale;
  /** For each band of the strip, the line that stands out in it. @type {number[]} */
  #worst = [];

  /**
   * @param {HTMLElement} host
   * @param {import("report/program").Program} program
   */
  constructor(host, program) {
    this.#program = program;
    // The bands of a short program line up with its rows.
    this.#canvas.style.maxHeight = `${program.count * ROW_PX}px`;
    host.append(this.#canvas, this.#window);
    host.addEventListener("pointerdown", (event) => {
      host.setPointerCapture(event.pointerId);
      this.#point(event);
    });
    host.addEventListener("pointermove", (event) => host.hasPointerCapture(event.pointerId) && this.#point(event));
    new ResizeObserver(() => this.#scale && this.draw(this.#scale)).observe(host);
  }

  /**
   * Frames the part of the program that the list shows, given in shares of the whole.
   * @param {number} above
   * @param {number} shown
   */
  frame(above, shown) {
    this.#window.hidden = shown >= 1;
    this.#window.style.top = `min(${100 * above}%, 100% - 6px)`;
    this.#window.style.height = `max(${100 * shown}%, 6px)`;
  }

  /** @param {import("report/measures").Scale} scale */
  draw(scale) {
    this.#scale = scale;
    const { clientWidth: width, clientHeight: height } = this.#canvas;
    const pen = Object.assign(this.#canvas, { width, height }).getContext("2d");
    if (!pen) return;
    const { count, levels } = this.#program;
    const bands = Math.min(count, Math.floor(height / 3));
    const [unknown, warn, alarm] = ["--unknown", "--warn", "--alarm"].map(themed);

    this.#worst = Array.from({ length: bands }, (_, band) => {
      const [first, end] = [band, band + 1].map((edge) => Math.floor((edge * count) / bands) + 1);
      const [top, bottom] = [band, band + 1].map((edge) => Math.round((edge * height) / bands));
      let [highest, marked, value] = [first, first, 0];
      let anyUnknown = false;
      for (let line = first; line < end; line++) {
        const here = this.#program.value(line, scale.measure.lines) ?? 0;
        if (here > value) [highest, value] = [line, here];
        if (levels[line] > levels[marked]) marked = line;
        anyUnknown ||= Number.isNaN(here);
      }
      /** @type {(colour: string, left: number, length: number, thickness?: number) => void} */
      const bar = (colour, left, length, thickness = bottom - top) => {
        pen.fillStyle = colour;
        pen.fillRect(left, top, length, thickness);
      };
      if (value > 0) bar(css(scale.colour(value)), LANE_PX, 2 + scale.share(value) * (width - LANE_PX - 4));
      else if (anyUnknown) bar(unknown, LANE_PX, width - LANE_PX - 2, 1);
      if (levels[marked] === SEVERE) bar(alarm, 0, LANE_PX - 2);
      if (levels[marked] === MILD) bar(warn, 0, LANE_PX / 2 - 1);
      return levels[marked] ? marked : highest;
    });
  }

  /** @param {PointerEvent} event */
  #point(event) {
    const { top, height } = this.#canvas.getBoundingClientRect();
    const line = this.#worst[Math.floor(((event.y - top) / height) * this.#worst.length)];
    if (line) this.onPick(line);
  }
}
