// Small helpers for the page. Strings become text nodes, never markup.

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {string} className
 * @param {(Node | string)[]} children
 */
export function el(tag, className = "", ...children) {
  const node = document.createElement(tag);
  if (className) node.className = className;
  node.append(...children);
  return node;
}

/** @param {string} id */
export function byId(id) {
  const node = document.getElementById(id);
  if (!node) throw new Error(`the page has no #${id}`);
  return node;
}

/** Named figures. @param {string[][]} pairs */
export function figures(pairs) {
  return el("dl", "figures", ...pairs.map(([name, value]) => el("div", "", el("dt", "", name), el("dd", "", value))));
}

/** The value of a custom property of the theme. @param {string} name */
export function themed(name) {
  return getComputedStyle(document.documentElement).getPropertyValue(name);
}

/** A message with its `keys` set as code, and no break after a minus sign. @param {string} text */
export function prose(text) {
  return text.split(/(`[^`]+`|\b[A-Z]-[\d.]+|--[a-z]+)/).map((piece, i) => {
    if (i % 2 === 0) return piece;
    return piece.startsWith("`") ? el("code", "", piece.slice(1, -1)) : el("span", "unbroken", piece);
  });
}

/** Leaves the page alone where nothing has changed. @param {string} id @param {string} text */
export function setText(id, text) {
  const node = byId(id);
  if (node.textContent !== text) node.textContent = text;
}
