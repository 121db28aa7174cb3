// The large state, the instruction and the sound: all that must be noticed from afar.
import { byId, setText } from "common/dom";
import { ask } from "screen/api";
import { instruction, KINDS, remembered, sentence, time } from "screen/words";

/** @typedef {import("screen/api").Entry} Entry */

const BEEP_EVERY_MS = 700;
/** Faults of the monitor itself, by the topic of their note. */
const TROUBLES = { load: "Overloaded", store: "Not storing" };

export class Annunciator {
  /** The entry that the button acknowledges. @type {Entry | undefined} */
  #waiting;
  /** @type {AudioContext | undefined} */
  #audio;
  /** The state stands for a while after its alarm, and so does the instruction. @type {import("screen/api").Alarm | undefined} */
  #alarm;
  #beepedAt = 0;
  #sound = /** @type {HTMLInputElement} */ (byId("sound"));

  /** @param {(work: Promise<unknown>) => void} report tells the operator of a failure */
  constructor(report) {
    byId("acknowledge").addEventListener("click", () => report(ask(`alarms/${this.#waiting?.id}`, "POST", {})));
    this.#sound.checked = remembered("sound") === "on";
    this.#sound.addEventListener("change", () => {
      remembered("sound", this.#sound.checked ? "on" : "off");
      this.#wake();
      if (this.#sound.checked) this.#beep();
    });
    // A browser allows no sound before the first touch.
    for (const touch of ["click", "keydown"]) addEventListener(touch, () => this.#wake());
  }

  /** @param {import("screen/api").State} state @param {Entry[]} entries */
  show(state, entries) {
    const alarm = [...state.alarms, this.#alarm].find((it) => it?.kind === state.state);
    this.#alarm = alarm;
    const fault = state.state === "not-sure" ? state.alarms.find(({ message }) => message === state.reason) : undefined;
    const own = entries.filter(({ cause }) => cause === (alarm ?? fault)?.cause);
    const shelvedUntil = own.map((entry) => entry.t_shelved_until ?? 0).find((until) => until > state.t);
    const isSeen = own.some((entry) => entry.t_acknowledged && entry.t_raised > (alarm?.t_raised ?? Infinity) - 0.001);
    const why = [state.reason, state.remedy].map((text) => (text ? sentence(text) : ""));
    const [main, more] = alarm || fault ? instruction(/** @type {import("screen/api").Alarm} */ (alarm ?? fault)) : why;
    const look = shelvedUntil ? "shelved" : fault ? "fault" : state.state;
    this.#announce(state.state, look, main, shelvedUntil ? `Shelved until ${time(shelvedUntil)}.` : more);
    if (state.state === "chatter" && !shelvedUntil && !isSeen && this.#sound.checked) this.#beep();
    setText("sound-label", this.#sound.checked && this.#audio?.state !== "running" ? "Sound: tap to allow" : "Sound");
    const troubles = Object.entries(TROUBLES).filter(([topic]) => state.health.links[topic]?.remedy);
    setText("trouble", troubles.map(([, words]) => `▲ ${words}`).join(" "));

    const waiting = entries.filter((entry) => !entry.t_acknowledged && (entry.t_shelved_until ?? 0) < state.t);
    this.#waiting =
      waiting.find((entry) => own.includes(entry)) ?? waiting.find(({ kind }) => kind === "chatter") ?? waiting[0];
    setText("waiting-count", waiting.length ? String(waiting.length) : "");
    this.#remind(own);
  }

  /** @param {number | undefined} lastHeard */
  showSilence(lastHeard) {
    const since = lastHeard ? `The monitor was last heard at ${time(lastHeard)}.` : "The monitor does not answer.";
    this.#announce("stale", "stale", "Nothing here is up to date.", since);
    byId("reminder").className = "none";
  }

  /** @param {string} kind @param {string} look @param {string} main @param {string} more */
  #announce(kind, look, main, more) {
    const { title, sign } = KINDS[kind];
    if (document.body.dataset.look !== look) document.body.dataset.look = look;
    for (const [id, text] of Object.entries({
      word: title,
      sign,
      instruction: main,
      detail: more,
      pill: `${sign} ${title}`,
    })) {
      setText(id, text);
    }
  }

  /** An alarm stays in sight after its cut has ended. @param {Entry[]} shown */
  #remind(shown) {
    const entry = this.#waiting;
    byId("reminder").className = entry ? (entry.kind === "chatter" ? "severe" : "mild") : "none";
    if (!entry) return;
    const { title, sign } = KINDS[entry.kind] ?? KINDS["not-sure"];
    setText("reminder-sign", sign);
    setText("reminder-title", `${title} at ${time(entry.t_raised)}${entry.count > 1 ? `, ${entry.count} times` : ""}`);
    setText("reminder-text", shown.includes(entry) ? "" : instruction(entry)[0]);
  }

  #wake() {
    if (this.#sound.checked) this.#audio ??= new AudioContext();
    this.#audio?.resume();
  }

  #beep() {
    if (!this.#audio || performance.now() - this.#beepedAt < BEEP_EVERY_MS) return;
    this.#beepedAt = performance.now();
    const tone = new OscillatorNode(this.#audio, { type: "square", frequency: 880 });
    tone.connect(new GainNode(this.#audio, { gain: 0.2 })).connect(this.#audio.destination);
    tone.start();
    tone.stop(this.#audio.currentTime + 0.2);
  }
}
