// Finds the segment under the pointer. A pass over a million segments is quicker than drawing them again.
import { Matrix4, Raycaster, Vector2 } from "three";

/**
 * @typedef {object} Click
 * @property {number} x pixels right of the picture's centre
 * @property {number} y pixels above it
 * @property {number} reach how many pixels it may miss by
 * @property {number} scale pixels a millimetre
 */

/**
 * The id of the nearest segment that `part` does not hide.
 * @param {Click} click
 * @param {import("three").OrthographicCamera} lens
 * @param {import("viewer/shapes").Path[]} paths
 * @param {import("three").Object3D | undefined} part
 * @param {number} lift how far the paths are drawn toward the eye, in mm
 */
export function pick(click, lens, paths, part, lift) {
  const { x, y, reach, scale } = click;
  const deepest = (surfaceDepth(click, lens, part) + lift) * scale;
  // Into pixels from the click, with depth away from the eye.
  const m = new Matrix4()
    .makeScale(scale, scale, -scale)
    .setPosition(-x, -y, 0)
    .multiply(lens.matrixWorldInverse).elements;
  /** @type {number | undefined} */
  let best;
  let bestScore = Infinity;
  for (const { ends, ids } of paths) {
    if (!ids) continue;
    /** @type {(at: number, axis: number) => number} */
    const project = (at, axis) =>
      m[axis] * ends[at] + m[axis + 4] * ends[at + 1] + m[axis + 8] * ends[at + 2] + m[axis + 12];
    for (let at = 0; at < ends.length; at += 6) {
      const ax = project(at, 0);
      const ay = project(at, 1);
      const dx = project(at + 3, 0) - ax;
      const dy = project(at + 3, 1) - ay;
      const along = Math.min(Math.max(-(ax * dx + ay * dy) / (dx * dx + dy * dy) || 0, 0), 1);
      const miss = Math.sqrt((ax + along * dx) ** 2 + (ay + along * dy) ** 2);
      if (miss > reach) continue;
      const depth = project(at, 2) * (1 - along) + project(at + 3, 2) * along;
      // The surface was found under the click, and may slope away toward the segment.
      if (depth > deepest + 3 * (miss + 1)) continue;
      // Of passes that lie over each other, the front one is seen.
      const score = Math.max(miss, 0.75) + depth * 1e-5;
      if (score < bestScore) [best, bestScore] = [ids[at / 6], score];
    }
  }
  return best;
}

/**
 * @param {Click} click
 * @param {import("three").OrthographicCamera} lens
 * @param {import("three").Object3D | undefined} part
 */
function surfaceDepth({ x, y, scale }, lens, part) {
  if (!part) return Infinity;
  const ray = new Raycaster();
  ray.setFromCamera(new Vector2(x / lens.right, y / lens.top).multiplyScalar(lens.zoom / scale), lens);
  return ray.intersectObject(part)[0]?.distance ?? Infinity;
}
