// The page's starting point. It follows the server's state, and hands each part to the code that shows it.

import {byId, fill, fillOrHide, make, markPressed} from "./dom.js";
import {showModel, startModel} from "./model.js";
import {showFaults, showResults} from "./panels.js";
import {showPushover} from "./pushover.js";

const STATUS_TEXT = {calculating: "Calculating…", ready: "Up to date", fault: "Fault", lost: "Not connected"};
const RETRY_DELAY = 1000; // ms

let state = null; // the last /state.json
let tab = "results";
// The id of the save that each part of the page shows. A report is "coming" while it loads.
const shownSave = {results: "", faults: "", report: "", comingReport: ""};

/** Returns an id for the save that a part of the state belongs to. A restart of the server gives new ids. */
function saveId(part) {
  return part && `${state.run}.${part.save}`;
}

function dropComingReport() {
  byId("report").querySelector(".coming")?.remove();
}

/** Loads the report out of sight. It then replaces the old one, scrolled to the same place. */
function loadReport(save) {
  shownSave.comingReport = save;
  dropComingReport();
  const frame = make("iframe", {
    title: "Report",
    className: "coming",
    sandbox: "allow-same-origin",
    src: "/report.html",
  });
  const replaceOldReport = () => {
    const oldFrame = byId("report").querySelector("iframe:not(.coming)");
    const scrolled = oldFrame?.contentDocument?.scrollingElement.scrollTop ?? 0;
    frame.contentDocument?.scrollingElement.scrollTo(0, scrolled);
    oldFrame?.remove();
    frame.className = "";
    shownSave.report = save;
    updateTabs();
  };
  frame.addEventListener("load", replaceOldReport, {once: true});
  byId("report").append(frame);
}

/** Loads the report if it is on show and out of date, and greys whatever belongs to an earlier save. */
function updateTabs() {
  const isReady = state.status === "ready";
  const hasStopped = state.status === "fault" || state.status === "lost";
  if (tab === "report" && isReady && shownSave.comingReport !== saveId(state)) {
    loadReport(saveId(state));
  }
  if (hasStopped) {
    dropComingReport();
    shownSave.comingReport = shownSave.report;
  }

  // While a save is calculated or has a fault, the tab stays as it was.
  if (isReady) byId("pushover-tab").hidden = !state.model.pushover;
  if (tab === "pushover" && isReady) {
    if (state.model.pushover) showPushover(state.model.save, saveId(state.model));
    else showTab("results");
  }
  byId("pushover").classList.toggle("old", !isReady);

  const isOld = {results: !isReady, pushover: !isReady, report: !isReady || shownSave.report !== saveId(state)};
  byId("results").classList.toggle("old", isOld.results);
  byId("report").classList.toggle("old", isOld.report);
  let age = "";
  if (isOld[tab] && !hasStopped) {
    age = "Updating…";
  } else if (isOld[tab] && shownSave[tab]) {
    age = "Old";
  }
  fill(byId("age"), age);
}

function showTab(value) {
  tab = value;
  markPressed(byId("tabs"), tab);
  document.querySelector("main").classList.toggle("reading", tab === "report");
  byId("results").hidden = tab !== "results";
  byId("pushover").hidden = tab !== "pushover";
  // The report is moved away and not hidden, because a hidden frame would forget how far it was scrolled.
  byId("report").classList.toggle("away", tab !== "report");
  if (state) updateTabs();
}

function pdfLink({variant, path}) {
  const href = variant ? `/report.pdf?${new URLSearchParams({variant})}` : "/report.pdf";
  return make("a", {href, title: path, target: "_blank"}, variant || "Open the PDF");
}

/** Shows the Build PDF button, and the links or the error from its last build. */
function showPdf({running, old, error, reports}) {
  if (running || !reports.length) {
    fill(byId("pdfs"));
  } else if (old) {
    fill(byId("pdfs"), "The PDF shows an earlier version of the file");
  } else {
    fill(byId("pdfs"), reports.map(pdfLink));
  }
  fillOrHide(byId("build-error"), !old && error);
  const button = byId("build");
  fill(button, running ? "Building…" : "Build PDF");
  button.disabled = running || state.status !== "ready";
}

/** Shows all of the state but the model. */
function showState() {
  const alert = state.status === "fault" ? "⚠ " : "";
  document.title = `${alert}${state.file} · quakecalc`;
  fill(byId("title"), state.title);
  fill(byId("file"), state.file);
  fill(byId("status"), STATUS_TEXT[state.status]);
  byId("status").dataset.status = state.status;

  // The panels are built again only for a new save, so that they keep the user's selection.
  const resultsSave = saveId(state.results);
  if (shownSave.results !== resultsSave) showResults(state.results);
  shownSave.results = resultsSave;
  const faultsSave = state.faults.length && saveId(state);
  if (shownSave.faults !== faultsSave) showFaults(state.faults);
  shownSave.faults = faultsSave;

  showPdf(state.pdf);
  updateTabs();
}

/** Returns the next state, or null if the server does not answer. The server waits until something has changed. */
async function nextState() {
  try {
    const response = await fetch(`/state.json?after=${state?.news ?? ""}`);
    return response.ok ? await response.json() : null;
  } catch {
    return null;
  }
}

async function followServer() {
  while (true) {
    const newState = await nextState();
    if (newState) {
      state = newState;
      showState();
      showModel(state);
      continue;
    }
    if (state) {
      state = {...state, status: "lost", news: ""};
      showState();
    }
    await new Promise((resolve) => setTimeout(resolve, RETRY_DELAY));
  }
}

for (const button of byId("tabs").querySelectorAll("button")) {
  button.onclick = () => showTab(button.value);
}
byId("build").onclick = () => fetch("/build", {method: "POST"});
showTab(tab);
startModel();
followServer();
