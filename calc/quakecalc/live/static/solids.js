// The model in a few draw calls: all layers share one list of vertices, and the graphics card moves them.

import * as THREE from "./three/three.min.js";

// In the order in which a plan draws them, one over the other.
export const LAYERS = {
  floor: {title: "Floors", colour: "#7fa6cf", opacity: 0.13, plan: "#e3ebf4"},
  slab: {title: "Slabs", colour: "#dfe3e6", plan: "#e3e6e9"},
  support: {title: "Supports", colour: "#59636e", plan: "#b3bac2"},
  beam: {title: "Beams", colour: "#a9bfd6"},
  brace: {title: "Braces", colour: "#6fb59b"},
  wall: {title: "Walls", colour: "#e0b983"},
  column: {title: "Columns", colour: "#5784b5"},
  opening: {colour: "#ffffff", opacity: 0.85, planOnly: true},
  load: {title: "Loads", colour: "#d2452f", opacity: 0.4, plan: "#b3200c"},
  mark: {colour: "#e01616"},
};
export const AT_REST = 1; // three.js's layer for what is left out while the user drags
const MANY_LINES = 40000;
const PICKED = new THREE.Color("#ff2d95");
const UNCOLOURED = new THREE.Color("#dcdfe3");
const RAMP = ["#2c5aa8", "#3fa7c9", "#8fd0a0", "#f5dc5b", "#f08a34", "#bf1f24"];

function decoded(text, Kind) {
  const letters = atob(text);
  const bytes = new Uint8Array(letters.length);
  for (let i = 0; i < letters.length; i++) bytes[i] = letters.charCodeAt(i);
  return new Kind(bytes.buffer);
}

/** Up to the largest value on show, or the limit. A wall's forces dwarf a beam's, so forces go by their square root. */
function scaleOf(field, shown) {
  const top = field.values.reduce((most, value, k) => (shown[k] && value > most ? value : most), field.limit ?? 0);
  const power = field.unit.startsWith("kN") ? 2 : 1;
  const stops = RAMP.map((stop) => new THREE.Color(stop));
  return {
    stops: RAMP,
    at: (share) => top * share ** power,
    colour(value) {
      const at = (top > 1e-9 ? Math.min(value / top, 1) : 0) ** (1 / power) * (stops.length - 1);
      const below = Math.min(Math.floor(at), stops.length - 2);
      return stops[below].clone().lerp(stops[below + 1], at - below);
    },
  };
}

export class Solids extends THREE.Group {
  swing = {value: 0};

  constructor(scene) {
    super();
    this.elements = scene.elements.map(([name, layer, first, last]) => ({name, layer, first, last}));
    this.owner = decoded(scene.owner, Uint32Array);
    const position = new THREE.BufferAttribute(decoded(scene.xyz, Float32Array), 3);
    const blank = () => new THREE.BufferAttribute(new Float32Array(position.array.length), 3);
    this.shared = {position, color: blank(), motion: blank()};
    this.box = new THREE.Box3().setFromBufferAttribute(position);
    this.drawn = Object.keys(LAYERS).filter((layer) => this.elements.some((element) => element.layer === layer));
    for (const [part, corners] of [["faces", 3], ["mesh", 2], ["edges", 2]]) {
      const all = decoded(scene[part], Uint32Array);
      const lists = Object.fromEntries(this.drawn.map((layer) => [layer, []]));
      for (const vertex of all) lists[this.elements[this.owner[vertex]].layer].push(vertex);
      for (const layer of this.drawn.filter((layer) => lists[layer].length)) {
        this.add(this.#object(layer, part, corners, Uint32Array.from(lists[layer])));
      }
    }
  }

  #object(layer, part, corners, all) {
    const geometry = new THREE.BufferGeometry();
    for (const [name, attribute] of Object.entries(this.shared)) geometry.setAttribute(name, attribute);
    geometry.setIndex(new THREE.BufferAttribute(all.slice(), 1));
    geometry.boundingSphere = this.box.getBoundingSphere(new THREE.Sphere());
    const rank = Object.keys(LAYERS).indexOf(layer);
    // Faces stand back from their lines, and of two in one plane the later layer's shows.
    const behind = {polygonOffset: true, polygonOffsetFactor: 1, polygonOffsetUnits: 40 - 4 * rank};
    const material =
      corners === 3
        ? new THREE.MeshLambertMaterial({vertexColors: true, flatShading: true, side: THREE.DoubleSide, ...behind})
        : new THREE.LineBasicMaterial({color: "#1c2f45", depthWrite: false});
    material.forceSinglePass = true;
    material.onBeforeCompile = (shader) => {
      shader.uniforms.swing = this.swing;
      const moved = shader.vertexShader.replace("#include <begin_vertex>", "vec3 transformed = position + swing * motion;");
      shader.vertexShader = `attribute vec3 motion;\nuniform float swing;\n${moved}`;
    };
    const object = new (corners === 3 ? THREE.Mesh : THREE.LineSegments)(geometry, material);
    if (part === "mesh" && all.length > 2 * MANY_LINES) object.layers.set(AT_REST);
    return Object.assign(object, {frustumCulled: false, userData: {layer, part, rank, all}});
  }

