// Builds the objects of the scene.
import {
  BufferAttribute,
  BufferGeometry,
  GridHelper,
  LatheGeometry,
  LineBasicMaterial,
  LineDashedMaterial,
  LineMaterial,
  LineSegments,
  LineSegments2,
  LineSegmentsGeometry,
  Mesh,
  MeshLambertMaterial,
  Points,
  PointsMaterial,
  Vector2,
  Vector3,
} from "three";

/** A wide line costs six triangles a segment, and so many would only hide each other. */
const MOST_WIDE_SEGMENTS = 10_000;

/** sRGB bytes as the linear light that three.js expects of vertex colours. */
const LINEAR = Float32Array.from({ length: 256 }, (_, byte) =>
  byte < 11 ? byte / 3294.6 : ((byte / 255 + 0.055) / 1.055) ** 2.4,
);

/**
 * @typedef {object} Path
 * @property {Float32Array} ends six coordinates a segment
 * @property {Uint32Array} [colours] one for each segment, as 0xRRGGBB
 * @property {Uint32Array} [ids] what a click on each segment reports; without them the path takes no clicks
 * @property {number} [width] in pixels
 * @property {boolean} [dashed]
 */

/**
 * @param {Path} path
 * @param {number} dash its length in mm
 */
export function lines({ ends, colours, width = 1, dashed = false }, dash) {
  const style = { vertexColors: Boolean(colours), ...(dashed && { dashSize: dash, gapSize: dash * 0.7 }) };
  let object;
  if (width > 1 && ends.length <= 6 * MOST_WIDE_SEGMENTS) {
    const geometry = new LineSegmentsGeometry().setPositions(ends);
    if (colours) geometry.setColors(vertexColours(colours));
    object = new LineSegments2(geometry, new LineMaterial({ ...style, dashed, linewidth: width }));
  } else {
    const geometry = new BufferGeometry().setAttribute("position", new BufferAttribute(ends, 3));
    if (colours) geometry.setAttribute("color", new BufferAttribute(vertexColours(colours), 3));
    object = new LineSegments(geometry, dashed ? new LineDashedMaterial(style) : new LineBasicMaterial(style));
  }
  if (dashed) object.computeLineDistances();
  return object;
}

/** @param {Uint32Array} colours */
function vertexColours(colours) {
  const channels = new Float32Array(6 * colours.length);
  for (let i = 0; i < channels.length; i++) {
    channels[i] = LINEAR[(colours[Math.floor(i / 6)] >> (16 - 8 * (i % 3))) & 255];
  }
  return channels;
}

/**
 * @param {Float32Array} points
 * @param {Uint32Array} triangles
 */
export function part(points, triangles) {
  const geometry = new BufferGeometry().setAttribute("position", new BufferAttribute(points, 3));
  geometry.setIndex(new BufferAttribute(triangles, 1));
  // The offset keeps a sloping floor behind the whole width of a line that lies on it.
  const style = { flatShading: true, polygonOffset: true, polygonOffsetFactor: 1.5, polygonOffsetUnits: 1 };
  return new Mesh(geometry, new MeshLambertMaterial(style));
}

/** A ghost that shows through the part. @param {number[][]} outline radius and height, from the tip up */
export function tool(outline) {
  const profile = outline.map(([radius, height]) => new Vector2(radius, height));
  profile.push(new Vector2(0, outline[outline.length - 1][1]));
  const style = { transparent: true, opacity: 0.4, depthTest: false };
  return new Mesh(new LatheGeometry(profile, 48).rotateX(Math.PI / 2), new MeshLambertMaterial(style));
}

/** A mark of constant size, since a move or a tool may be smaller than a pixel. @param {ArrayLike<number>} place */
export function mark(place) {
  const geometry = new BufferGeometry().setFromPoints([new Vector3().fromArray(place)]);
  const style = { size: 9, sizeAttenuation: false, transparent: true, depthTest: false };
  return Object.assign(new Points(geometry, new PointsMaterial(style)), { renderOrder: 1 });
}

/** A grid under `bounds`, with lines at round coordinates. @param {import("three").Box3} bounds */
export function floor(bounds) {
  const size = bounds.getSize(new Vector3());
  const span = Math.max(size.x, size.y, 1);
  const pitch = 10 ** Math.round(Math.log10(span / 12));
  const cells = 2 * Math.ceil((0.65 * span) / pitch);
  const grid = new GridHelper(cells * pitch, cells).rotateX(Math.PI / 2);
  bounds.getCenter(grid.position).divideScalar(pitch).round().multiplyScalar(pitch);
  grid.position.z = bounds.min.z - span / 500;
  grid.material.vertexColors = false;
  return grid;
}
