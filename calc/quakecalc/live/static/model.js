// The model and the tools above it. What the user has chosen is kept by name, so that it outlasts a save.

import {byId, fill, fillOrHide, make, markPressed, numberText} from "./dom.js";
import {showElement, showLegend} from "./panels.js";
import {LAYERS} from "./solids.js";
import {Viewer} from "./viewer.js";

const chosen = {
  view: "space",
  storey: 0, // from 1; 0 for all
  mode: 0, // from 1; 0 for none
  field: "", // the id of the result to colour by
  element: null,
  hidden: new Set(["load"]), // layers
};
const answers = new Map(); // the server's answers for the current save, as promises by address
let model = null; // the `model` of the last /state.json
let loadedScene = {key: "", storeys: 0};
let latestUpdate = 0;
export let viewer = null;

const asJson = (response) => response.json();
const asFloats = async (response) => new Float32Array(await response.arrayBuffer());

/** Fetches something of the current save, once. Gives nothing if the file has been saved again meanwhile. */
function fetchForSave(path, read = asJson) {
  const address = `/saves/${model.save}/${path}`;
  if (!answers.has(address)) {
    const answer = fetch(address)
      .then((response) => (response.ok ? read(response) : Promise.reject()))
      .catch(() => {
        answers.delete(address);
      });
    answers.set(address, answer);
  }
  return answers.get(address);
}

function option(value, text) {
  return make("option", {value}, text);
}

/** Gives a drop-down list its options and its value. */
function setOptions(id, options, value) {
  const select = byId(id);
  const wanted = make("select", {}, options);
  const wantedChildren = [...wanted.children];
  const isUnchanged =
    wanted.length === select.length &&
    wantedChildren.every((child, index) => child.isEqualNode(select.children[index]));
  // Filling a list closes it, which must not happen at every save.
  if (!isUnchanged) fill(select, wantedChildren);
  select.value = value;
  if (select.selectedIndex < 0) select.selectedIndex = 0;
  select.disabled = select.length < 2;
}

function showStoreyList(shownStorey) {
  const isPlan = chosen.view === "plan";
  const options = isPlan ? [] : [option(0, "All storeys")];
  const label = isPlan ? "Storey" : "Up to storey";
  for (let storey = 1; storey <= loadedScene.storeys; storey++) {
    options.push(option(storey, `${label} ${storey}`));
  }
  setOptions("storey", options, isPlan ? shownStorey : chosen.storey);
}

function showLayerBoxes() {
  const boxes = [];
  for (const layer of viewer.solids.layerNames) {
    const title = layer === "mesh" ? "Mesh" : LAYERS[layer].title;
    if (!title) continue;
    const box = make("input", {type: "checkbox", value: layer, checked: !chosen.hidden.has(layer)});
    boxes.push(make("label", {}, box, title));
  }
  const titles = boxes.map((box) => box.textContent).join("");
  if (byId("layers").textContent !== titles) fill(byId("layers"), boxes);
}

function showModeList() {
  const options = model.modes.map(({period, mass}, index) => {
    const shares = Object.entries(mass).map(([direction, share]) => `${direction} ${(100 * share).toFixed(0)} %`);
    return option(index + 1, `Mode ${index + 1}: ${numberText(period, 3)} s, ${shares.join(", ")}`);
  });
  setOptions("mode", [option(0, "No mode"), options], chosen.mode);
}

function showFieldList() {
  const labels = new Set(model.fields.map(({group}) => group));
  const groups = [...labels].map((label) => {
    const fields = model.fields.filter(({group}) => group === label);
    const options = fields.map(({id, name}) => option(id, name));
    return make("optgroup", {label}, options);
  });
  setOptions("field", [option("", "No colours"), groups], chosen.field);
}

function showTools(shownStorey) {
  showStoreyList(shownStorey);
  markPressed(byId("views"), chosen.view);
  showLayerBoxes();
  // While a save is calculated the old lists stay, since the new ones will come in a moment.
  const isCalculating = !model.solved && !model.mechanism;
  if (isCalculating && byId("mode").length) return;
  showModeList();
  showFieldList();
}

/** Returns the path of the motion to animate: a mechanism, or else the chosen mode. Returns "" if there is none. */
function motionPath() {
  if (model.mechanism) return "mechanism";
  return model.modes[chosen.mode - 1] ? `modes/${chosen.mode}` : "";
}

/** Returns which part of the model the user's choices show. */
function visiblePart(isMoving) {
  const plan = chosen.view === "plan";
  const defaultStorey = plan ? 1 : Infinity;
  const hidden = new Set(chosen.hidden);
  if (isMoving) hidden.add("load");
  const isChosen = ({name, layer}) => name === chosen.element?.name && layer === chosen.element.layer;
  return {
    plan,
    storey: Math.min(chosen.storey || defaultStorey, loadedScene.storeys),
    hidden,
    picked: viewer.solids.elements.findIndex(isChosen),
  };
}

