// The canvas and its camera. It draws only when something has changed or is moving. Lengths are in m, and z is up.

import {Guides} from "./guides.js";
import {AT_REST, Solids} from "./solids.js";
import * as THREE from "./three/three.min.js";

// The direction from the model to the camera. From straight above, the controls could not tell which way is up.
const VIEW_DIRECTIONS = {space: [-0.62, -1, 0.5], front: [0, -1, 0], side: [1, 0, 0], plan: [0, -1e-4, 1]};
const PLANE_FRAME_DIRECTION = [-0.2, -1, 0.12]; // the 3D view of a plane model
const SWING_TIME = 1800; // ms for one cycle of a mode, whatever its period
const LONGEST_CLICK = 4; // pixels that the pointer may move; further is a drag
const FIT_MARGIN = {width: 150, height: 90}; // pixels that are left for the labels
const SMALLEST_FIT = 80; // pixels
const REDUCED_MOTION = matchMedia("(prefers-reduced-motion: reduce)");

/** Draws one model. A "pose" is a camera's position, the target that it looks at, and its zoom in pixels per metre. */
export class Viewer {
  solids = null;
  #scene = null;
  #view = "space";
  #savedPoses = {}; // by view, to return to
  #isFitted = true; // the user has not moved the view, so it follows the size of the canvas
  #isMoving = false;
  #isDrawRequested = false;

  /** `stage` holds the canvas and `labels` the grid's labels. `onPick` gets the index of a clicked element, or -1. */
  constructor(stage, labels, onPick) {
    this.renderer = new THREE.WebGLRenderer({antialias: true, alpha: true});
    this.renderer.setPixelRatio(Math.min(devicePixelRatio, 2));
    this.canvas = this.renderer.domElement;
    stage.prepend(this.canvas);

    this.camera = new THREE.OrthographicCamera();
    this.camera.up.set(0, 0, 1);
    const lamp = new THREE.DirectionalLight("white", 1.75); // it turns with the camera
    lamp.position.set(0.45, 0.7, 1);
    this.camera.add(lamp, lamp.target);
    this.guides = new Guides(labels);
    this.world = new THREE.Scene();
    this.world.add(this.camera, this.guides, new THREE.AmbientLight("white", 1.7));

    this.#connectControls();
    this.#connectClicks(onPick);
    this.canvas.addEventListener("webglcontextrestored", () => this.redraw());
    new ResizeObserver(() => this.#resize()).observe(stage);
    this.#resize();
  }

  #connectControls() {
    this.controls = new THREE.OrbitControls(this.camera, this.canvas);
    this.controls.zoomToCursor = true;
    this.controls.addEventListener("change", () => this.redraw());
    // A large mesh is left out while the user drags.
    this.camera.layers.enable(AT_REST);
    this.controls.addEventListener("start", () => this.camera.layers.disable(AT_REST));
    this.controls.addEventListener("end", () => {
      this.camera.layers.enable(AT_REST);
      this.redraw();
    });
    const stopFitting = () => {
      this.#isFitted = false;
    };
    this.canvas.addEventListener("wheel", stopFitting, {passive: true});
    this.canvas.addEventListener("pointermove", ({buttons}) => {
      if (buttons) stopFitting();
    });
  }

  #connectClicks(onPick) {
    let press = null;
    this.canvas.addEventListener("pointerdown", (event) => {
      press = event;
    });
    this.canvas.addEventListener("click", (event) => {
      if (!this.solids) return;
      const distance = Math.hypot(event.x - press.x, event.y - press.y);
      if (distance < LONGEST_CLICK) onPick(this.#elementUnder(event));
    });
  }

  /** Replaces the model by that of a scene.json. The camera stays, unless the new model is somewhere else. */
  load(scene) {
    const oldScene = this.#scene ?? scene;
    const oldSolids = this.solids;
    this.#scene = scene;
    this.solids = new Solids(scene);
    this.#isMoving = false;
    oldSolids?.removeFromParent().dispose();
    this.world.add(this.solids);
    this.guides.draw(scene, this.solids.box);

    // Each scene has its own origin, so the old positions are shifted to the new one.
    const shift = new THREE.Vector3(...oldScene.origin).sub(new THREE.Vector3(...scene.origin));
    const overlapsOldModel = oldSolids?.box.translate(shift).intersectsBox(this.solids.box);
    if (!overlapsOldModel) {
      this.#savedPoses = {};
      this.fit(true);
      return;
    }
    this.camera.position.add(shift);
    this.controls.target.add(shift);
    for (const pose of Object.values(this.#savedPoses)) {
      pose.position.add(shift);
      pose.target.add(shift);
    }
    this.controls.update();
  }

  /** Changes to "space", "front", "side" or "plan", as the user last left it. Choosing the same view resets it. */
  setView(view) {
    const isSameView = view === this.#view;
    this.#savedPoses[this.#view] = {
      position: this.camera.position.clone(),
      target: this.controls.target.clone(),
      zoom: this.camera.zoom,
      isFitted: this.#isFitted,
    };
    this.#view = view;
    const canRotate = view === "space";
    this.controls.enableRotate = canRotate;
    this.controls.mouseButtons.LEFT = canRotate ? THREE.MOUSE.ROTATE : THREE.MOUSE.PAN;
    this.controls.touches.ONE = canRotate ? THREE.TOUCH.ROTATE : THREE.TOUCH.PAN;

    const savedPose = this.#savedPoses[view];
    if (isSameView || !savedPose) {
      this.fit(true);
      return;
    }
    this.#setPose(savedPose);
    if (savedPose.isFitted) this.fit();
  }

