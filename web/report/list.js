// A list of any length, numbered from 1, with only the rows in sight in the page.
import { el } from "common/dom";

export const ROW_PX = 22;
/** Browsers cap an element's height, so a longer list scrolls more than a pixel for each pixel of its bar. */
const TALLEST_PX = 6_000_000;

export class List {
  /** @type {(row: number) => void} */
  onPick = () => {};
  /** Called with the share of the list above the rows in sight, and their own. @type {(above: number, shown: number) => void} */
  onScroll = () => {};

  #host;
  #count;
  #build;
  #rows = el("div", "rows");
  #picked = 0;
  /** Rows above the top edge. Kept here because a scaled bar would round it. */
  #above = 0;
  #scrollTop = 0;

  /**
   * @param {HTMLElement} host
   * @param {number} count
   * @param {(row: number) => HTMLElement} build
   */
  constructor(host, count, build) {
    this.#host = host;
    this.#count = count;
    this.#build = build;
    const track = el("div", "track", this.#rows);
    track.style.height = `${Math.min(count * ROW_PX, TALLEST_PX)}px`;
    host.style.setProperty("--row", `${ROW_PX}px`);
    host.style.setProperty("--digits", String(String(count).length));
    host.append(track);

    host.addEventListener("scroll", () => this.#follow());
    host.addEventListener("keydown", (event) => this.#press(event));
    host.addEventListener("click", ({ target }) => {
      const row = /** @type {Element} */ (target).closest("[role=option]");
      if (row) this.onPick(Number(row.ariaPosInSet));
    });
    new ResizeObserver(() => this.#scrollTo(this.#above)).observe(host);
  }

  /** Marks a row and brings it into sight. @param {number} row */
  pick(row) {
    this.#picked = row;
    const nearest = Math.min(Math.max(this.#above, row - this.#page), row - 1);
    // A step just past the edge scrolls a row; a jump shows what is around the row too.
    this.#scrollTo(Math.abs(nearest - this.#above) <= 2 ? nearest : Math.round(row - this.#page / 2));
  }

  draw() {
    const first = Math.floor(this.#above) + 1;
    const last = Math.min(Math.ceil(this.#above + this.#page), this.#count);
    const rows = [];
    for (let row = first; row <= last; row++) {
      const aria = { role: "option", ariaPosInSet: row, ariaSetSize: this.#count, ariaSelected: row === this.#picked };
      rows.push(Object.assign(this.#build(row), { id: `line-${row}`, ...aria }));
    }
    this.#rows.replaceChildren(...rows);
    this.#rows.style.height = `${Math.min(this.#page, this.#count) * ROW_PX}px`;
    this.#rows.style.setProperty("--shift", `${-Math.round((this.#above % 1) * ROW_PX)}px`);
    this.#host.setAttribute(
      "aria-activedescendant",
      first <= this.#picked && this.#picked <= last ? `line-${this.#picked}` : "",
    );
    this.onScroll(this.#above / this.#count, Math.min(this.#page / this.#count, 1));
  }

  get #page() {
    return this.#host.clientHeight / ROW_PX;
  }

  get #mostAbove() {
    return Math.max(this.#count - this.#page, 0);
  }

  get #travel() {
    return Math.max(this.#host.scrollHeight - this.#host.clientHeight, 1);
  }

  /** @param {number} above */
  #scrollTo(above) {
    this.#above = Math.min(Math.max(above, 0), this.#mostAbove);
    this.#host.scrollTop = (this.#above / (this.#mostAbove || 1)) * this.#travel;
    this.#scrollTop = this.#host.scrollTop;
    this.draw();
  }

  #follow() {
    if (this.#host.scrollTop === this.#scrollTop) return;
    this.#scrollTop = this.#host.scrollTop;
    this.#above = Math.min(Math.max(this.#scrollTop / this.#travel, 0), 1) * this.#mostAbove;
    this.draw();
  }

  /** @param {KeyboardEvent} event */
  #press(event) {
    const page = Math.floor(this.#page) - 1;
    const step = { ArrowDown: 1, ArrowUp: -1, PageDown: page, PageUp: -page, End: Infinity, Home: -Infinity }[
      event.key
    ];
    if (step === undefined) return;
    event.preventDefault();
    this.onPick(this.#picked + step);
  }
}
