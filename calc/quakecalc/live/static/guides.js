// Grid lines and levels with their coordinates, to read the model by. Axes are numbered: 0 is x, 1 is y and 2 is z.

import {fill, make} from "./dom.js";
import * as THREE from "./three/three.min.js";

const AXIS_NAMES = ["x", "y", "z"];
const Z = 2;

function coordinateText(value) {
  return `${Number(value.toFixed(3))}`.replace("-", "−");
}

/** Returns the point of a grid line that is at `position` on its own axis, and at `along` on the other. */
function pointOnLine(axis, position, along, z = 0) {
  return axis === 0 ? new THREE.Vector3(position, along, z) : new THREE.Vector3(along, position, z);
}

/** Returns a point's place on the canvas, in pixels from its top left corner. */
function onScreen(point, camera, width, height) {
  const {x, y} = point.clone().project(camera);
  return {x: ((1 + x) * width) / 2, y: ((1 - y) * height) / 2};
}

/** Returns the place that is clear of the model: the leftmost for a level, and the lowest for a grid line. */
function bestPlace(places, axis) {
  const order = (a, b) => {
    const areSideBySide = Math.abs(a.y - b.y) < 20;
    return axis === Z || areSideBySide ? a.x - b.x : b.y - a.y;
  };
  return places.sort(order)[0];
}

/** Returns whether two labels, each with its centre and width in pixels, would touch. */
function overlap(a, b) {
  return Math.abs(a.x - b.x) < (a.width + b.width) / 2 + 4 && Math.abs(a.y - b.y) < 14;
}

/** The lines are drawn on the canvas. Their labels are text that lies over it. */
export class Guides extends THREE.LineSegments {
  #labelHolder;
  #labels = []; // each has its axis, the points where it may stand, its element and its width in pixels

  constructor(labelHolder) {
    super(new THREE.BufferGeometry(), new THREE.LineBasicMaterial({color: "#bcc5cf", depthWrite: false}));
    this.#labelHolder = labelHolder;
    this.frustumCulled = false;
    this.renderOrder = -1;
  }

  /** Makes the lines and labels of a scene.json. `box` encloses the model, and is measured from the scene's origin. */
  draw({lines, levels, origin, spatial}, box) {
    const overhang = 0.05 * box.getSize(new THREE.Vector3()).length();
    // The extent of the model and its grid together.
    const low = box.min.toArray();
    const high = box.max.toArray();
    for (const axis of [0, 1]) {
      const positions = lines[AXIS_NAMES[axis]].map(([, coordinate]) => coordinate - origin[axis]);
      low[axis] = Math.min(low[axis], ...positions);
      high[axis] = Math.max(high[axis], ...positions);
    }

    const lineEnds = [];
    this.#labels = [];
    for (const axis of [0, 1]) {
      const otherAxis = 1 - axis;
      for (const [name, coordinate] of lines[AXIS_NAMES[axis]]) {
        const at = (along, z) => pointOnLine(axis, coordinate - origin[axis], along, z);
        const endsBeyond = (distance) => [at(low[otherAxis] - distance), at(high[otherAxis] + distance)];
        const element = make("span", {}, make("b", {}, name), ` ${AXIS_NAMES[axis]} ${coordinateText(coordinate)}`);
        if (spatial) {
          lineEnds.push(...endsBeyond(overhang));
          this.#labels.push({axis, points: endsBeyond(1.5 * overhang), element});
        } else {
          // A plane frame has a tick under each line.
          lineEnds.push(at(0), at(0, -overhang));
          this.#labels.push({axis, points: [at(0, -1.4 * overhang)], element});
        }
      }
    }
    levels.forEach((level, floor) => this.#addLevelLabel(floor, level, level - origin[Z], low, high));

    this.geometry.dispose();
    this.geometry = new THREE.BufferGeometry().setFromPoints(lineEnds);
    const elements = this.#labels.map(({element}) => element);
    fill(this.#labelHolder, elements);
    for (const label of this.#labels) {
      label.width = label.element.offsetWidth;
    }
  }

  /** A level's label may stand at any corner of the plan. The base, floor 0, has no number. */
  #addLevelLabel(floor, level, z, low, high) {
    const corners = [];
    for (const x of [low[0], high[0]]) {
      for (const y of [low[1], high[1]]) {
        corners.push(new THREE.Vector3(x, y, z));
      }
    }
    const element = make("span", {}, floor > 0 && make("b", {}, `${floor}`), ` z ${coordinateText(level)}`);
    this.#labels.push({axis: Z, points: corners, element});
  }

  /** Puts each label at the end of its line that is clear of the model. It is left out if another is there. */
  placeLabels(camera, canvasWidth, canvasHeight) {
    const lineOfSight = camera.getWorldDirection(new THREE.Vector3()).toArray();
    const isElevation = Math.abs(lineOfSight[Z]) < 0.02;
    const placed = [];
    for (const {axis, points, element, width} of this.#labels) {
      const places = points.map((point) => onScreen(point, camera, canvasWidth, canvasHeight));
      const place = {...bestPlace(places, axis), width};
      if (axis === Z) {
        place.x -= width / 2 + 14; // to the left of the model
      } else if (isElevation && points.length > 1) {
        place.y += 26; // below the supports
      }
      const isSeenEndOn = Math.abs(lineOfSight[axis]) >= 0.98;
      const isShown = !isSeenEndOn && !placed.some((other) => overlap(other, place));
      if (isShown) placed.push(place);
      element.style.visibility = isShown ? "" : "hidden";
      element.style.transform = `translate(${place.x - width / 2}px, ${place.y - 8}px)`;
    }
  }
}
