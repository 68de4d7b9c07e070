// Grid lines and levels with their coordinates, to read the model by.

import {fill, make} from "./dom.js";
import * as THREE from "./three/three.min.js";

const text = (value) => `${Number(value.toFixed(3))}`.replace("-", "−");

export class Guides extends THREE.LineSegments {
  #labels = [];

  constructor(holder) {
    super(new THREE.BufferGeometry(), new THREE.LineBasicMaterial({color: "#bcc5cf", depthWrite: false}));
    Object.assign(this, {holder, frustumCulled: false, renderOrder: -1});
  }

  /** `box` is round the model, from the scene's origin. */
  draw({lines, levels, origin, spatial}, box) {
    const reach = 0.05 * box.getSize(new THREE.Vector3()).length();
    const [low, high] = [box.min.toArray(), box.max.toArray()];
    const along = ["x", "y"].map((axis, k) => lines[axis].map(([, at]) => at - origin[k]));
    for (const k of [0, 1]) [low[k], high[k]] = [Math.min(low[k], ...along[k]), Math.max(high[k], ...along[k])];
    const point = (k, at, other, z = 0) => new THREE.Vector3(...(k ? [other, at] : [at, other]), z);
    const ends = [];
    this.#labels = [];
    ["x", "y"].forEach((axis, k) => {
      lines[axis].forEach(([name, at], i) => {
        const line = (beyond) => [low[1 - k] - beyond, high[1 - k] + beyond].map((end) => point(k, along[k][i], end));
        ends.push(...(spatial ? line(reach) : [point(k, along[k][i], 0), point(k, along[k][i], 0, -reach)]));
        const places = spatial ? line(1.5 * reach) : [point(k, along[k][i], 0, -1.4 * reach)];
        const words = [make("b", {}, name), ` ${axis} ${text(at)}`];
        this.#labels.push({axis: k, places, element: make("span", {}, words)});
      });
    });
    levels.forEach((z, j) => {
      const corners = [low[0], high[0]].flatMap((x) => [low[1], high[1]].map((y) => point(0, x, y, z - origin[2])));
      const element = make("span", {}, j && make("b", {}, `${j}`), ` z ${text(z)}`);
      this.#labels.push({axis: 2, places: corners, element});
    });
    this.geometry.dispose();
    this.geometry = new THREE.BufferGeometry().setFromPoints(ends);
    fill(this.holder, this.#labels.map(({element}) => element));
    for (const label of this.#labels) label.width = label.element.offsetWidth;
  }

  /** Each label goes to the end of its line that is clear of the model, and is left out if another is there. */
  place(camera, width, height) {
    const looking = camera.getWorldDirection(new THREE.Vector3()).toArray();
    const onScreen = (place) => {
      const {x, y} = place.clone().project(camera);
      return {x: ((1 + x) * width) / 2, y: ((1 - y) * height) / 2};
    };
    const taken = [];
    for (const {axis, places, element, width: wide} of this.#labels) {
      const level = Math.abs(looking[2]) < 0.02;
      const better = (a, b) => (axis === 2 || Math.abs(a.y - b.y) < 20 ? a.x - b.x : b.y - a.y);
      const [at] = places.map(onScreen).sort(better);
      if (axis === 2) at.x -= wide / 2 + 14;
      else if (level && places.length > 1) at.y += 26;
      const crowded = taken.some((other) => Math.abs(other.x - at.x) < (other.wide + wide) / 2 + 4 && Math.abs(other.y - at.y) < 14);
      const shown = !crowded && Math.abs(looking[axis]) < 0.98;
      if (shown) taken.push({...at, wide});
      element.style.visibility = shown ? "" : "hidden";
      element.style.transform = `translate(${at.x - wide / 2}px, ${at.y - 8}px)`;
    }
  }
}
