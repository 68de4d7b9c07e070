// The model and its tools. What the user has chosen is kept by name, so that it outlasts a save.

import {byId, fill, make, number, present, press} from "./dom.js";
import {showElement, showLegend} from "./panels.js";
import {LAYERS} from "./solids.js";
import {Viewer} from "./viewer.js";

const chosen = {view: "space", storey: 0, mode: 0, field: "", element: null, hidden: new Set(["load"])};
const fetched = new Map(); // by address, for one save
let model = null; // as the server last told of it
let loaded = {key: "", storeys: 0};
let turn = 0;
export let viewer = null;

/** Null if the file has been saved again meanwhile; the news of that is on its way. */
function get(address, read = (response) => response.json()) {
  const whole = `/saves/${model.save}/${address}`;
  if (!fetched.has(whole)) {
    const answer = fetch(whole).then((response) => (response.ok ? read(response) : Promise.reject()));
    fetched.set(whole, answer.catch(() => void fetched.delete(whole)));
  }
  return fetched.get(whole);
}

function offer(id, options, value) {
  const select = byId(id);
  const made = make("select", {}, options);
  if (![...made.children].every((one, k) => one.isEqualNode(select.children[k])) || made.length !== select.length) {
    fill(select, [...made.children]); // only then, or an open list would close at each save
  }
  select.value = value;
  if (select.selectedIndex < 0) select.selectedIndex = 0;
  select.disabled = select.length < 2;
}

function showTools(storey) {
  const option = (value, text) => make("option", {value}, text);
  const plan = chosen.view === "plan";
  const storeys = Array.from({length: loaded.storeys}, (_, j) => option(j + 1, `${plan ? "Storey" : "Up to storey"} ${j + 1}`));
  offer("storey", [!plan && option(0, "All storeys"), storeys], plan ? storey : chosen.storey);
  press(byId("views"), chosen.view);
  const layers = viewer.solids.has.map((layer) => [layer, layer === "mesh" ? "Mesh" : LAYERS[layer].title]);
  const boxes = layers.filter(([, title]) => title).map(([layer, title]) => {
    return make("label", {}, make("input", {type: "checkbox", value: layer, checked: !chosen.hidden.has(layer)}), title);
  });
  if (byId("layers").textContent !== boxes.map((box) => box.textContent).join("")) fill(byId("layers"), boxes);
  if (!model.solved && !model.mechanism && byId("mode").length) return; // the lists will be back in a moment
  const modes = model.modes.map(({period, mass}, n) => {
    const shares = Object.entries(mass).map(([direction, share]) => `${direction} ${(100 * share).toFixed(0)} %`);
    return option(n + 1, `Mode ${n + 1}: ${number(period, 3)} s, ${shares.join(", ")}`);
  });
  offer("mode", [option(0, "No mode"), modes], chosen.mode);
  const groups = [...new Set(model.fields.map(({group}) => group))].map((label) => {
    return make("optgroup", {label}, model.fields.filter(({group}) => group === label).map(({id, name}) => option(id, name)));
  });
  offer("field", [option("", "No colours"), groups], chosen.field);
}

/** Brings the canvas into line with `model` and `chosen`. Of calls that overlap, the last one wins. */
async function update() {
  const mine = ++turn;
  if (!model || !viewer) return;
  const scene = model.key === loaded.key ? null : await get("scene.json");
  if (mine !== turn || (model.key !== loaded.key && !scene)) return;
  if (scene) {
    viewer.load(scene);
    loaded = {key: model.key, storeys: scene.levels.length - 1};
  }
  const {solids} = viewer;
  const plan = chosen.view === "plan";
  const storey = Math.min(chosen.storey || (plan ? 1 : Infinity), loaded.storeys);
  const picked = solids.elements.findIndex(({name, layer}) => name === chosen.element?.name && layer === chosen.element.layer);
  const moves = model.mechanism ? "mechanism" : model.modes[chosen.mode - 1] && `modes/${chosen.mode}`;
  const hidden = new Set([...chosen.hidden, ...(moves ? ["load"] : [])]);
  const dress = (field) => {
    showLegend(field, solids.dress({plan, storey, hidden, field, picked}));
    viewer.redraw();
  };
  showTools(storey);
  if (scene) dress(null);
  const [field, motion, element] = await Promise.all([
    model.fields.some(({id}) => id === chosen.field) && get(`colours.json?${new URLSearchParams({field: chosen.field})}`),
    moves && get(moves, async (response) => new Float32Array(await response.arrayBuffer())),
    picked >= 0 && get(`elements/${picked}.json?solved=${model.solved}`),
  ]);
  if (mine !== turn) return;
  dress(field);
  viewer.move(motion);
  showElement(element, () => choose({element: null}));
}

function choose(changes) {
  Object.assign(chosen, changes);
  return update();
}

function find() {
  const wanted = byId("find").value.trim().toLowerCase();
  const elements = wanted ? (viewer.solids?.elements ?? []) : [];
  const element =
    elements.find(({name}) => name.toLowerCase() === wanted) ?? elements.find(({name}) => name.toLowerCase().includes(wanted));
  byId("find").setCustomValidity(element || !wanted ? "" : "No element has this name.");
  const elsewhere = element && (chosen.view === "plan" || (chosen.storey && chosen.storey < element.first));
  choose({element, ...(elsewhere && {storey: element.first})});
}

export function showModel(state) {
  if (`${state.run}.${state.model?.save}` !== model?.id) fetched.clear();
  model = state.model && {...state.model, id: `${state.run}.${state.model.save}`};
  if (!viewer) return undefined;
  const old = Boolean(model?.old) && state.status === "fault";
  byId("stage").classList.toggle("old", old);
  byId("model").classList.toggle("mechanism", Boolean(model?.mechanism));
  present(byId("stamp"), old ? "Old model, from the last good save" : model?.mechanism && "The mechanism in the file as saved");
  return update();
}

export function startModel() {
  try {
    viewer = new Viewer(byId("stage"), byId("labels"), (picked) => choose({element: viewer.solids.elements[picked]}));
  } catch {
    byId("tools").hidden = true;
    return present(byId("stamp"), "This browser has no WebGL, so the model cannot be drawn. The results still follow the file.");
  }
  for (const button of byId("views").children) {
    button.onclick = () => {
      viewer.look(button.value);
      choose({view: button.value});
    };
  }
  byId("storey").onchange = ({target}) => choose({storey: Number(target.value)});
  byId("mode").onchange = ({target}) => choose({mode: Number(target.value)});
  byId("field").onchange = ({target}) => choose({field: target.value});
  byId("layers").onchange = ({target}) => {
    chosen.hidden[target.checked ? "delete" : "add"](target.value);
    update();
  };
  byId("find").oninput = find;
  byId("fit").onclick = () => viewer.fit();
  return addEventListener("keydown", ({key}) => key === "Escape" && choose({element: null}));
}
