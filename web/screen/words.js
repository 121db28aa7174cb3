// States, lengths and advice as the operator reads them.
import { known, number } from "common/format";

/** Each has a sign of its own, so that no meaning rests on colour. @type {Record<string, {title: string, sign: string}>} */
export const KINDS = {
  "spindle-off": { title: "Spindle off", sign: "■" },
  air: { title: "In air", sign: "○" },
  stable: { title: "Stable", sign: "✓" },
  "near-limit": { title: "Near limit", sign: "▲" },
  chatter: { title: "Chatter", sign: "◆" },
  "not-sure": { title: "Not sure", sign: "?" },
  stale: { title: "No link", sign: "✕" },
  sensor: { title: "Sensor", sign: "▲" },
  controller: { title: "Controller", sign: "▲" },
  mismatch: { title: "Mismatch", sign: "▲" },
};

export const NOTHING = "–";

/** A choice that this browser keeps. @param {string} name @param {string} [value] */
export function remembered(name, value) {
  try {
    if (value !== undefined) localStorage.setItem(name, value);
    return localStorage.getItem(name);
  } catch {
    return null;
  }
}

export const unit = { name: "mm", mm: 1, digits: 2 };

/** @param {string | null} name */
export function setUnit(name) {
  Object.assign(unit, name === "in" ? { name, mm: 25.4, digits: 3 } : { name: "mm", mm: 1, digits: 2 });
}

/** @param {import("common/format").Amount} mm */
export const figure = (mm) => (known(mm) ? number(mm / unit.mm, unit.digits) : NOTHING);

/** @param {import("common/format").Amount} mm */
export const length = (mm) => `${figure(mm)} ${unit.name}`;

/** @param {number[]} tip */
export const place = (tip) => `${tip.map((mm, axis) => `${"XYZ"[axis]}\u00a0${figure(mm)}`).join("  ")} ${unit.name}`;

/** @param {string} text */
export const sentence = (text) => `${text.charAt(0).toUpperCase()}${text.slice(1)}${text.endsWith(".") ? "" : "."}`;

/** With its date, unless that is today. @param {number} unixS */
export function time(unixS) {
  const date = new Date(1000 * unixS);
  const isToday = date.toDateString() === new Date().toDateString();
  return date.toLocaleString([], isToday ? { timeStyle: "medium" } : { dateStyle: "medium", timeStyle: "short" });
}

/** The one thing to do, and what goes with it. @param {import("screen/api").Alarm} alarm */
export function instruction({ rpm, advice_rpm, advice_ap_mm, chatter_hz, message }) {
  const [cause, ...remedy] = message.split(/(?<=\.) /);
  if (!advice_rpm || !rpm) return chatter_hz ? [remedy.join(" "), cause] : [cause, remedy.join(" ")];
  const speed = `${number(advice_rpm)} rpm (${Math.round((100 * advice_rpm) / rpm)}\u00a0%)`;
  if (advice_ap_mm) return [`Cut ${length(advice_ap_mm)} deep, at ${speed}`, `${cause} No speed suits this depth.`];
  return [`Set the spindle to ${speed}`, `${cause} Change the feed in proportion.`];
}
