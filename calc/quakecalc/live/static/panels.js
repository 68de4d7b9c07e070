// The parts of the page that are text: the results, the faults, the clicked element and the legend.

import {byId, fill, fillOrHide, make, numberText, subscripted} from "./dom.js";

const ORDER = ["fail", "not checked", "pass", "note"];
const opened = new Map(); // by id, the verdicts that the user has opened or closed

const statusOf = ({status, about_method}) => (status === "fail" ? "FAIL" : status === "note" && about_method ? "not permitted" : status);

function changeBadge(text, title = "") {
  return make("span", {className: "change", title}, text);
}

/** Returns a badge such as "▲ 2.5 %" for a number that has changed since the last save, or else null. */
function numberChange(now, before) {
  if (now === null || before === null) return null;
  if (Math.abs(now - before) <= 1e-9 * Math.abs(before)) return null;
  const arrow = now > before ? "▲" : "▼";
  return changeBadge(`${arrow} ${sizeOfChange(now, before)}`, `Was ${numberText(before)}`);
}

function sizeOfChange(now, before) {
  if (!before) return "from 0";
  const perCent = 100 * Math.abs(now / before - 1);
  if (perCent < 0.05) return "< 0.1 %";
  const decimals = perCent < 100 ? 1 : 0;
  return `${perCent.toFixed(decimals)} %`;
}

/** Returns the badge for one field of an entry. `compared` tells whether there are earlier results at all. */
function entryChange({now, before}, field, compared) {
  if (!now) return null;
  if (before) return numberChange(now[field], before[field]);
  return compared ? changeBadge("new") : null;
}

/** Returns a verdict's line, which opens to show its remark and warnings. */
function verdictRow(entry, compared) {
  const {id, now, before} = entry;
  if (!now) return make("p", {className: "gone"}, subscripted(before.text));
  const statusChange = before && before.status !== now.status && changeBadge(`was ${statusOf(before)}`);
  const summary = make(
    "summary",
    {},
    make("span", {className: "verdict", data: {status: now.status}}, statusOf(now)),
    make("span", {}, subscripted(now.text), statusChange),
    make("span", {title: "Utilisation"}, now.utilisation?.toFixed(2), entryChange(entry, "utilisation", compared)),
  );
  const storey = now.storey ? `Storey ${now.storey}. ` : "";
  const remarks = [`${storey}${now.remark}`, ...now.warnings].map((text) => make("p", {}, subscripted(text)));
  const open = opened.get(id) ?? now.status === "fail";
  const row = make("details", {open, data: {id}}, summary, remarks);
  summary.onclick = () => {
    opened.set(id, !row.open);
  };
  return row;
}

function keyResultRow(entry, compared) {
  const {text, value, unit} = entry.now ?? entry.before;
  return make(
    "tr",
    {className: entry.now ? "" : "gone", data: {id: entry.id}},
    make("td", {}, subscripted(text)),
    make("td", {}, `${numberText(value)} ${unit}`),
    make("td", {}, entryChange(entry, "value", compared)),
  );
}

function warningRow({text, change}) {
  const className = change === "gone" ? "warning gone" : "warning";
  const badge = change === "new" && [changeBadge("new"), " "];
  return make("p", {className}, badge, subscripted(text));
}

/** Returns a verdict's place in the list. One that is gone comes last. */
function rank({now}) {
  return now ? ORDER.indexOf(now.status) : ORDER.length;
}

/** Returns a text such as "1 FAIL, 6 pass". */
function tally(verdicts) {
  const counts = [];
  for (const status of ORDER) {
    const count = verdicts.filter(({now}) => now?.status === status).length;
    if (count) counts.push(`${count} ${statusOf({status})}`);
  }
  return counts.join(", ");
}

function heading(text, remark) {
  return make("h2", {}, text, make("span", {}, remark));
}

/** Fills the Results tab with the verdicts, the warnings and the key results. */
export function showResults(results) {
  if (!results) {
    fill(byId("results"), make("p", {}, "There are no results yet."));
    return;
  }
  const {compared, verdicts, warnings} = results;
  const failuresFirst = [...verdicts].sort((a, b) => rank(a) - rank(b));
  const keyResultRows = results.key_results.map((entry) => keyResultRow(entry, compared));
  fill(
    byId("results"),
    verdicts.length && heading("Verdicts", tally(verdicts)),
    failuresFirst.map((entry) => verdictRow(entry, compared)),
    warnings.length && heading("Warnings"),
    warnings.map(warningRow),
    heading("Key results", compared && "with the changes since the last save"),
    make("table", {}, keyResultRows),
  );
}

