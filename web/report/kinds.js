// The kinds of finding. Any kind that is not listed is mild.

/** A finding's level is its index here. Each has a shape as well as a colour. */
export const LEVELS = [
  { name: "none", sign: "" },
  { name: "mild", sign: "▲" },
  { name: "severe", sign: "◆" },
];
export const MILD = 1;
export const SEVERE = 2;

/** The worst first. */
const KINDS = new Map([
  ["rapid-cut", { level: SEVERE, title: "Rapid through stock" }],
  ["shank", { level: SEVERE, title: "Shank touches" }],
  ["holder", { level: SEVERE, title: "Holder touches" }],
  ["spindle-off", { level: SEVERE, title: "Cut with the spindle off" }],
  ["force", { level: SEVERE, title: "Too much force" }],
  ["power", { level: SEVERE, title: "Too much power" }],
  ["chatter", { level: SEVERE, title: "Likely chatter" }],
]);

/** @param {string} kind */
export function describe(kind) {
  return KINDS.get(kind) ?? { level: MILD, title: kind.charAt(0).toUpperCase() + kind.slice(1).replaceAll("-", " ") };
}

/** Sorts kinds with the worst first. @param {string} kind */
export function rank(kind) {
  return KINDS.has(kind) ? [...KINDS.keys()].indexOf(kind) : KINDS.size;
}
