// Links, rates, losses, and why labels were withheld.
import { byId, el, figures, prose } from "common/dom";
import { duration, number } from "common/format";
import { NOTHING, sentence, time } from "screen/words";

/** @typedef {import("screen/api").State} State */

const RATE_OVER_S = 5;

export class Health {
  /** One a second, the oldest first. @type {State[]} */
  #recent = [];

  /** @param {State} state */
  show(state) {
    if (state.t - (this.#recent.at(-1)?.t ?? 0) < 1) return;
    this.#recent = [
      ...this.#recent.filter((old) => old.started === state.started && state.t - old.t < RATE_OVER_S),
      state,
    ];
    const [{ health }, [first]] = [state, this.#recent];
    /** @param {"reports" | "frames"} count @param {number} digits */
    const rate = (count, digits) =>
      first === state ? NOTHING : number((health[count] - first.health[count]) / (state.t - first.t), digits);
    byId("links").replaceChildren(...links(state));
    byId("rates").replaceChildren(
      figures([
        ["Positions a second", rate("reports", 1)],
        ["Frames a second", rate("frames", 0)],
        [
          "Sensor's clock offset",
          `${Math.round(1000 * health.clock_offset_s)} ± ${number(1000 * health.clock_margin_s)} ms`,
        ],
        ["Garbled", number(health.garbled)],
        ["Dropped", number(health.dropped)],
        ["Running since", time(state.started)],
      ]),
    );
    const reasons = Object.entries(health.withheld_s).toSorted((a, b) => b[1] - a[1]);
    const counts = [
      ["Stable samples", number(health.stable_samples)],
      ["Unstable samples", number(health.unstable_samples)],
      ["Withheld", duration(reasons.reduce((sum, [, seconds]) => sum + seconds, 0))],
    ];
    byId("labels").replaceChildren(
      figures(counts),
      ...reasons.map(([why, seconds]) => bar(why, seconds, reasons[0][1])),
    );
  }

  redraw() {}
}

/** @param {State} state */
function links({ health, alarms }) {
  const silent = alarms.filter(({ kind }) => ["controller", "sensor"].includes(kind));
  const notes = [...silent.map(({ message }) => ({ text: message, remedy: "" })), ...Object.values(health.links)];
  return notes.map(({ text, remedy }) => {
    const words = el(
      "div",
      "",
      el("p", "", ...prose(sentence(text))),
      el("p", "muted", ...prose(remedy ? sentence(remedy) : "")),
    );
    return el("div", remedy === null ? "link" : "link mild", el("span", "sign", remedy === null ? "✓" : "▲"), words);
  });
}

/** @param {string} why @param {number} seconds @param {number} most */
function bar(why, seconds, most) {
  const row = el(
    "div",
    "share",
    el("span", "", sentence(why).slice(0, -1)),
    el("span", "muted", seconds < 1 ? "under 1 s" : duration(seconds)),
  );
  row.style.setProperty("--share", `${(100 * seconds) / most}%`);
  return row;
}
