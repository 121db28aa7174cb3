// The figures and charts of the present cut.
import { byId, setText } from "common/dom";
import { number } from "common/format";
import { Fetched } from "screen/api";
import { DiagramChart } from "screen/diagram";
import { SpectrumChart } from "screen/spectrum";
import { Trend } from "screen/trend";
import { figure, length, NOTHING, sentence } from "screen/words";

/** @typedef {import("screen/api").State} State */

/** A pocket changes its width and heading all the time, and a diagram takes a while to read. */
const DIAGRAM_HOLD_MS = 3000;
const SLOT = { ae_mm: Infinity, direction: "slot", feed_angle_deg: 0 };

export class Now {
  trend = new Trend(byId("trend"));
  #spectrum = new SpectrumChart(byId("spectrum"));
  #chart = new DiagramChart(byId("now-diagram"));
  /** @type {Fetched<import("screen/diagram").Diagram>} */
  #diagram = new Fetched(() => this.redraw());
  /** @type {Fetched<import("screen/lobes").Choice[]>} */
  #choices = new Fetched(() => this.redraw());
  /** @type {import("screen/api").Cut | null} */
  #lastCut = null;
  /** The last steady cut that had a verdict. @type {import("screen/api").Cut | undefined} */
  #judged;
  #drawnAt = { spectrum: 0, trend: 0, sampling: -Infinity, judged: -Infinity };
  #caption = "";
  #wanted = "";

  /** @param {State} state */
  show(state) {
    const { rpm, cut } = state;
    setText("rpm", rpm === null ? NOTHING : number(rpm));
    setText("depth", figure(cut?.ap_mm));
    setText("width", figure(cut?.ae_mm));
    setText("margin", cut?.limit_mm ? number(100 * (1 - cut.ap_mm / cut.limit_mm)).replace("-", "−") : NOTHING);
    this.#followCut(state);
    if (this.#isDue("sampling", 1000)) showSampling(state.sampling);
    if (this.#isDue("spectrum", 180)) {
      this.#spectrum.show(state.spectrum, state.alarms.find(({ chatter_hz }) => chatter_hz)?.chatter_hz ?? null, true);
      setText("spectrum-note", state.spectrum ? "" : "There is a spectrum while the spindle turns.");
    }
    if (this.#isDue("trend", 480)) this.trend.draw();
  }

  showSilence() {
    for (const id of ["rpm", "depth", "width", "margin"]) setText(id, NOTHING);
    for (const id of ["sampled", "sampling-remedy"]) setText(id, "");
    this.#chart.point(undefined);
  }

  redraw() {
    const { data, fault } = this.#diagram;
    this.#chart.show(data);
    setText("now-caption", data && this.#diagram.path === this.#wanted ? this.#caption : "");
    const note = data ? (data.low_mm.some(Boolean) ? "" : "The diagram grows as this tool cuts.") : fault;
    const isLacking = !data && this.#choices.data?.length === 0;
    setText("now-diagram-note", isLacking ? "A diagram needs a tool with its teeth. Add one under Part." : note);
  }

  /** @param {"spectrum" | "trend" | "sampling" | "judged"} name @param {number} everyMs */
  #isDue(name, everyMs) {
    if (performance.now() - this.#drawnAt[name] < everyMs) return false;
    this.#drawnAt[name] = performance.now();
    return true;
  }

  /** @param {State} state */
  #followCut(state) {
    this.#choices.update("diagrams", state, "job");
    const [{ cut }, before] = [state, this.#lastCut];
    const isSteady = cut && before && Math.abs(cut.ae_mm / before.ae_mm - 1) < 0.03;
    const isJudged = ["stable", "near-limit", "chatter"].includes(state.state);
    if (isSteady && isJudged && this.#isDue("judged", DIAGRAM_HOLD_MS)) this.#judged = cut;
    this.#lastCut = cut;
    const choice = this.#choices.data?.find(({ tool }) => tool === (state.tool ?? tool));
    if (!choice) {
      this.#chart.point(undefined);
      if (this.#diagram.data) this.#diagram.clear();
      return;
    }
    [this.#wanted, this.#caption] = diagramOf(choice, this.#judged ?? SLOT);
    this.#diagram.update(this.#wanted, state, "diagrams", 300);
    // On the diagram of another width, a cut could look safe that is not.
    const isOwn = this.#diagram.path === this.#wanted;
    this.#chart.point(
      isOwn && cut && state.rpm && diagramOf(choice, cut)[0] === this.#wanted ? [state.rpm, cut.ap_mm] : undefined,
    );
    setText("now-caption", isOwn ? this.#caption : "");
  }
}

/**
 * The route and the caption of a cut's diagram. The engagement is rounded, or each wobble would ask for another.
 * @param {import("screen/lobes").Choice} choice
 * @param {typeof SLOT} cut
 */
function diagramOf(choice, { ae_mm, direction, feed_angle_deg }) {
  const share = Math.min(1, 1.1 ** Math.round(Math.log(Math.max(ae_mm / choice.diameter_mm, 0.01)) / Math.log(1.1)));
  const way = direction === "conventional" && share < 1 ? direction : "climb";
  const [widthMm, angle] = [share * choice.diameter_mm, (15 * Math.round(feed_angle_deg / 15) + 360) % 180];
  return [
    `diagram?tool=${choice.tool}&ae_mm=${widthMm.toFixed(4)}&direction=${way}&feed_angle_deg=${angle}`,
    `T${choice.tool}, ${share < 1 ? `${length(widthMm)} ${way}` : "slot"}`,
  ];
}

/** @param {State["sampling"]} sampling */
function showSampling({ share, reason, remedy }) {
  const percent = share === null ? "" : `${number(100 * share)}\u00a0% of the recent cutting became samples.`;
  setText("sampled", percent || "No cutting to learn from yet.");
  setText("sampling-remedy", reason && remedy ? sentence(`${reason}: ${remedy.replaceAll("`", "")}`) : "");
}