function faultBlock({file, line, what, mend, excerpt}) {
  let place = file || "The calculation stopped";
  if (line) place += `, line ${line}`;
  const quotedLines = excerpt.map(([lineNumber, text]) => {
    const className = lineNumber === line ? "at" : "";
    return make("span", {className}, make("i", {}, `${lineNumber}`), text);
  });
  return [
    make("h2", {}, place),
    make("p", {}, what),
    make("p", {className: "mend"}, mend),
    excerpt.length && make("pre", {}, quotedLines),
  ];
}

/** Shows each fault with the lines around it, or hides the panel if there are none. */
export function showFaults(faults) {
  fillOrHide(byId("faults"), faults.map(faultBlock));
}

/** Returns a table of forces, utilisations or areas. Each of `rows` is [name, unit, ...values]. */
function forceTable({title, heads, rows, decimals}) {
  const magnitudes = rows.flatMap((row) => row.slice(2).map(Math.abs));
  const roundingNoise = 1e-6 * Math.max(...magnitudes, 1);
  const valueText = (value) => (decimals === undefined ? numberText(value) : value.toFixed(decimals));
  const valueCell = (value) => make("td", {}, Math.abs(value) > roundingNoise ? valueText(value) : "0");
  const headCells = ["", ...heads].map((head) => make("th", {}, head.replace(/ (?=max|min)/, "\n")));
  const bodyRows = rows.map(([name, unit, ...values]) => {
    return make("tr", {}, make("th", {}, unit ? `${name}\u00a0[${unit}]` : name), values.map(valueCell));
  });
  const headRow = heads.length && make("thead", {}, make("tr", {}, headCells));
  return [make("h3", {}, title), make("table", {className: "forces"}, headRow, bodyRows)];
}

/** Shows the clicked element's panel, or hides it if there is none. `close` is called by its button. */
export function showElement(element, close) {
  if (!element) {
    fillOrHide(byId("picked"));
    return;
  }
  const facts = element.facts.map(([label, text]) => make("tr", {}, make("th", {}, label), make("td", {}, text)));
  const linesInFile = element.places.map(({what, line, text}) => {
    return [make("h3", {}, `${what}: line ${line}`), make("code", {}, text)];
  });
  fillOrHide(
    byId("picked"),
    make("button", {type: "button", ariaLabel: "Close", onclick: close}, "×"),
    make("h2", {}, element.name),
    make("p", {}, element.kind),
    element.outcome && make("p", {className: "outcome", data: {status: element.outcome.status}}, element.outcome.text),
    element.checks.map(forceTable),
    make("table", {className: "facts"}, facts),
    linesInFile,
    element.tables.map(forceTable),
  );
}

function rampWithTicks(scale) {
  const ramp = make("div", {className: "ramp"});
  ramp.style.background = `linear-gradient(to top, ${scale.stops.join(", ")})`;
  const ticks = [1, 0.75, 0.5, 0.25, 0].map((share) => make("span", {}, numberText(scale.valueAt(share), 3)));
  return make("div", {className: "scale"}, ramp, make("div", {className: "ticks"}, ticks));
}

function swatchRow({title, colour}) {
  const swatch = make("i", {});
  swatch.style.background = colour;
  return make("div", {className: "swatch"}, swatch, title);
}

/** Shows the legend of the result that colours the model, or hides it if there is none. */
export function showLegend(field, scale) {
  if (!field) {
    fillOrHide(byId("legend"));
    return;
  }
  fillOrHide(
    byId("legend"),
    make("b", {}, field.unit ? `${field.name} [${field.unit}]` : field.name),
    scale.key ? scale.key.map(swatchRow) : rampWithTicks(scale),
    make("p", {}, `${field.note}.`),
    scale.largest && make("p", {}, `The largest on show is ${numberText(scale.largest, 3)}.`),
    field.limit && make("p", {}, `The limit is ${numberText(field.limit, 2)} ${field.unit}.`),
  );
}