function showColours(part, field) {
  const scale = viewer.solids.show({...part, field});
  showLegend(field, scale);
  viewer.redraw();
}

/** Brings the canvas into line with `model` and `chosen`. Of calls that overlap, the last one wins. */
async function update() {
  latestUpdate += 1;
  const thisUpdate = latestUpdate;
  if (!model || !viewer) return;
  const isNewScene = model.key !== loadedScene.key;
  if (isNewScene) {
    const scene = await fetchForSave("scene.json");
    if (thisUpdate !== latestUpdate || !scene) return;
    viewer.load(scene);
    loadedScene = {key: model.key, storeys: scene.levels.length - 1};
  }

  const motionToFetch = motionPath();
  const part = visiblePart(Boolean(motionToFetch));
  showTools(part.storey);
  if (isNewScene) showColours(part, null); // so that it is seen while the rest is fetched

  const hasField = model.fields.some(({id}) => id === chosen.field);
  const [field, motion, element] = await Promise.all([
    hasField && fetchForSave(`colours.json?${new URLSearchParams({field: chosen.field})}`),
    motionToFetch && fetchForSave(motionToFetch, asFloats),
    // `solved` gives the answer with forces an address of its own.
    part.picked >= 0 && fetchForSave(`elements/${part.picked}.json?solved=${model.solved}`),
  ]);
  if (thisUpdate !== latestUpdate) return;
  showColours(part, field);
  viewer.move(motion);
  showElement(element, () => choose({element: null}));
}

function choose(changes) {
  Object.assign(chosen, changes);
  update();
}

/** Returns the element with this name in lower case, or else the first whose name contains it. */
function elementNamed(wanted) {
  const elements = viewer.solids?.elements ?? [];
  const exact = elements.find(({name}) => name.toLowerCase() === wanted);
  return exact ?? elements.find(({name}) => name.toLowerCase().includes(wanted));
}

/** Picks the element whose name is typed in the search box, and goes to its storey if need be. */
function findElement() {
  const wanted = byId("find").value.trim().toLowerCase();
  const element = wanted ? elementNamed(wanted) : undefined;
  byId("find").setCustomValidity(wanted && !element ? "No element has this name." : "");
  const changes = {element};
  if (element) {
    const isAboveShownStoreys = chosen.storey && chosen.storey < element.firstStorey;
    if (chosen.view === "plan" || isAboveShownStoreys) changes.storey = element.firstStorey;
  }
  choose(changes);
}

/** Draws the model of a new /state.json. */
export function showModel(state) {
  const saveId = `${state.run}.${state.model?.save}`;
  if (saveId !== model?.saveId) answers.clear();
  model = state.model && {...state.model, saveId};
  if (!viewer) return;

  const isOld = Boolean(model?.old) && state.status === "fault";
  const isMechanism = Boolean(model?.mechanism);
  byId("stage").classList.toggle("old", isOld);
  byId("model").classList.toggle("mechanism", isMechanism);
  let stamp = "";
  if (isOld) {
    stamp = "Old model, from the last save without faults";
  } else if (isMechanism) {
    stamp = "The saved model is unstable: its mechanism is shown";
  }
  fillOrHide(byId("stamp"), stamp);
  update();
}

/** Makes the canvas and connects the tools. Without WebGL it hides the tools and says why. */
export function startModel() {
  const onPick = (index) => choose({element: viewer.solids.elements[index]});
  try {
    viewer = new Viewer(byId("stage"), byId("labels"), onPick);
  } catch {
    byId("tools").hidden = true;
    const text = "This browser has no WebGL, so the model cannot be drawn. The results are still updated.";
    fillOrHide(byId("stamp"), text);
    return;
  }
  for (const button of byId("views").children) {
    button.onclick = () => {
      viewer.setView(button.value);
      choose({view: button.value});
    };
  }
  byId("storey").onchange = ({target}) => choose({storey: Number(target.value)});
  byId("mode").onchange = ({target}) => choose({mode: Number(target.value)});
  byId("field").onchange = ({target}) => choose({field: target.value});
  byId("layers").onchange = ({target}) => {
    if (target.checked) {
      chosen.hidden.delete(target.value);
    } else {
      chosen.hidden.add(target.value);
    }
    update();
  };
  byId("find").oninput = findElement;
  byId("fit").onclick = () => viewer.fit();
  addEventListener("keydown", ({key}) => {
    if (key === "Escape") choose({element: null});
  });
}