  get has() {
    return [...this.drawn, ...(this.children.some((object) => object.userData.part === "mesh") ? ["mesh"] : [])];
  }

  /** Sets what is on show and in which colours. Returns the colours' scale. */
  dress({plan, storey, hidden, field, picked}) {
    const shown = this.elements.map(
      ({layer, first, last}) =>
        !hidden.has(layer) && (plan || !LAYERS[layer].planOnly) && first <= storey && (!plan || storey <= last),
    );
    const scale = field && scaleOf(field, shown);
    const coloured = new Set(this.elements.filter((_, k) => field && field.values[k] !== null).map(({layer}) => layer));
    for (const object of this.children) {
      const {layer, part, rank, all} = object.userData;
      const index = object.geometry.index;
      let count = 0;
      for (const vertex of all) if (shown[this.owner[vertex]]) index.array[count++] = vertex;
      index.needsUpdate = true;
      object.geometry.setDrawRange(0, count);
      // Slabs that have no value must not hide the members that have.
      const clear = layer === "slab" && field && !coloured.has(layer) && !plan;
      const solid = clear ? 0.1 : plan && LAYERS[layer].plan ? 1 : (LAYERS[layer].opacity ?? 1);
      const opacity = {faces: solid, edges: solid < 0.5 ? 0.25 : 0.5, mesh: 0.2}[part];
      Object.assign(object.material, {opacity, transparent: plan || opacity < 1, depthTest: !plan, needsUpdate: true});
      object.material.depthWrite = part === "faces" && opacity === 1;
      object.renderOrder = 2 * rank + (part === "faces" ? 0 : 1);
      object.visible = count > 0 && !(part === "mesh" && (hidden.has("mesh") || clear));
    }
    this.#paint(plan, field, scale, picked);
    return scale;
  }

  #paint(plan, field, scale, picked) {
    const own = Object.fromEntries(
      Object.entries(LAYERS).map(([layer, style]) => [layer, new THREE.Color((plan && style.plan) || style.colour)]),
    );
    const colours = this.elements.map(({layer}, k) => {
      if (k === picked) return PICKED;
      if (!field || ["support", "opening", "load"].includes(layer)) return own[layer];
      return field.values[k] === null ? UNCOLOURED : scale.colour(field.values[k]);
    });
    this.owner.forEach((element, vertex) => colours[element].toArray(this.shared.color.array, 3 * vertex));
    this.shared.color.needsUpdate = true;
  }

  setMotion(motion) {
    if (motion) this.shared.motion.copyArray(motion).needsUpdate = true;
  }

  /** The element under a ray: in a plan the one drawn last, else the nearest that cannot be seen through. */
  pick(raycaster, plan) {
    const faces = this.children.filter((object) => object.visible && object.isMesh);
    const order = ({object}) => (plan ? -object.renderOrder : object.material.opacity < 0.2);
    const [hit] = raycaster.intersectObjects(faces, false).sort((a, b) => order(a) - order(b));
    return hit ? this.owner[hit.face.a] : -1;
  }

  dispose() {
    for (const {geometry, material} of this.children) [geometry, material].forEach((held) => held.dispose());
  }
}
