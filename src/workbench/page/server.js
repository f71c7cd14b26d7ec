// What the page knows of the study, and how it asks the server for more.
"use strict";

const VOCABULARY = embedded("data");
const MOST_BYTES_IN_FILE = 1e9;

/** `state` and `data` are as the server last gave them. The page keeps nothing else that matters. */
const study = { state: null, data: null, isLost: false, isReading: false, failure: "" };
const views = new Map();

class LostServer extends Error {}

async function ask(path, options = {}) {
  const response = await fetch(path, options).catch(() => null);
  // A server that was started again has another token.
  if (!response || response.status === 403) throw new LostServer("The workbench does not answer, so nothing was done.");
  const answer = await response.json();
  if (!response.ok) throw new Error(answer.error);
  return answer;
}

/** Gives the answer, or null once the failure is on the page. */
async function attempt(work) {
  study.failure = "";
  let answer = null;
  try {
    answer = await work();
  } catch (error) {
    study.failure = error.message;
  }
  await refresh();
  return answer;
}

const post = (action, request = {}) => ask(action, { method: "POST", headers: { "Content-Type": "application/json" }, body: JSON.stringify(request) });
const act = (action, request) => attempt(() => post(action, request));

/** The last mapping that this page saved, and the stamp that the files got. A reading takes longer than the next choice. */
let savedMapping = null;
let lastChange = Promise.resolve();

/** It is refused if the files are no longer those that the page shows. */
function changeFiles(action, request) {
  if (request.lines) study.data.mapping = request.lines;
  const change = async () => {
    const stamp = savedMapping?.stamp ?? study.data.stamp;
    savedMapping = null;
    const answer = await post(action, { ...request, stamp }).catch((error) => {
      study.data.stamp = "";
      throw error;
    });
    if (request.lines) savedMapping = { lines: request.lines, stamp: answer.stamp };
    return answer;
  };
  return (lastChange = lastChange.then(() => attempt(change)));
}

function upload(files) {
  return attempt(async () => {
    const failures = [];
    for (const file of files) {
      try {
        if (file.size > MOST_BYTES_IN_FILE) throw new Error(`${file.name}: is above the limit of ${number(MOST_BYTES_IN_FILE / 1e6)} MB; pack it with gzip`);
        await ask(`file?${new URLSearchParams({ name: file.name })}`, { method: "POST", headers: { "Content-Type": "application/octet-stream" }, body: file });
      } catch (error) {
        failures.push(error.message);
      }
    }
    if (failures.length) throw new Error(failures.join("\n"));
  });
}

const runningJob = (state = study.state) => (state?.job && !state.job.has_ended ? state.job : null);
const viewKey = (run, job = runningJob()) => (job && job.run === run ? `${run} ${job.views}` : run);
const viewOf = (run) => views.get(viewKey(run));
const isOutOfDate = (view) => Boolean(study.data) && view.tables !== study.data.tables;

/** A DC keeps its colour from one plan to the next. */
const dcColourOf = new Map();

async function fetchView(run) {
  const view = await ask(`view?${new URLSearchParams({ run })}`).catch((error) => {
    if (error instanceof LostServer) throw error;
    return null;
  });
  if (!view?.map) return view;
  for (const [name, own] of dcColours([view.map])) if (!dcColourOf.has(name)) dcColourOf.set(name, own);
  return { ...view, plan: linked(view.map, dcColourOf) };
}

async function fetchViews(state) {
  const job = runningJob(state);
  const runs = [state.today, state.plan, state.steps.at(-1), ...Object.values(state.kept), job?.views > 0 && job.run].filter(Boolean);
  const wanted = new Map(runs.map((run) => [viewKey(run, job), run]));
  const fetched = await Promise.all([...wanted].map(async ([key, run]) => [key, views.has(key) ? views.get(key) : await fetchView(run)]));
  views.clear();
  for (const [key, view] of fetched) views.set(key, view);
}

async function fetchData() {
  study.isReading = true;
  try {
    const data = await ask("data");
    const isBehind = savedMapping && savedMapping.stamp === study.state.stamp && savedMapping.stamp !== data.stamp;
    if (isBehind) data.mapping = savedMapping.lines;
    else savedMapping = null;
    study.data = data;
    if (study.data.network) Object.assign(WORDS, study.data.network.words, { planar: study.data.network.planar });
  } catch (error) {
    if (!(error instanceof LostServer)) study.failure = error.message;
  }
  study.isReading = false;
  redraw();
}

async function fetchState() {
  try {
    const state = await ask("state");
    if (state.study) await fetchViews(state);
    if (state.job?.error && state.job.error !== study.state?.job?.error && study.state) study.failure = state.job.error;
    Object.assign(study, { state, isLost: false });
    if (state.study && state.stamp !== study.data?.stamp && !study.isReading) fetchData();
  } catch (error) {
    if (error instanceof LostServer) study.isLost = true;
    else study.failure = error.message;
  }
  redraw();
}

let lastRefresh = Promise.resolve();
/** One at a time, so that no older state replaces a newer. */
const refresh = () => (lastRefresh = lastRefresh.then(fetchState, fetchState));

async function keepRefreshing() {
  for (let pauses = 0; ; ++pauses) {
    if (runningJob() || pauses % 12 === 0) await refresh();
    await new Promise((resolve) => setTimeout(resolve, 60));
  }
}
