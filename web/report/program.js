// The program by line number, from 1.
import { describe } from "report/kinds";

export class Program {
  /** Where each line starts in the text, and where one after the last would. */
  #starts = [0];
  /** Each line's index in the `lines.*` arrays, or -1. */
  #entries;

  /** @param {import("report/data").Data} data */
  constructor(data) {
    this.data = data;
    data.f32["lines.wall_size_mm"] = data.f32["lines.wall_error_mm"].map(Math.abs);
    const { text } = data;
    for (let at = text.indexOf("\n"); at >= 0; at = text.indexOf("\n", at + 1)) this.#starts.push(at + 1);
    if (!text.endsWith("\n")) this.#starts.push(text.length + 1);
    this.count = this.#starts.length - 1;

    this.#entries = new Int32Array(this.count + 1).fill(-1);
    data.u32["lines.line"].forEach((line, entry) => {
      this.#entries[line] = entry;
    });

    /** The level of each line's worst finding. */
    this.levels = new Uint8Array(this.count + 1);
    for (const { line, kind } of data.summary.findings) {
      this.levels[line] = Math.max(this.levels[line], describe(kind).level);
    }
  }

  /** @param {number} line */
  text(line) {
    return this.data.text.slice(this.#starts[line - 1], this.#starts[line] - 1);
  }

  /**
   * NaN if unknown, and undefined for a line that neither moves nor dwells.
   * @param {number} line
   * @param {string} array
   */
  value(line, array) {
    const entry = this.#entries[line];
    return entry < 0 ? undefined : this.data.f32[array][entry];
  }

  /** @param {number} line */
  findings(line) {
    return this.levels[line] ? this.data.summary.findings.filter((finding) => finding.line === line) : [];
  }

  /** The line's segments of the path, from all its runs. @param {number} line */
  segments(line) {
    const lines = this.data.u32["path.line"];
    const found = [];
    for (let at = lines.indexOf(line); at >= 0; at = lines.indexOf(line, at + 1)) found.push(at);
    return found;
  }

  /** The six coordinates of each of `segments`. @param {ArrayLike<number>} segments */
  ends(segments) {
    const all = this.data.f32["path.ends"];
    const ends = new Float32Array(6 * segments.length);
    for (let i = 0; i < ends.length; i++) ends[i] = all[6 * segments[Math.floor(i / 6)] + (i % 6)];
    return ends;
  }
}
