// What the charts share: uPlot in the theme's colours, filling its box.
import { themed } from "common/dom";
import uPlot from "uplot";

/** @param {string} name */
export const colour = (name) => () => themed(name).trim();

/** @param {Partial<uPlot.Axis>} own */
export function axis(own = {}) {
  const rule = { stroke: colour("--grid"), width: 1 };
  return { stroke: colour("--muted"), font: "13px system-ui, sans-serif", grid: rule, ticks: { show: false }, ...own };
}

/**
 * @param {HTMLElement} host
 * @param {Partial<uPlot.Options> & Pick<uPlot.Options, "series">} options
 */
export function chart(host, options) {
  const quiet = {
    legend: { show: false },
    cursor: { show: false },
    padding: /** @type {uPlot.Padding} */ ([22, 28, 0, 0]),
  };
  const empty = /** @type {uPlot.AlignedData} */ (options.series.map(() => new Float64Array()));
  const plot = new uPlot({ width: 300, height: 150, ...quiet, ...options }, empty, host);
  const fill = () => host.clientWidth && plot.setSize({ width: host.clientWidth, height: host.clientHeight });
  new ResizeObserver(fill).observe(host);
  matchMedia("(prefers-color-scheme: dark)").addEventListener("change", () => plot.redraw());
  return plot;
}

/** Draws over a chart, at places given by its own values and in sizes given in CSS pixels. */
export class Pen {
  /** @param {uPlot} plot */
  constructor(plot) {
    this.plot = plot;
    this.ratio = uPlot.pxRatio;
  }

  /** @param {number} x @param {number} [y] the top, without it */
  at(x, y) {
    return [this.plot.valToPos(x, "x", true), y === undefined ? this.plot.bbox.top : this.plot.valToPos(y, "y", true)];
  }

  /** @param {string} ink @param {(context: CanvasRenderingContext2D) => void} draw */
  with(ink, draw) {
    const context = this.plot.ctx;
    context.save();
    context.strokeStyle = context.fillStyle = colour(ink)();
    Object.assign(context, { lineWidth: 1.5 * this.ratio, textAlign: "center", textBaseline: "middle" });
    context.setLineDash([]);
    context.font = `600 ${13 * this.ratio}px system-ui, sans-serif`;
    draw(context);
    context.restore();
  }

  /** @param {string} ink @param {string} text @param {number[]} place @param {number} rise */
  write(ink, text, [x, y], rise = 0) {
    this.with(ink, (context) => {
      const half = context.measureText(text).width / 2 + 4 * this.ratio;
      context.fillText(text, Math.max(half, Math.min(x, context.canvas.width - half)), y - rise * this.ratio);
    });
  }

  /** A stripe from top to bottom. @param {string} ink @param {number} from @param {number} to @param {number} opacity */
  stripe(ink, from, to, opacity) {
    const [[left, top], [right]] = [this.at(from), this.at(to)];
    this.with(ink, (context) => {
      context.globalAlpha = opacity;
      context.fillRect(left - this.ratio / 2, top, right - left + this.ratio, this.plot.bbox.height);
    });
  }
}
