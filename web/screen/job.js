// The form for the job's stock, tools and program.
import { byId, el, setText } from "common/dom";
import { ask, Fetched } from "screen/api";
import { sentence, unit } from "screen/words";

/** @typedef {Record<string, number | string | null>} Tool */
/** @typedef {{stock: number[][] | null, material: string, new_part: string, tools: Tool[]}} Job */

/**
 * @typedef {object} Reply
 * @property {Job} job
 * @property {string | null} program
 * @property {string | null} mesh
 * @property {string[]} materials
 * @property {Record<string, number[][]>} outlines
 */

const TOOL_FIELDS = [
  { key: "number", label: "Number", kind: "count" },
  { key: "diameter", label: "Diameter", kind: "length" },
  { key: "teeth", label: "Teeth", kind: "count" },
  { key: "corner_radius", label: "Corner radius", kind: "length" },
  { key: "flute_length", label: "Flute length", kind: "length" },
  { key: "stickout", label: "Stickout", kind: "length" },
  { key: "name", label: "Name", kind: "text" },
];

/** @param {string} id */
const select = (id) => /** @type {HTMLSelectElement} */ (byId(id));

/** A field that gives back exactly what it was given, until it is typed into. */
class Field {
  input = el("input");

  /** @param {string} label @param {string} kind @param {number | string | null | undefined} value */
  constructor(label, kind, value) {
    this.label = label;
    this.kind = kind;
    this.given = value ?? null;
    this.mm = unit.mm;
    const shown = kind === "length" && typeof value === "number" ? Number((value / unit.mm).toFixed(4)) : value;
    Object.assign(this.input, { type: "text", defaultValue: shown ?? "", ariaLabel: label, autocomplete: "off" });
    if (kind === "count") this.input.inputMode = "numeric";
  }

  read() {
    const text = this.input.value.trim();
    if (this.input.value === this.input.defaultValue) return this.given;
    if (!text || this.kind === "text") return text || null;
    const [top, bottom = 1, ...rest] = text.replace(",", ".").replace("−", "-").split("/").map(Number);
    const value = rest.length ? Number.NaN : top / bottom;
    if (this.kind === "length" && Number.isFinite(value)) return value * this.mm;
    if (Number.isInteger(value) && value >= 0) return value;
    this.input.focus();
    throw new Error(`${this.label} must be a ${this.kind === "count" ? "whole " : ""}number`);
  }
}

export class JobForm {
  /** @type {Fetched<Reply>} */
  #reply = new Fetched(() => this.#fill());
  /** @type {Field[][]} */
  #corners = [];
  /** @type {Set<Field[]>} */
  #tools = new Set();
  #isEdited = false;

  constructor() {
    const form = byId("job");
    form.addEventListener("input", ({ target }) => target !== byId("program") && this.#edit());
    form.addEventListener("submit", (event) => {
      event.preventDefault();
      this.#send(async () => {
        await ask("job", "PUT", this.#read());
        this.#isEdited = false;
      });
    });
    byId("add-tool").addEventListener("click", () => {
      const numbers = [...this.#tools].map(([number]) => Number(number.input.value) || 0);
      this.#addTool({ number: Math.max(0, ...numbers) + 1 })[1].input.focus();
      this.#edit();
    });
    byId("discard").addEventListener("click", () => this.redraw());
    const chooser = /** @type {HTMLInputElement} */ (byId("program"));
    chooser.addEventListener("change", () => {
      const [file] = chooser.files ?? [];
      if (file) this.#send(() => ask(`job/program?name=${encodeURIComponent(file.name)}`, "PUT", file));
      chooser.value = "";
    });
    byId("clear-program").addEventListener("click", () => this.#send(() => ask("job/program", "DELETE")));
  }

  /** @param {import("screen/api").State} state */
  show(state) {
    this.#reply.update("job", state, "job");
  }

  /** @param {number | null} tool */
  outline(tool) {
    return this.#reply.data?.outlines[String(tool)];
  }

  redraw() {
    this.#isEdited = false;
    this.#say("");
    this.#fill();
  }

  #edit() {
    this.#isEdited = true;
    this.#say("Not saved yet.");
  }

  /** @param {string} text */
  #say(text, isFault = false) {
    setText("job-note", text);
    byId("job-note").className = isFault ? "refused" : "muted";
  }

  /** @param {() => Promise<unknown>} work */
  async #send(work) {
    this.#say("Saving…");
    try {
      await work();
      this.#say(this.#isEdited ? "The program is saved, but not the rest." : "Saved.");
    } catch (error) {
      this.#say(`▲ Not saved. ${sentence(/** @type {Error} */ (error).message.replaceAll("`", ""))}`, true);
    }
  }

  #fill() {
    if (!this.#reply.data) return;
    const { job, program, mesh, materials } = this.#reply.data;
    setText("program-name", program ?? "None");
    byId("clear-program").hidden = !program;
    if (this.#isEdited) return;
    const corner = /** @param {string} name @param {number} index */ (name, index) =>
      [..."XYZ"].map((axis, at) => new Field(`${axis} ${name}`, "length", job.stock?.[index][at]));
    this.#corners = ["from", "to"].map(corner);
    const rows = this.#corners.flatMap((fields, index) => [
      el("span", "muted", index ? "To" : "From"),
      ...fields.map(({ input }) => input),
    ]);
    const heads = ["", ..."XYZ"].map((axis) => el("span", "muted", axis));
    byId("corners").replaceChildren(...(mesh ? [el("span", "whole", `The mesh ${mesh}`)] : [...heads, ...rows]));
    select("material").replaceChildren(
      ...materials.map((name) => new Option(name, name, false, name === job.material)),
    );
    select("renewal").value = job.new_part;
    this.#tools.clear();
    byId("tools").replaceChildren();
    for (const tool of job.tools) this.#addTool(tool);
  }

  /** @param {Tool} tool */
  #addTool(tool) {
    const fields = TOOL_FIELDS.map(({ key, label, kind }) => new Field(label, kind, tool[key]));
    const remove = Object.assign(el("button", "plain", "Remove"), { type: "button" });
    const card = el("div", "tool", ...fields.map(({ label, kind, input }) => el("label", kind, label, input)), remove);
    remove.addEventListener("click", () => {
      this.#tools.delete(fields);
      card.remove();
      byId("add-tool").focus();
      this.#edit();
    });
    this.#tools.add(fields);
    byId("tools").append(card);
    return fields;
  }

  #read() {
    const stock = this.#corners.map((fields) => fields.map((field) => field.read()));
    const missing = stock.flat().filter((mm) => mm === null).length;
    if (missing % 6) throw new Error("the stock needs all six lengths");
    /** @type {Tool[]} */
    const tools = [...this.#tools].map((fields) => ({
      ...Object.fromEntries(fields.map((field, at) => [TOOL_FIELDS[at].key, field.read()])),
      was: fields[0].given,
    }));
    if (tools.some((tool) => tool.number === null || tool.diameter === null))
      throw new Error("each tool needs a number and a diameter");
    return {
      stock: missing ? null : stock,
      material: select("material").value,
      new_part: select("renewal").value,
      tools,
    };
  }
}
