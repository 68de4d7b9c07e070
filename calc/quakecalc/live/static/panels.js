// The parts of the page that are text: results, faults, the clicked element and the legend.

import {byId, fill, make, number, present, subscripted} from "./dom.js";

const METHOD = /^(lateral_force|combination)/; // a note on one of these means that it may not be used
const ORDER = ["fail", "not checked", "pass", "note"];
const opened = new Map(); // by id, the verdicts that the user has opened or closed

const statusOf = ({status}, id = "") => (status === "fail" ? "FAIL" : status === "note" && METHOD.test(id) ? "not allowed" : status);
const changed = (text, title = "") => make("span", {className: "change", title}, text);

function change(now, before) {
  if (now === null || before === null || Math.abs(now - before) <= 1e-9 * Math.abs(before)) return null;
  const share = 100 * Math.abs(now / before - 1);
  const size = !before ? "from 0" : share < 0.05 ? "< 0.1 %" : `${share.toFixed(share < 100 ? 1 : 0)} %`;
  return changed(`${now > before ? "▲" : "▼"} ${size}`, `Was ${number(before)}`);
}

function verdictRow({id, now, before}, compared) {
  if (!now) return make("p", {className: "gone"}, subscripted(before.text));
  const turned = before && before.status !== now.status;
  const summary = make(
    "summary",
    {onclick: () => opened.set(id, !row.open)},
    make("span", {className: "verdict", data: {status: now.status}}, statusOf(now, id)),
    make("span", {}, subscripted(now.text), turned && changed(`was ${statusOf(before, id)}`)),
    make(
      "span",
      {title: "Utilisation"},
      now.utilisation?.toFixed(2),
      before ? change(now.utilisation, before.utilisation) : compared && changed("new"),
    ),
  );
  const remarks = [`${now.storey ? `Storey ${now.storey}. ` : ""}${now.remark}`, ...now.warnings];
  const open = opened.get(id) ?? now.status === "fail";
  const row = make("details", {open, data: {id}}, summary, remarks.map((text) => make("p", {}, subscripted(text))));
  return row;
}

function resultRow({id, now, before}, compared) {
  const {text, value, unit} = now ?? before;
  return make(
    "tr",
    {className: now ? "" : "gone", data: {id}},
    make("td", {}, subscripted(text)),
    make("td", {}, `${number(value)} ${unit}`),
    make("td", {}, now && (before ? change(value, before.value) : compared && changed("new"))),
  );
}

function warningRow({text, change}) {
  const className = change === "gone" ? "warning gone" : "warning";
  return make("p", {className}, change === "new" && [changed("new"), " "], subscripted(text));
}

export function showResults(results) {
  if (!results) return fill(byId("results"), make("p", {}, "There are no results yet."));
  const {compared, verdicts, warnings, key_results: values} = results;
  const rank = ({now}) => (now ? ORDER.indexOf(now.status) : ORDER.length);
  const counts = ORDER.map((status, k) => [verdicts.filter((one) => rank(one) === k).length, status]);
  const tally = counts.filter(([count]) => count).map(([count, status]) => `${count} ${statusOf({status})}`);
  const heading = (text, aside) => make("h2", {}, text, make("span", {}, aside));
  return fill(
    byId("results"),
    verdicts.length && heading("Verdicts", tally.join(", ")),
    [...verdicts].sort((a, b) => rank(a) - rank(b)).map((one) => verdictRow(one, compared)),
    warnings.length && [heading("Warnings"), warnings.map(warningRow)],
    heading("Key results", compared && "and their change since the last save"),
    make("table", {}, values.map((one) => resultRow(one, compared))),
  );
}

export function showFaults(faults) {
  const quoted = ({excerpt, line}) =>
    excerpt.map(([at, text]) => make("span", {className: at === line ? "at" : ""}, make("i", {}, `${at}`), text));
  present(
    byId("faults"),
    faults.map((fault) => [
      make("h2", {}, [fault.file || "The calculation stopped", fault.line && `line ${fault.line}`].filter(Boolean).join(", ")),
      make("p", {}, fault.what),
      make("p", {className: "mend"}, fault.mend),
      fault.excerpt.length && make("pre", {}, quoted(fault)),
    ]),
  );
}

function forceTable({title, heads, rows}) {
  const largest = Math.max(...rows.flatMap((row) => row.slice(2).map(Math.abs)));
  const cell = (value) => make("td", {}, Math.abs(value) > Math.max(1e-6 * largest, 1e-6) ? number(value) : "0");
  return [
    make("h3", {}, title),
    make(
      "table",
      {className: "forces"},
      make("thead", {}, make("tr", {}, ["", ...heads].map((head) => make("th", {}, head.replace(/ (?=max|min)/, "\n"))))),
      rows.map(([name, unit, ...values]) => make("tr", {}, make("th", {}, `${name}\u00a0[${unit}]`), values.map(cell))),
    ),
  ];
}

export function showElement(element, close) {
  present(
    byId("picked"),
    element && [
      make("button", {type: "button", ariaLabel: "Close", onclick: close}, "×"),
      make("h2", {}, element.name),
      make("p", {}, element.kind),
      make("table", {}, element.facts.map(([what, text]) => make("tr", {}, make("th", {}, what), make("td", {}, text)))),
      element.places.map(({what, line, text}) => [make("h3", {}, `${what}: line ${line}`), make("code", {}, text)]),
      element.tables.map(forceTable),
    ],
  );
}

export function showLegend(field, scale) {
  if (!field) return present(byId("legend"));
  const ramp = make("div", {className: "ramp"});
  ramp.style.background = `linear-gradient(to top, ${scale.stops.join(", ")})`;
  const ticks = [1, 0.75, 0.5, 0.25, 0].map((share) => make("span", {}, number(scale.at(share), 3)));
  return present(
    byId("legend"),
    make("b", {}, field.name + (field.unit && ` [${field.unit}]`)),
    make("div", {className: "scale"}, ramp, make("div", {className: "ticks"}, ticks)),
    make("p", {}, `${field.note}.`),
    field.limit && make("p", {}, `The limit is ${number(field.limit, 2)} ${field.unit}.`),
  );
}
