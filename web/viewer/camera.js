// The camera and its controls. It is orthographic, as in CAD, so depth is as exact on a sheet as on a small part.
import { Box3, OrbitControls, OrthographicCamera, Vector3 } from "three";

/** Where each view looks from. Straight down would leave the turn about Z undefined. */
const VIEWS = { fit: new Vector3(0.45, -1, 1.3), top: new Vector3(0, -1e-4, 1) };
/** The camera's distance in radii of the bounds: room for rapids far outside them. */
const DISTANCE = 50;

/** @typedef {keyof typeof VIEWS} View */

export class Camera {
  lens = new OrthographicCamera();
  bounds = new Box3(new Vector3(-1, -1, -1), new Vector3(1, 1, 1));
  #controls;

  /**
   * @param {HTMLCanvasElement} canvas
   * @param {() => void} onChange
   */
  constructor(canvas, onChange) {
    this.lens.up.set(0, 0, 1);
    this.#controls = new OrbitControls(this.lens, canvas);
    Object.assign(this.#controls, { zoomToCursor: true, minZoom: 0.02, maxZoom: 2000 });
    this.#controls.listenToKeyEvents(canvas);
    this.#controls.addEventListener("change", onChange);
  }

  get radius() {
    return Math.max(this.bounds.min.distanceTo(this.bounds.max) / 2, 0.5);
  }

  /** The unit vector from the scene to the eye. */
  get backward() {
    return this.lens.getWorldDirection(new Vector3()).negate();
  }

  /** The height of the picture, in mm. */
  get height() {
    return (2 * this.lens.top) / this.lens.zoom;
  }

  /** @param {number} aspect width over height */
  resize(aspect) {
    const top = this.radius / Math.min(aspect, 1);
    const far = 2 * DISTANCE * this.radius;
    Object.assign(this.lens, { top, bottom: -top, right: top * aspect, left: -top * aspect, near: 0, far });
    this.lens.updateProjectionMatrix();
  }

  /** @param {View} view */
  look(view) {
    this.resize(this.lens.right / this.lens.top);
    const centre = this.bounds.getCenter(this.#controls.target);
    this.lens.position.copy(VIEWS[view]).setLength(DISTANCE * this.radius);
    this.lens.position.add(centre);
    this.#controls.update();
    this.zoom(0.92 / this.#reach(this.bounds));
  }

  /** Pans, and zooms out, only if `box` is not all in the picture. @param {Box3} box */
  reveal(box) {
    if (this.#reach(box) <= 0.98) return;
    const shift = box.getCenter(new Vector3()).sub(this.#controls.target);
    this.#controls.target.add(shift);
    this.lens.position.add(shift);
    this.#controls.update();
    this.zoom(Math.min(1, 0.82 / this.#reach(box)));
  }

  /** @param {number} factor */
  zoom(factor) {
    const { minZoom, maxZoom } = this.#controls;
    this.lens.zoom = Math.min(Math.max(this.lens.zoom * factor, minZoom), maxZoom);
    this.lens.updateProjectionMatrix();
  }

  /** How far `box` reaches from the picture's centre, where 1 is the edge. @param {Box3} box */
  #reach(box) {
    this.lens.updateMatrixWorld();
    const { min, max } = box
      .clone()
      .applyMatrix4(this.lens.matrixWorldInverse)
      .applyMatrix4(this.lens.projectionMatrix);
    return Math.max(-min.x, -min.y, max.x, max.y);
  }
}
