// Follows the server's state, and hands each part of it to the part of the page that shows it.

import {byId, fill, make, present, press} from "./dom.js";
import {showModel, startModel} from "./model.js";
import {showFaults, showResults} from "./panels.js";

const STATUS = {calculating: "Calculating…", ready: "Up to date", fault: "Fault", lost: "Not connected"};
const RETRY = 1000; // ms
let state = null;
let tab = "results";
const shown = {results: "", faults: "", report: "", coming: ""}; // the save that each is of

const saveOf = (part) => part && `${state.run}.${part.save}`;

/** The new report loads unseen, and takes the old one's place on the screen and in the text. */
function loadReport(save) {
  shown.coming = save;
  byId("report").querySelector(".coming")?.remove();
  const frame = make("iframe", {title: "Report", className: "coming", sandbox: "allow-same-origin", src: "/report.html"});
  frame.addEventListener("load", () => {
    const old = byId("report").querySelector("iframe:not(.coming)");
    const place = old?.contentDocument?.scrollingElement.scrollTop ?? 0;
    frame.contentDocument?.scrollingElement.scrollTo(0, place);
    old?.remove();
    frame.className = "";
    shown.report = save;
    showAge();
  }, {once: true});
  byId("report").append(frame);
}

function showAge() {
  const fresh = state.status === "ready";
  if (tab === "report" && fresh && shown.coming !== saveOf(state)) loadReport(saveOf(state));
  if (state.status === "fault" || state.status === "lost") {
    byId("report").querySelector(".coming")?.remove();
    shown.coming = shown.report;
  }
  const old = {results: !fresh, report: !fresh || shown.report !== saveOf(state)};
  for (const [id, is] of Object.entries(old)) byId(id).classList.toggle("old", is);
  const waiting = state.status === "calculating" || fresh;
  fill(byId("age"), old[tab] && (waiting ? "Updating…" : shown[tab] && "Old"));
}

function showTab(value) {
  tab = value;
  press(byId("tabs"), tab);
  document.querySelector("main").classList.toggle("reading", tab === "report");
  // A frame that is taken out of the layout would lose its place.
  byId("results").hidden = tab !== "results";
  byId("report").classList.toggle("away", tab !== "report");
  if (state) showAge();
}

function showPdf({running, old, error, reports}) {
  const link = ({variant, path}) => {
    const href = variant ? `/report.pdf?${new URLSearchParams({variant})}` : "/report.pdf";
    return make("a", {href, title: path, target: "_blank"}, variant || "Open the PDF");
  };
  fill(byId("pdfs"), !running && reports.length && (old ? "The PDF is of an earlier save" : reports.map(link)));
  present(byId("build-error"), !old && error);
  fill(byId("build"), running ? "Building…" : "Build PDF").disabled = running || state.status !== "ready";
}

function show() {
  document.title = `${state.status === "fault" ? "⚠ " : ""}${state.file} · quakecalc`;
  fill(byId("title"), state.title);
  fill(byId("file"), state.file);
  fill(byId("status"), STATUS[state.status]).dataset.status = state.status;
  if (shown.results !== saveOf(state.results)) showResults(state.results);
  shown.results = saveOf(state.results);
  const faults = state.faults.length && saveOf(state);
  if (shown.faults !== faults) showFaults(state.faults);
  shown.faults = faults;
  showPdf(state.pdf);
  showAge();
}

async function follow() {
  for (;;) {
    const news = await fetch(`/state.json?after=${state?.news ?? ""}`)
      .then((response) => (response.ok ? response.json() : null))
      .catch(() => null);
    state = news ?? (state && {...state, status: "lost", news: ""});
    if (state) show();
    if (news) showModel(state);
    else await new Promise((resolve) => setTimeout(resolve, RETRY));
  }
}

for (const button of byId("tabs").querySelectorAll("button")) button.onclick = () => showTab(button.value);
byId("build").onclick = () => fetch("/build", {method: "POST"});
showTab(tab);
startModel();
follow();
