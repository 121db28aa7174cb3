// The history of alarms, and what the operator can do about each.
import { byId, el, figures, setText } from "common/dom";
import { counted, duration, number } from "common/format";
import { ask, Fetched } from "screen/api";
import { SpectrumChart } from "screen/spectrum";
import { instruction, KINDS, NOTHING, place, sentence, time } from "screen/words";

/** @typedef {import("screen/api").Entry} Entry */

export class Alarms {
  /** @type {Fetched<Entry[]>} */
  entries = new Fetched(() => this.redraw());
  #chart = new SpectrumChart(byId("alarm-spectrum"));
  /** @type {Fetched<import("screen/api").Spectrum | null>} */
  #spectrum = new Fetched(() => this.#drawSpectrum());
  /** An entry keeps its first time while repeats fold into it. */
  #pickedKey = "";
  /** @type {import("screen/api").State | undefined} */
  #state;
  #statuses = "";

  /** @param {import("screen/main").Desk} desk */
  constructor({ report, confirm }) {
    /** @param {Entry | undefined} entry @param {object} verdict */
    const review = (entry, verdict) => {
      if (!entry) return;
      this.#pickedKey = keyOf(entry);
      report(ask(`alarms/${entry.id}`, "POST", verdict));
    };
    byId("acknowledge-entry").addEventListener("click", () => review(this.#picked, {}));
    byId("shelve").addEventListener("click", () => {
      const minutes = Number(/** @type {HTMLSelectElement} */ (byId("shelf-time")).value);
      review(this.#picked, { shelve_minutes: this.#picked && this.#isShelved(this.#picked) ? 0 : minutes });
    });
    byId("mark-false").addEventListener("click", async () => {
      const entry = this.#picked;
      const question = `Are you sure that there was no chatter? The diagram then leaves out ${counted(entry?.samples ?? 0, "sample")}.`;
      if (!entry?.samples || entry.is_false || (await confirm(question, "It was false")))
        review(entry, { is_false: !entry?.is_false });
    });
  }

  get #picked() {
    return this.entries.data?.find((entry) => keyOf(entry) === this.#pickedKey) ?? this.entries.data?.[0];
  }

  /** @param {import("screen/api").State} state */
  show(state) {
    this.#state = state;
    if (String(this.entries.data?.map((entry) => this.#status(entry))) !== this.#statuses) this.redraw();
    if (this.#picked) this.#spectrum.update(`alarms/${this.#picked.id}/spectrum`, state, "job");
  }

  redraw() {
    const [entries, hadFocus] = [this.entries.data ?? [], byId("entries").contains(document.activeElement)];
    this.#statuses = byId("alarms").hidden ? "" : String(this.entries.data?.map((entry) => this.#status(entry)));
    if (byId("alarms").hidden) return;
    byId("entries").replaceChildren(...entries.map((entry) => this.#row(entry)));
    setText(
      "entries-note",
      this.entries.fault ? sentence(this.entries.fault) : entries.length ? "" : "There has been no alarm.",
    );
    if (hadFocus) /** @type {HTMLElement | null} */ (byId("entries").querySelector("[aria-current=true]"))?.focus();
    byId("entry").hidden = !this.#picked;
    if (this.#picked) this.#detail(this.#picked);
  }

  /** @param {Entry} entry */
  #isShelved(entry) {
    return (entry.t_shelved_until ?? 0) > (this.#state?.t ?? 0);
  }

  /** @param {Entry} entry */
  #status(entry) {
    const isActive = this.#state?.alarms.some(
      (alarm) => alarm.cause === entry.cause && alarm.t_raised < entry.t_raised + 0.001,
    );
    const seen = entry.is_false
      ? "False"
      : this.#isShelved(entry)
        ? "Shelved"
        : entry.t_acknowledged
          ? "Acknowledged"
          : "New";
    return isActive ? `${seen}, active` : seen;
  }

  /** @param {Entry} entry */
  #row(entry) {
    const [{ title, sign }, status] = [KINDS[entry.kind] ?? KINDS["not-sure"], this.#status(entry)];
    const level = status.startsWith("New") ? (entry.kind === "chatter" ? "severe" : "mild") : "";
    const cut =
      entry.chatter_hz || entry.kind === "near-limit"
        ? `${entry.tool ? `T${entry.tool} at ` : ""}${number(entry.rpm)} rpm`
        : "";
    const row = el(
      "button",
      `entry ${level}`,
      el("span", "sign", sign),
      el("strong", "", entry.count > 1 ? `${title} × ${entry.count}` : title),
      el("span", "status", status),
      el("span", "muted", [time(entry.t_raised), cut].filter(Boolean).join(" · ")),
    );
    row.ariaCurrent = String(entry === this.#picked);
    row.addEventListener("click", () => {
      this.#pickedKey = keyOf(entry);
      this.redraw();
      byId("entry").scrollIntoView({ block: "nearest" });
    });
    return row;
  }

  /** @param {Entry} entry */
  #detail(entry) {
    const isShelved = this.#isShelved(entry);
    setText("entry-title", `${KINDS[entry.kind]?.title ?? entry.kind} at ${time(entry.t_raised)}`);
    setText("entry-message", instruction(entry).filter(Boolean).map(sentence).join(" "));
    const facts = [
      ["Place", entry.tip ? place(entry.tip) : NOTHING],
      ["Program line", String(entry.line ?? NOTHING)],
      ["Lasted", entry.t_cleared ? duration(entry.t_cleared - entry.t_raised) : NOTHING],
      entry.count > 1 ? ["First of these", time(entry.t_first)] : [],
      entry.samples ? ["Samples", `${entry.samples}, ${entry.is_false ? "left out of the diagram" : "unstable"}`] : [],
      isShelved ? ["Shelved until", time(entry.t_shelved_until ?? 0)] : [],
    ];
    byId("entry-facts").replaceChildren(figures(facts.filter((fact) => fact.length)));
    byId("acknowledge-entry").ariaDisabled = String(Boolean(entry.t_acknowledged));
    setText("acknowledge-entry", entry.t_acknowledged ? "✓ Acknowledged" : "Acknowledge");
    setText("shelve", isShelved ? "Unshelve" : "Shelve for");
    byId("shelf-time").hidden = isShelved;
    setText("mark-false", entry.is_false ? "It was real after all" : "Mark as false");
  }

  #drawSpectrum() {
    byId("entry-spectrum").hidden = !this.#spectrum.data;
    this.#chart.show(this.#spectrum.data ?? null, this.#picked?.chatter_hz ?? null);
  }
}

/** @param {Entry} entry */
const keyOf = (entry) => `${entry.cause} ${entry.t_first}`;
