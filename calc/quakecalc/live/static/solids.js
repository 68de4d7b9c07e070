// The model in a few draw calls: all layers share one list of vertices, and the graphics card moves them.

import * as THREE from "./three/three.min.js";

// In the order in which a plan draws them, one over the other. A layer with a `title` has a box to hide it.
// `plan` is its colour in a plan, where that differs.
export const LAYERS = {
  raft: {title: "Rafts", colour: "#cfc8ba", plan: "#e9e4d9"},
  stair: {title: "Stairs", colour: "#d9cfe0"},
  floor: {title: "Floors", colour: "#7fa6cf", opacity: 0.13, plan: "#e3ebf4"},
  slab: {title: "Slabs", colour: "#dfe3e6", plan: "#e3e6e9"},
  support: {title: "Supports", colour: "#59636e", plan: "#b3bac2"},
  beam: {title: "Beams", colour: "#a9bfd6"},
  brace: {title: "Braces", colour: "#6fb59b"},
  secondary: {title: "Secondary members", colour: "#b9d8a8"},
  wall: {title: "Walls", colour: "#e0b983"},
  column: {title: "Columns", colour: "#5784b5"},
  opening: {colour: "#ffffff", opacity: 0.85, planOnly: true},
  load: {title: "Loads", colour: "#d2452f", opacity: 0.4, plan: "#b3200c"},
  mark: {colour: "#e01616"},
};
export const AT_REST = 1; // the layer of three.js for whatever is left out while the user drags

const LARGE_MESH = 40000; // lines
const PICKED_COLOUR = new THREE.Color("#ff2d95");
const NO_VALUE_COLOUR = new THREE.Color("#dcdfe3");
const COLOUR_RAMP = ["#2c5aa8", "#3fa7c9", "#8fd0a0", "#f5dc5b", "#f08a34", "#bf1f24"]; // from low to high
// The fixed colours of the utilisations, by the names that the server gives. The bands are those of the report.
const STYLES = {
  "fails": {title: "Fails", colour: "#a50d14"},
  "fails in detailing": {title: "Fails in detailing", colour: "#4f1416"},
  "utilisation 4": {title: "0.9 to 1", colour: "#ef8f35", isBand: true},
  "utilisation 3": {title: "0.75 to 0.9", colour: "#e8cb4a", isBand: true},
  "utilisation 2": {title: "0.5 to 0.75", colour: "#6cc5bd", isBand: true},
  "utilisation 1": {title: "Up to 0.5", colour: "#7db4e6", isBand: true},
  "utilisation 4 in doubt": {title: "0.9 to 1, in doubt", colour: "#6a3fc0"},
  "utilisation 3 in doubt": {title: "0.75 to 0.9, in doubt", colour: "#9470dc"},
  "utilisation 2 in doubt": {title: "0.5 to 0.75, in doubt", colour: "#bda3ee"},
  "utilisation 1 in doubt": {title: "Up to 0.5, in doubt", colour: "#e2d5fa"},
  "not checked": {title: "Not checked", colour: "#9a7b4f"},
  "no bars": {title: "No bars given", colour: "#7f868f"},
};
const SYMBOL_LAYERS = ["raft", "support", "opening", "load"]; // these keep their own colours

/** Returns the typed array, such as a Float32Array, whose bytes are given in base64. */
function fromBase64(text, ArrayType) {
  const letters = atob(text);
  const bytes = new Uint8Array(letters.length);
  for (let index = 0; index < letters.length; index++) {
    bytes[index] = letters.charCodeAt(index);
  }
  return new ArrayType(bytes.buffer);
}

/** Returns the scale of colours for a result. It ends at the largest value on show, or at the limit if that is more. */
function colourScale(field, isShown) {
  let top = field.limit ?? 0;
  field.values.forEach((value, element) => {
    if (isShown[element] && value > top) top = value;
  });
  // A wall's forces are far larger than a beam's, so forces are coloured by their square root.
  const power = field.unit.startsWith("kN") ? 2 : 1;
  const stops = COLOUR_RAMP.map((stop) => new THREE.Color(stop));
  return {
    stops: COLOUR_RAMP,
    valueAt: (share) => top * share ** power,
    colourOf(element) {
      const value = field.values[element];
      if (value === null) return NO_VALUE_COLOUR;
      const share = top > 1e-9 ? Math.min(value / top, 1) : 0;
      const position = share ** (1 / power) * (stops.length - 1);
      const below = Math.min(Math.floor(position), stops.length - 2);
      return stops[below].clone().lerp(stops[below + 1], position - below);
    },
  };
}