  /** Brings the whole model into view. With `resetDirection` the camera also turns back to the view's own. */
  fit(resetDirection = false) {
    if (!this.solids) return;
    const {box} = this.solids;
    let toCamera = this.camera.position.clone().sub(this.controls.target);
    if (resetDirection) {
      const isPlaneFrameIn3d = this.#view === "space" && !this.#scene.spatial;
      const direction = isPlaneFrameIn3d ? PLANE_FRAME_DIRECTION : VIEW_DIRECTIONS[this.#view];
      toCamera = new THREE.Vector3(...direction);
    }
    const target = box.getCenter(new THREE.Vector3());
    const diagonal = box.getSize(new THREE.Vector3()).length();
    const toCameraAxes = new THREE.Matrix4().lookAt(toCamera, new THREE.Vector3(), this.camera.up).invert();
    const seenSize = box.clone().applyMatrix4(toCameraAxes).getSize(new THREE.Vector3());
    seenSize.addScalar(0.12 * diagonal); // room for a mode to sway
    const width = Math.max(this.width - FIT_MARGIN.width, SMALLEST_FIT);
    const height = Math.max(this.height - FIT_MARGIN.height, SMALLEST_FIT);
    this.#setPose({
      position: toCamera.setLength(diagonal).add(target),
      target,
      zoom: Math.min(width / seenSize.x, height / seenSize.y),
      isFitted: true,
    });
  }

  /** Animates the model with x, y and z of each vertex's displacement. Without any, it stands still. */
  move(motion) {
    this.#isMoving = Boolean(motion);
    if (motion) this.solids.setMotion(motion);
    this.redraw();
  }

  /** Asks for the canvas to be drawn in the browser's next frame. */
  redraw() {
    if (this.#isDrawRequested) return;
    this.#isDrawRequested = true;
    requestAnimationFrame((time) => this.#draw(time));
  }

  #draw(time) {
    this.#isDrawRequested = false;
    if (!this.solids) return;
    this.solids.swing.value = this.#swingAt(time);
    // Without perspective the camera may stand anywhere on its line of sight, even within the model.
    const {center, radius} = this.solids.box.getBoundingSphere(new THREE.Sphere());
    const lineOfSight = this.camera.getWorldDirection(new THREE.Vector3());
    const depth = center.sub(this.camera.position).dot(lineOfSight);
    this.camera.near = depth - 2 * radius;
    this.camera.far = depth + 2 * radius;
    this.camera.updateProjectionMatrix();
    this.renderer.render(this.world, this.camera);
    this.guides.placeLabels(this.camera, this.width, this.height);
    if (this.#isMoving && !REDUCED_MOTION.matches) this.redraw();
  }

  /** Returns the factor on the motion, from -1 to 1, at a time in ms. */
  #swingAt(time) {
    if (!this.#isMoving) return 0;
    if (REDUCED_MOTION.matches) return 1;
    return Math.sin((2 * Math.PI * time) / SWING_TIME);
  }

  #setPose({position, target, zoom, isFitted}) {
    this.#isFitted = isFitted;
    this.camera.position.copy(position);
    this.controls.target.copy(target);
    this.camera.zoom = zoom;
    this.controls.update();
    this.redraw();
  }

  #resize() {
    const stage = this.canvas.parentElement;
    this.width = stage.clientWidth;
    this.height = stage.clientHeight;
    this.camera.left = -this.width / 2;
    this.camera.right = this.width / 2;
    this.camera.bottom = -this.height / 2;
    this.camera.top = this.height / 2;
    this.renderer.setSize(this.width, this.height, false);
    if (this.#isFitted) this.fit();
    this.redraw();
  }

  #elementUnder({offsetX, offsetY}) {
    // The camera's own coordinates run from -1 to 1 across the canvas, with y upwards.
    const x = (2 * offsetX) / this.width - 1;
    const y = 1 - (2 * offsetY) / this.height;
    const start = new THREE.Vector3(x, y, -1).unproject(this.camera);
    const ray = new THREE.Raycaster(start, this.camera.getWorldDirection(new THREE.Vector3()));
    return this.solids.pick(ray, this.#view === "plan");
  }
}
