// A workpiece, tool paths and a tool in 3D, in mm with Z up. It draws only after a change.
// Its own colours are the --viewer-* properties of theme.css.
import { AmbientLight, Box3, DirectionalLight, Scene, WebGLRenderer } from "three";
import { Axes } from "viewer/axes";
import { Camera } from "viewer/camera";
import { pick } from "viewer/picking";
import * as shapes from "viewer/shapes";

/** @typedef {ReturnType<typeof shapes.lines | typeof shapes.part | typeof shapes.floor | typeof shapes.mark>} Shape */

export class Viewer {
  /** Called with the id of a clicked segment. @type {(id: number) => void} */
  onPick = () => {};

  #renderer = new WebGLRenderer({ antialias: true, alpha: true });
  #canvas = this.#renderer.domElement;
  #camera = new Camera(this.#canvas, () => this.#invalidate());
  #scene = new Scene();
  #axes = new Axes();
  /** @type {Map<string, {shape: Shape, path?: shapes.Path}>} */
  #layers = new Map();
  /** @type {Set<string>} */
  #hidden = new Set();
  #lift = 0;
  #frame = 0;

  /** Fills `host`, which has the class "viewer". Throws without WebGL. @param {HTMLElement} host */
  constructor(host) {
    this.#canvas.tabIndex = 0;
    this.#canvas.ariaLabel = "3D view. Arrows pan, Shift and arrows turn, plus and minus zoom.";
    host.append(this.#canvas, this.#axes.element);

    // The lights turn with the eye, off to one side so that walls and floors differ in every view.
    const key = new DirectionalLight(0xffffff, 2.1);
    key.position.set(-0.45, 0.7, 0.8);
    this.#camera.lens.add(key, key.target);
    this.#scene.add(this.#camera.lens, new AmbientLight(0xffffff, 1.1));

    this.#resize(host);
    this.#listen();
    new ResizeObserver(() => this.#resize(host)).observe(host);
    matchMedia("(prefers-color-scheme: dark)").addEventListener("change", () => this.#invalidate());
  }

  /**
   * Sets the box that the views fit, and fits it. It comes before the paths, whose dashes it sizes.
   * @param {ArrayLike<number>} points the coordinates of points that span it
   * @param {number} resolution how far the part's mesh may stand above the true surface
   */
  setBounds(points, resolution = 0) {
    if (points.length) this.#camera.bounds.setFromArray(points);
    this.#lift = resolution + this.#camera.radius / 1000;
    this.#set("floor", shapes.floor(this.#camera.bounds));
    this.look("fit");
  }

  /**
   * @param {Float32Array} points
   * @param {Uint32Array} triangles
   */
  setPart(points, triangles) {
    this.#set("part", triangles.length ? shapes.part(points, triangles) : undefined);
  }

  /**
   * @param {string} name a layer of the caller's own: not part, tool, tip, floor or highlight
   * @param {shapes.Path} path
   */
  setPath(name, path) {
    this.#set(name, path.ends.length ? shapes.lines(path, this.#camera.radius / 60) : undefined, path);
  }

  /** Draws segments over everything else. @param {Float32Array} ends */
  highlight(ends) {
    const shape = ends.length ? shapes.lines({ ends, width: 4 }, 0) : undefined;
    if (shape) {
      Object.assign(shape.material, { depthTest: false, transparent: true });
      shape.renderOrder = 1;
    }
    this.#set("highlight", shape);
  }

  /**
   * @param {number[][]} outline radius and height from the tip up; empty if it is unknown
   * @param {ArrayLike<number>} tip empty for no tool
   */
  setTool(outline, tip) {
    const shape = outline.length ? shapes.tool(outline) : undefined;
    shape?.position.fromArray(tip);
    this.#set("tool", shape);
    this.#set("tip", tip.length ? shapes.mark(tip) : undefined);
  }

  /**
   * @param {string} name "part", or the name of a path
   * @param {boolean} shown
   */
  show(name, shown) {
    if (shown) this.#hidden.delete(name);
    else this.#hidden.add(name);
    this.#invalidate();
  }

  /** @param {import("viewer/camera").View} view */
  look(view) {
    this.#camera.look(view);
    this.#invalidate();
  }

  /** Brings points into the picture. @param {ArrayLike<number>} points */
  reveal(points) {
    if (points.length) this.#camera.reveal(new Box3().setFromArray(points));
    this.#invalidate();
  }

  /**
   * @param {string} name
   * @param {Shape | undefined} shape
   * @param {shapes.Path} [path]
   */
  #set(name, shape, path) {
    const old = this.#layers.get(name)?.shape;
    this.#layers.delete(name);
    old?.removeFromParent().geometry.dispose();
    // Only after the next frame, or the shader that the new shape shares with it would be compiled again.
    if (old) requestAnimationFrame(() => setTimeout(() => old.material.dispose()));
    if (shape) {
      this.#layers.set(name, { shape, path });
      this.#scene.add(shape);
    }
    this.#invalidate();
  }

  #listen() {
    let down = { x: 0, y: 0 };
    this.#canvas.addEventListener("pointerdown", ({ x, y }) => {
      down = { x, y };
    });
    this.#canvas.addEventListener("pointerup", (event) => {
      if (event.button === 0 && Math.hypot(event.x - down.x, event.y - down.y) < 5) this.#click(event);
    });
    this.#canvas.addEventListener("keydown", ({ key, ctrlKey, metaKey }) => {
      if (ctrlKey || metaKey || !["+", "=", "-"].includes(key)) return;
      this.#camera.zoom(key === "-" ? 0.8 : 1.25);
      this.#invalidate();
    });
    this.#canvas.addEventListener("webglcontextrestored", () => this.#invalidate());
  }

  /** @param {PointerEvent} event */
  #click(event) {
    const { left, top, width, height } = this.#canvas.getBoundingClientRect();
    const click = {
      x: event.x - left - width / 2,
      y: top + height / 2 - event.y,
      reach: event.pointerType === "touch" ? 18 : 8,
      scale: height / this.#camera.height,
    };
    const paths = [...this.#layers].flatMap(([name, { path }]) => (path && !this.#hidden.has(name) ? [path] : []));
    const part = this.#hidden.has("part") ? undefined : this.#layers.get("part")?.shape;
    const id = pick(click, this.#camera.lens, paths, part, this.#lift);
    if (id !== undefined) this.onPick(id);
  }

  /** @param {HTMLElement} host */
  #resize({ clientWidth, clientHeight }) {
    if (!clientWidth || !clientHeight) return;
    this.#renderer.setDrawingBufferSize(clientWidth, clientHeight, Math.min(devicePixelRatio, 2));
    this.#camera.resize(clientWidth / clientHeight);
    this.#invalidate();
  }

  #invalidate() {
    this.#frame ||= requestAnimationFrame(() => this.#draw());
  }

  #draw() {
    this.#frame = 0;
    const style = getComputedStyle(this.#canvas);
    // Paths lie exactly on cut floors. A shift toward the eye clears them without moving them in the picture.
    const lift = this.#camera.backward.multiplyScalar(this.#lift);
    for (const [name, { shape, path }] of this.#layers) {
      shape.visible = !this.#hidden.has(name);
      if (path) shape.position.copy(lift);
      else shape.material.color.set(style.getPropertyValue(`--viewer-${name}`));
    }
    this.#renderer.render(this.#scene, this.#camera.lens);
    this.#axes.draw(this.#camera.lens);
  }
}