/** Returns the fixed colours of a field that has styles. Its key has the styles on show, and all bands or none. */
function fixedColours(field, isShown) {
  const shownStyles = new Set(field.styles.filter((_, element) => isShown[element]));
  const colours = new Map(Object.entries(STYLES).map(([name, {colour}]) => [name, new THREE.Color(colour)]));
  const shownValues = field.values.filter((value, element) => isShown[element] && value !== null);
  const showsBands = [...shownStyles].some((name) => STYLES[name]?.isBand);
  const listed = Object.keys(STYLES).filter((name) => shownStyles.has(name) || (showsBands && STYLES[name].isBand));
  return {
    key: listed.map((name) => STYLES[name]),
    largest: shownValues.reduce((most, value) => Math.max(most, value), 0),
    colourOf: (element) => colours.get(field.styles[element]) ?? NO_VALUE_COLOUR,
  };
}

function faceMaterial(rank) {
  return new THREE.MeshLambertMaterial({
    vertexColors: true,
    flatShading: true,
    side: THREE.DoubleSide,
    // Faces stand back from their lines. Of two faces in one plane, that of the later layer shows.
    polygonOffset: true,
    polygonOffsetFactor: 1,
    polygonOffsetUnits: 40 - 4 * rank,
  });
}

function lineMaterial() {
  return new THREE.LineBasicMaterial({color: "#1c2f45", depthWrite: false});
}

function faceOpacity(layer, plan, isSeeThrough) {
  if (isSeeThrough) return 0.1;
  if (plan && LAYERS[layer].plan) return 1;
  return LAYERS[layer].opacity ?? 1;
}

/** The model of one scene.json. Each child draws one part of one layer: its "faces", its "mesh" or its "edges". */
export class Solids extends THREE.Group {
  swing = {value: 0}; // the factor on the motion, which the graphics card reads

  constructor(scene) {
    super();
    this.elements = scene.elements.map(([name, layer, firstStorey, lastStorey]) => {
      return {name, layer, firstStorey, lastStorey};
    });
    this.elementOfVertex = fromBase64(scene.owner, Uint32Array);
    const position = new THREE.BufferAttribute(fromBase64(scene.xyz, Float32Array), 3);
    const zeros = () => new THREE.BufferAttribute(new Float32Array(position.array.length), 3);
    this.vertexData = {position, color: zeros(), motion: zeros()};
    this.box = new THREE.Box3().setFromBufferAttribute(position);
    this.usedLayers = Object.keys(LAYERS).filter((layer) => this.elements.some((element) => element.layer === layer));

    for (const part of ["faces", "mesh", "edges"]) {
      const verticesByLayer = Object.fromEntries(this.usedLayers.map((layer) => [layer, []]));
      for (const vertex of fromBase64(scene[part], Uint32Array)) {
        const {layer} = this.elements[this.elementOfVertex[vertex]];
        verticesByLayer[layer].push(vertex);
      }
      for (const [layer, vertices] of Object.entries(verticesByLayer)) {
        if (vertices.length) this.add(this.#makeChild(layer, part, Uint32Array.from(vertices)));
      }
    }
  }

  /** Returns the object that draws these vertices, three to a triangle or two to a line. */
  #makeChild(layer, part, vertices) {
    const geometry = new THREE.BufferGeometry();
    for (const [name, attribute] of Object.entries(this.vertexData)) {
      geometry.setAttribute(name, attribute);
    }
    geometry.setIndex(new THREE.BufferAttribute(vertices.slice(), 1));
    geometry.boundingSphere = this.box.getBoundingSphere(new THREE.Sphere());

    const rank = Object.keys(LAYERS).indexOf(layer);
    const isFaces = part === "faces";
    const material = isFaces ? faceMaterial(rank) : lineMaterial();
    material.forceSinglePass = true;
    material.onBeforeCompile = (shader) => {
      shader.uniforms.swing = this.swing;
      const moved = "vec3 transformed = position + swing * motion;";
      const program = shader.vertexShader.replace("#include <begin_vertex>", moved);
      shader.vertexShader = `attribute vec3 motion;\nuniform float swing;\n${program}`;
    };

    const child = isFaces ? new THREE.Mesh(geometry, material) : new THREE.LineSegments(geometry, material);
    if (part === "mesh" && vertices.length > 2 * LARGE_MESH) child.layers.set(AT_REST);
    child.frustumCulled = false;
    child.userData = {layer, part, rank, vertices};
    return child;
  }

