// The canvas and its camera. It draws only when something has changed or is moving.

import {Guides} from "./guides.js";
import {AT_REST, Solids} from "./solids.js";
import * as THREE from "./three/three.min.js";

// From where each view looks. Straight down, the controls could not tell which way is up.
const VIEWS = {space: [-0.62, -1, 0.5], front: [0, -1, 0], side: [1, 0, 0], plan: [0, -1e-4, 1]};
const PLANE_VIEW = [-0.2, -1, 0.12];
const CYCLE = 1800; // ms of one swing, whatever the period
const CALM = matchMedia("(prefers-reduced-motion: reduce)");

export class Viewer {
  solids = null;
  #scene = null;
  #view = "space";
  #poses = {}; // of the views that are not in use
  #fitted = true; // the user has not moved the view, so it follows the size of the canvas
  #moving = false;
  #asked = false;

  constructor(stage, labels, onPick) {
    this.renderer = new THREE.WebGLRenderer({antialias: true, alpha: true});
    this.renderer.setPixelRatio(Math.min(devicePixelRatio, 2));
    this.canvas = this.renderer.domElement;
    stage.prepend(this.canvas);
    this.camera = new THREE.OrthographicCamera();
    this.camera.up.set(0, 0, 1);
    const lamp = new THREE.DirectionalLight("white", 1.75);
    lamp.position.set(0.45, 0.7, 1);
    this.camera.add(lamp, lamp.target);
    this.guides = new Guides(labels);
    this.world = new THREE.Scene().add(this.camera, this.guides, new THREE.AmbientLight("white", 1.7));
    this.controls = Object.assign(new THREE.OrbitControls(this.camera, this.canvas), {zoomToCursor: true});
    this.controls.addEventListener("change", () => this.redraw());
    const atRest = () => {
      this.camera.layers.enable(AT_REST);
      this.redraw();
    };
    this.controls.addEventListener("start", () => this.camera.layers.disable(AT_REST));
    this.controls.addEventListener("end", atRest);
    atRest();
    this.canvas.addEventListener("wheel", () => (this.#fitted = false), {passive: true});
    this.canvas.addEventListener("pointermove", ({buttons}) => (this.#fitted &&= !buttons));
    this.canvas.addEventListener("webglcontextrestored", () => this.redraw());
    new ResizeObserver(() => this.#resize()).observe(stage);
    this.#resize();
    let down = null;
    this.canvas.addEventListener("pointerdown", (event) => (down = event));
    this.canvas.addEventListener("click", (event) => {
      if (this.solids && Math.hypot(event.x - down.x, event.y - down.y) < 4) onPick(this.#under(event));
    });
  }

  /** The camera stays where it is, unless nothing of the new model could be seen from there. */
  load(scene) {
    const [before, old] = [this.#scene, this.solids];
    this.#scene = scene;
    this.solids = new Solids(scene);
    this.#moving = false;
    old?.removeFromParent().dispose();
    this.world.add(this.solids);
    this.guides.draw(scene, this.solids.box);
    const shift = new THREE.Vector3(...(before ?? scene).origin).sub(new THREE.Vector3(...scene.origin));
    if (!old?.box.translate(shift).intersectsBox(this.solids.box)) {
      this.#poses = {};
      return this.fit(true);
    }
    for (const pose of [this.#pose(), ...Object.values(this.#poses)]) [pose.position, pose.target].forEach((point) => point.add(shift));
    return this.controls.update();
  }

  look(view) {
    const {position, target, zoom} = this.#pose();
    const again = view === this.#view;
    this.#poses[this.#view] = {position: position.clone(), target: target.clone(), zoom, fitted: this.#fitted};
    this.#view = view;
    this.controls.enableRotate = view === "space";
    this.controls.mouseButtons.LEFT = view === "space" ? THREE.MOUSE.ROTATE : THREE.MOUSE.PAN;
    this.controls.touches.ONE = view === "space" ? THREE.TOUCH.ROTATE : THREE.TOUCH.PAN;
    const pose = !again && this.#poses[view];
    if (pose) this.#take(pose);
    if (!pose || pose.fitted) this.fit(!pose);
  }

  fit(turn = false) {
    if (!this.solids) return;
    const {box} = this.solids;
    const usual = this.#view === "space" && !this.#scene.spatial ? PLANE_VIEW : VIEWS[this.#view];
    const from = turn ? new THREE.Vector3(...usual) : this.camera.position.clone().sub(this.controls.target);
    const target = box.getCenter(new THREE.Vector3());
    const size = box.getSize(new THREE.Vector3()).length();
    const turning = new THREE.Matrix4().lookAt(from, new THREE.Vector3(), this.camera.up).invert();
    const seen = box.clone().applyMatrix4(turning).getSize(new THREE.Vector3()).addScalar(0.12 * size);
    const zoom = Math.min(Math.max(this.width - 150, 80) / seen.x, Math.max(this.height - 90, 80) / seen.y);
    this.#take({position: from.setLength(size).add(target), target, zoom, fitted: true});
  }

  move(motion) {
    this.solids.setMotion(motion);
    this.#moving = Boolean(motion);
    this.redraw();
  }

  redraw() {
    if (!this.#asked) requestAnimationFrame((time) => this.#draw(time));
    this.#asked = true;
  }

  #draw(time) {
    this.#asked = false;
    if (!this.solids) return;
    this.solids.swing.value = !this.#moving ? 0 : CALM.matches ? 1 : Math.sin((2 * Math.PI * time) / CYCLE);
    // Without perspective the camera may stand anywhere on its line, even within the model.
    const {center, radius} = this.solids.box.getBoundingSphere(new THREE.Sphere());
    const depth = center.sub(this.camera.position).dot(this.camera.getWorldDirection(new THREE.Vector3()));
    Object.assign(this.camera, {near: depth - 2 * radius, far: depth + 2 * radius}).updateProjectionMatrix();
    this.renderer.render(this.world, this.camera);
    this.guides.place(this.camera, this.width, this.height);
    if (this.#moving && !CALM.matches) this.redraw();
  }

  #pose() {
    return {position: this.camera.position, target: this.controls.target, zoom: this.camera.zoom};
  }

  #take({position, target, zoom, fitted}) {
    this.#fitted = fitted;
    this.camera.position.copy(position);
    this.controls.target.copy(target);
    this.camera.zoom = zoom; // pixels to a metre
    this.controls.update();
    this.redraw();
  }

  #resize() {
    ({clientWidth: this.width, clientHeight: this.height} = this.canvas.parentElement);
    const [right, top] = [this.width / 2, this.height / 2];
    Object.assign(this.camera, {left: -right, right, top, bottom: -top});
    this.renderer.setSize(this.width, this.height, false);
    if (this.#fitted) this.fit();
    this.redraw();
  }

  #under({offsetX, offsetY}) {
    const start = new THREE.Vector3((2 * offsetX) / this.width - 1, 1 - (2 * offsetY) / this.height, -1);
    const ray = new THREE.Raycaster(start.unproject(this.camera), this.camera.getWorldDirection(new THREE.Vector3()));
    return this.solids.pick(ray, this.#view === "plan");
  }
}
