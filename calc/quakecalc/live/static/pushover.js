// The Pushover tab: a slider along a capacity curve, and the frame with the hinges that have formed by then.
// Lengths are in m and forces in kN. Places in the two drawings are in the units of their view boxes.

import {byId, fill, make, numberText, subscripted} from "./dom.js";

const SVG = "http://www.w3.org/2000/svg";
const GRAPH = {width: 400, height: 190, left: 46, right: 12, top: 10, bottom: 30};
const PICTURE = {width: 400, height: 300, margin: 14};
const DEPTH = [0.38, 0.24]; // how far right and up a metre across the push is drawn
const LARGEST_SWAY = 0.12; // of the height: the sway at the curve's end, as it is drawn
const GROUND_WIDTH = 14; // of the line under a support
const MOST_NAMED = 4; // hinges of one event

const chosen = {name: "", point: 0};
let view = null; // the last pushover.json
let loadedSave = "";

function svg(tag, attributes, ...children) {
  const element = document.createElementNS(SVG, tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
  return fill(element, ...children);
}

const largest = (values) => values.reduce((most, value) => Math.max(most, value), -Infinity);
const least = (values) => values.reduce((most, value) => Math.min(most, value), Infinity);
const path = (lines) => lines.map((points) => `M${points.join("L")}`).join("");

/** Returns the graph of a push's curve, with its target and the chosen point. */
function curveGraph({curve, target}, point) {
  const end = curve.displacement.at(-1);
  const peak = largest(curve.base_shear);
  const x = (displacement) => GRAPH.left + (displacement / end) * (GRAPH.width - GRAPH.left - GRAPH.right);
  const y = (shear) => GRAPH.top + (1 - shear / peak) * (GRAPH.height - GRAPH.top - GRAPH.bottom);
  const points = curve.displacement.map((displacement, index) => [x(displacement), y(curve.base_shear[index])]);
  const label = (text, at, anchor) => svg("text", {x: at[0], y: at[1], "text-anchor": anchor}, text);
  const underAxis = y(0) + 14;
  return svg(
    "svg",
    {viewBox: `0 0 ${GRAPH.width} ${GRAPH.height}`, role: "img", "aria-label": "Capacity curve"},
    svg("path", {class: "axis", d: path([[[x(0), y(peak)], [x(0), y(0)], [x(end), y(0)]]])}),
    target <= end && svg("path", {class: "target", d: path([[[x(target), y(peak)], [x(target), y(0)]]])}),
    target <= end && label("target", [x(target) + 4, y(0) - 5], "start"),
    svg("path", {class: "ahead", d: path([points])}),
    svg("path", {class: "curve", d: path([points.slice(0, point + 1)])}),
    svg("circle", {class: "now", cx: points[point][0], cy: points[point][1], r: 4}),
    label(numberText(peak), [x(0) - 4, y(peak) + 4], "end"),
    label("kN", [x(0) - 4, y(peak / 2)], "end"),
    label("0", [x(0) - 4, underAxis], "end"),
    label("Roof displacement (mm)", [x(end / 2), underAxis + 8], "middle"),
    label(numberText(1000 * end), [x(end), underAxis], "end"),
  );
}

/** Returns the displacement [x, y] of a point in space. It follows the floors under and over it. */
function swayAt([x, y, z], curve, point) {
  const ofFloor = (level) => {
    if (level === 0) return [0, 0];
    const [centreX, centreY] = view.centres[level - 1];
    const [ux, uy, rz] = ["ux", "uy", "rz"].map((name) => curve[name]?.[point][level - 1] ?? 0);
    return [ux - rz * (y - centreY), uy + rz * (x - centreX)];
  };
  const {levels} = view;
  const found = levels.findIndex((level, index) => index > 0 && level >= z);
  const over = found < 0 ? levels.length - 1 : found;
  const share = Math.max((z - levels[over - 1]) / (levels[over] - levels[over - 1]), 0);
  const [below, above] = [ofFloor(over - 1), ofFloor(over)];
  return below.map((value, axis) => value + share * (above[axis] - value));
}

/** Returns the function that places a point of the pushed frame in the picture. */
function placing(name, curve) {
  const along = name.startsWith("x") ? 0 : 1;
  const height = view.levels.at(-1) - view.levels[0];
  const magnified = (LARGEST_SWAY * height) / curve.displacement.at(-1);
  const project = (xyz, point) => {
    const sway = swayAt(xyz, curve, point);
    const moved = [0, 1].map((axis) => xyz[axis] + magnified * sway[axis]);
    return [moved[along] + DEPTH[0] * moved[1 - along], xyz[2] + DEPTH[1] * moved[1 - along]];
  };
  // The picture holds the frame both at rest and at the curve's end, so that it does not move with the slider.
  const nodes = Object.values(view.members).flat().concat(view.arms.flat());
  const extremes = [0, curve.displacement.length - 1].flatMap((point) => nodes.map((xyz) => project(xyz, point)));
  const [low, high] = [least, largest].map((pick) => [0, 1].map((axis) => pick(extremes.map((at) => at[axis]))));
  const room = [PICTURE.width, PICTURE.height].map((side) => side - 2 * PICTURE.margin);
  const scale = least(room.map((side, axis) => side / (high[axis] - low[axis])));
  return (xyz, point) => {
    const [u, v] = project(xyz, point).map((value, axis) => scale * (value - (low[axis] + high[axis]) / 2));
    return [PICTURE.width / 2 + u, PICTURE.height / 2 - v];
  };
}

/** Returns the last change of each hinge up to a point of the curve, in the order in which they first yielded. */
function hingesAt({events}, point) {
  const hinges = new Map();
  events.point.forEach((at, index) => {
    if (at > point) return;
    const [member, force, end, sense] = ["member", "force", "end", "sense"].map((key) => events[key][index]);
    hinges.set(JSON.stringify([member, force, end]), {member, force, end, sense, isNew: at === point});
  });
  return [...hinges.values()];
}

function hingeName({member, force, end}) {
  if (force === "N") return `N in ${member}`;
  return `M_${force[1]} at the ${end ? "end" : "start"} of ${member}`;
}

function framePicture(hinges, place, point) {
  const placed = (lines) => path(lines.map((ends) => ends.map((xyz) => place(xyz, point))));
  const strutNames = new Set(view.struts);
  const members = Object.entries(view.members);
  const struts = members.filter(([name]) => strutNames.has(name)).map(([, ends]) => ends);
  const bars = members.filter(([name]) => !strutNames.has(name)).map(([, ends]) => ends);
  const feet = view.supports.map((xyz) => place(xyz, point));
  const groundLines = feet.map(([u, v]) => [[u - GROUND_WIDTH / 2, v], [u + GROUND_WIDTH / 2, v]]);
  const circles = hinges.map((hinge) => {
    const [near, far] = [hinge.end, 1 - hinge.end].map((end) => place(view.members[hinge.member][end], point));
    const share = hinge.force === "N" ? 1 / 3 : 0.12;
    const [cx, cy] = near.map((value, axis) => value + share * (far[axis] - value));
    const state = hinge.sense ? "hinge" : "hinge locked";
    const circle = {class: hinge.isNew ? `${state} new` : state, cx, cy, r: hinge.isNew ? 5 : 3};
    return svg("circle", circle, svg("title", {}, hingeName(hinge)));
  });
  const box = {viewBox: `0 0 ${PICTURE.width} ${PICTURE.height}`, role: "img", "aria-label": "Frame with its hinges"};
  return svg(
    "svg",
    box,
    svg("path", {class: "strut", d: placed(struts)}),
    svg("path", {class: "frame", d: placed([...bars, ...view.arms])}),
    svg("path", {class: "ground", d: path(groundLines)}),
    circles,
  );
}

/** Returns what happens at a point of the curve, in words. */
function eventText(hinges, point, isLast) {
  const changed = hinges.filter(({isNew}) => isNew);
  if (!changed.length) return point === 0 && !isLast ? "Under gravity." : "The end of the curve.";
  const named = changed.slice(0, MOST_NAMED).map((hinge) => `${hingeName(hinge)} ${hinge.sense ? "yields" : "locks"}`);
  const more = changed.length > MOST_NAMED ? `, and ${changed.length - MOST_NAMED} more` : "";
  return `${named.join("; ")}${more}.`;
}

function showPoint(place) {
  const pushed = view.cases[chosen.name];
  const {displacement, base_shear: shear} = pushed.curve;
  const point = chosen.point;
  const hinges = hingesAt(pushed, point);
  const values = `${numberText(1000 * displacement[point])} mm, ${numberText(shear[point])} kN`;
  fill(byId("push-curve"), curveGraph(pushed, point));
  fill(
    byId("push-event"),
    make("b", {}, `${values}. Hinges so far: ${hinges.length}. `),
    subscripted(eventText(hinges, point, point === displacement.length - 1)),
  );
  fill(byId("push-frame"), framePicture(hinges, place, point));
}

/** Shows the chosen push, with the slider at the last event before its target. */
function showCase() {
  const {curve, target} = view.cases[chosen.name];
  const place = placing(chosen.name, curve);
  const slider = byId("push-point");
  chosen.point = curve.displacement.findLastIndex((displacement) => displacement <= target);
  slider.max = curve.displacement.length - 1;
  slider.value = chosen.point;
  slider.oninput = () => {
    chosen.point = Number(slider.value);
    showPoint(place);
  };
  showPoint(place);
}

/** Loads the pushes of a save, unless they are on show already. `id` differs from one save to the next. */
export async function showPushover(save, id) {
  if (id === loadedSave) return;
  loadedSave = id;
  const response = await fetch(`/saves/${save}/pushover.json`).catch(() => null);
  const loaded = response?.ok && (await response.json());
  if (id !== loadedSave) return;
  if (!loaded) {
    loadedSave = "";
    return;
  }
  view = loaded;
  const names = Object.keys(view.cases);
  if (!names.includes(chosen.name)) chosen.name = names[0];
  const list = byId("push-case");
  fill(list, names.map((name) => make("option", {value: name}, name)));
  list.value = chosen.name;
  list.onchange = () => {
    chosen.name = list.value;
    showCase();
  };
  showCase();
}
