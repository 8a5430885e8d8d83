import {
  AxesHelper,
  BufferAttribute,
  BufferGeometry,
  GridHelper,
  Group,
  PerspectiveCamera,
  Points,
  Scene,
  Sphere,
  Vector3,
  WebGLRenderer,
} from "three";
import { OrbitControls } from "three/addons/controls/OrbitControls.js";
import type { UpAxis } from "../../src/picture/upright.js";
import type { Frame } from "../protocol.js";
import { pointMaterial } from "./point-material.js";

const FIELD_OF_VIEW = 40;
const GRID_CELLS = 20;
const GRID_COLOUR = 0x262c36;
const ZOOM_KEYS: Record<string, number> = { "+": 0.8, "=": 0.8, "-": 1.25 };

/** The turn that stands a cloud upright in three.js, where y is up, and the side from which it is first seen. */
const POSES: Record<UpAxis, { turn: number; from: Vector3 }> = {
  z: { turn: -Math.PI / 2, from: new Vector3(-1, 0.9, 0.7) },
  y: { turn: 0, from: new Vector3(0.4, 0.3, 1) },
  "-y": { turn: Math.PI, from: new Vector3(0.15, 0.15, 1) },
};

/** The next length that is 1, 2 or 5 times a power of ten. */
function roundLength(least: number): number {
  const power = 10 ** Math.floor(Math.log10(least));
  return power * ([1, 2, 5].find((digit) => digit * power >= least) ?? 10);
}

/**
 * The 3D view. It draws only when something has changed. Camera and cloud stand at their true coordinates: three.js
 * subtracts the two in doubles, so the GPU sees only small numbers.
 */
export class Stage {
  readonly #renderer: WebGLRenderer;
  readonly #scene = new Scene();
  readonly #world = new Group();
  readonly #camera = new PerspectiveCamera(FIELD_OF_VIEW);
  readonly #points = new Points(new BufferGeometry(), pointMaterial());
  readonly #grid = new GridHelper(GRID_CELLS, GRID_CELLS, GRID_COLOUR, GRID_COLOUR);
  readonly #axes = new AxesHelper(0.5);
  readonly #controls: OrbitControls;
  readonly #extent = new Vector3();
  #isDue = false;

  constructor(canvas: HTMLCanvasElement) {
    this.#renderer = new WebGLRenderer({ canvas, alpha: true });
    this.#scene.add(this.#world.add(this.#points, this.#axes), this.#grid);
    this.#scene.visible = false;
    this.#points.frustumCulled = false;
    this.#grid.material.depthWrite = false;
    this.#grid.renderOrder = -1;
    this.#controls = new OrbitControls(this.#camera, canvas);
    this.#controls.zoomToCursor = true;
    this.#controls.keyRotateSpeed = 12;
    this.#controls.keyPanSpeed = 20;
    this.#controls.listenToKeyEvents(canvas);
    this.#controls.addEventListener("change", () => this.#redraw());
    canvas.addEventListener("webglcontextrestored", () => this.#redraw());
    canvas.addEventListener("keydown", ({ key, ctrlKey, metaKey }) => {
      if (!ZOOM_KEYS[key] || ctrlKey || metaKey) return;
      this.#camera.position.lerp(this.#controls.target, 1 - ZOOM_KEYS[key]);
      this.#controls.update();
    });
    new ResizeObserver(() => this.#redraw()).observe(canvas);
  }

  /** Replaces the cloud, or removes it. The camera stays. */
  show(frame?: Frame): void {
    this.#points.geometry.dispose();
    this.#points.geometry = new BufferGeometry();
    this.#scene.visible = frame !== undefined && frame.positions.length > 0;
    if (frame) {
      this.#points.geometry.setAttribute("position", new BufferAttribute(frame.positions, 3));
      this.#points.geometry.setAttribute("color", new BufferAttribute(frame.colours, 3, true));
      // Or three.js would go through all points for it.
      this.#points.geometry.boundingSphere = new Sphere();
      this.#points.position.set(...frame.centre);
      this.#extent.set(...frame.extent);
    }
    this.#redraw();
  }

  /** In CSS pixels. */
  setPointSize(size: number): void {
    this.#points.material.uniforms.size.value = size * devicePixelRatio;
    this.#redraw();
  }

  /** Brings the cloud into view, and returns the side of a square of the grid below it. */
  fit(up: UpAxis): number {
    this.#world.rotation.x = POSES[up].turn;
    const centre = this.#points.getWorldPosition(new Vector3());
    const radius = this.#extent.length() || 1;
    const cell = roundLength((1.5 * radius) / GRID_CELLS);
    const snap = (value: number): number => Math.round(value / cell) * cell;
    this.#grid.position.set(snap(centre.x), centre.y - this.#extent[up === "z" ? "z" : "y"], snap(centre.z));
    this.#grid.scale.setScalar(cell);
    this.#axes.scale.setScalar(radius / 5);

    const { clientWidth, clientHeight } = this.#renderer.domElement;
    const halfView = Math.tan((FIELD_OF_VIEW * Math.PI) / 360) * Math.min(1, clientWidth / clientHeight);
    this.#camera.position
      .copy(POSES[up].from)
      .setLength((1.1 * radius) / halfView)
      .add(centre);
    this.#controls.target.copy(centre);
    this.#controls.update();
    this.#redraw();
    return cell;
  }

  #redraw(): void {
    if (this.#isDue) return;
    this.#isDue = true;
    requestAnimationFrame(() => {
      this.#isDue = false;
      const canvas = this.#renderer.domElement;
      const [width, height] = [canvas.clientWidth, canvas.clientHeight].map((n) => Math.round(n * devicePixelRatio));
      if (width !== canvas.width || height !== canvas.height) this.#renderer.setSize(width, height, false);
      const distance = this.#controls.getDistance();
      const far = 100 * (distance + this.#extent.length());
      Object.assign(this.#camera, { aspect: width / height, near: distance / 100, far }).updateProjectionMatrix();
      this.#renderer.render(this.#scene, this.#camera);
    });
  }
}