  /** The layers that this model has, and "mesh" if it has one. */
  get layerNames() {
    const hasMesh = this.children.some((child) => child.userData.part === "mesh");
    return hasMesh ? [...this.usedLayers, "mesh"] : this.usedLayers;
  }

  /**
   * Sets what is on show and in which colours. Returns the scale of colours, if there is a field.
   * A `plan` shows one `storey`, and another view all up to it. `hidden` is a set of layers, `field` a colours.json,
   * and `picked` the index of the clicked element.
   */
  show({plan, storey, hidden, field, picked}) {
    const isShown = this.elements.map(({layer, firstStorey, lastStorey}) => {
      if (hidden.has(layer) || firstStorey > storey) return false;
      return plan ? storey <= lastStorey : !LAYERS[layer].planOnly;
    });
    // Slabs that have no value must not hide the members that have.
    const isSlabWithValue = ({layer}, index) => layer === "slab" && field.values[index] !== null;
    const seeThroughSlabs = Boolean(field) && !plan && !this.elements.some(isSlabWithValue);

    for (const child of this.children) {
      const {layer, part} = child.userData;
      const isSeeThrough = seeThroughSlabs && (layer === "slab" || layer === "stair");
      const shownCount = this.#drawOnly(child, isShown);
      const isHiddenMesh = part === "mesh" && (hidden.has("mesh") || isSeeThrough);
      child.visible = shownCount > 0 && !isHiddenMesh;
      this.#setTransparency(child, faceOpacity(layer, plan, isSeeThrough), plan);
    }
    const scale = field && (field.styles ? fixedColours : colourScale)(field, isShown);
    this.#paint(plan, field, scale, picked);
    return scale;
  }

  /** Limits a child to the vertices of the elements that are shown, and returns how many those are. */
  #drawOnly(child, isShown) {
    const {index} = child.geometry;
    let count = 0;
    for (const vertex of child.userData.vertices) {
      if (isShown[this.elementOfVertex[vertex]]) {
        index.array[count] = vertex;
        count += 1;
      }
    }
    index.needsUpdate = true;
    child.geometry.setDrawRange(0, count);
    return count;
  }

  /** In a plan the layers are drawn one over the other, whatever their heights. */
  #setTransparency(child, opacityOfFaces, plan) {
    const {part, rank} = child.userData;
    const opacities = {faces: opacityOfFaces, edges: opacityOfFaces < 0.5 ? 0.25 : 0.5, mesh: 0.2};
    const {material} = child;
    material.opacity = opacities[part];
    material.transparent = plan || material.opacity < 1;
    material.depthTest = !plan;
    material.depthWrite = part === "faces" && material.opacity === 1;
    material.needsUpdate = true;
    child.renderOrder = part === "faces" ? 2 * rank : 2 * rank + 1;
  }

  #paint(plan, field, scale, picked) {
    const layerColours = {};
    for (const [layer, style] of Object.entries(LAYERS)) {
      layerColours[layer] = new THREE.Color(plan && style.plan ? style.plan : style.colour);
    }
    const colours = this.elements.map(({layer}, index) => {
      if (index === picked) return PICKED_COLOUR;
      if (!field || SYMBOL_LAYERS.includes(layer)) return layerColours[layer];
      return scale.colourOf(index);
    });
    const {color} = this.vertexData;
    this.elementOfVertex.forEach((element, vertex) => colours[element].toArray(color.array, 3 * vertex));
    color.needsUpdate = true;
  }

  /** Sets x, y and z of each vertex's displacement, in m as drawn. */
  setMotion(motion) {
    this.vertexData.motion.copyArray(motion);
    this.vertexData.motion.needsUpdate = true;
  }

  /** Returns the index of the element under a ray, or -1: in a plan the one drawn last, else the nearest solid one. */
  pick(raycaster, plan) {
    const faces = this.children.filter((child) => child.visible && child.isMesh);
    const nearestFirst = raycaster.intersectObjects(faces, false);
    const order = ({object}) => {
      if (plan) return -object.renderOrder;
      return object.material.opacity < 0.2 ? 1 : 0;
    };
    const [hit] = nearestFirst.sort((a, b) => order(a) - order(b));
    return hit ? this.elementOfVertex[hit.face.a] : -1;
  }

  /** Frees the graphics card's memory. */
  dispose() {
    for (const {geometry, material} of this.children) {
      geometry.dispose();
      material.dispose();
    }
  }
}
