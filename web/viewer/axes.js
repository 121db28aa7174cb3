// The small X, Y and Z in the picture's corner.
import { Vector3 } from "three";

/**
 * @param {string} tag
 * @param {Record<string, string | number>} attributes
 */
function svg(tag, attributes) {
  const node = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, String(value));
  return node;
}

export class Axes {
  element = svg("svg", { class: "viewer-axes", viewBox: "-36 -36 72 72", "aria-hidden": "true" });

  /** @param {import("three").Camera} lens */
  draw(lens) {
    this.element.replaceChildren();
    ["X", "Y", "Z"].forEach((name, axis) => {
      const { x, y } = new Vector3().setComponent(axis, 1).transformDirection(lens.matrixWorldInverse);
      const length = Math.hypot(x, y);
      if (length < 0.2) return;
      const label = svg("text", { x: x * (20 + 9 / length), y: -y * (20 + 9 / length) });
      label.textContent = name;
      this.element.append(svg("line", { x2: 20 * x, y2: -20 * y }), label);
    });
  }
}
