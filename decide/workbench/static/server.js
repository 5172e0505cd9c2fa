// Asking the server. Every call resolves, with an `error` if it failed.
import { check, isConnected, rejoined, trustedFetch } from "./connection.js";
import { about, element, every, find } from "./page.js";

const STOPPED = {
  message: "The workbench is not answering. What was saved is safe, and the top of the page says what to do.",
  isStopped: true,
};
const limits = JSON.parse(about.limits);
const tab = crypto.randomUUID();
const bar = find("#working");
let current = null;
let turn = 0; // Requests can overtake each other, so each says which is the newer.

async function respond(path, { query = {}, body, method = "POST", signal }) {
  const limit = limits[path.split("/").at(-1)] ?? limits[""];
  if (body?.size > limit) {
    const message = `${body.name} is larger than the limit of ${limit / 1e6} MB. Check that it is the right file, or cut it down.`;
    return { error: { message } };
  }
  const isJson = body !== undefined && !(body instanceof Blob);
  const headers = { "X-Tab": tab, "X-Turn": ++turn, "Content-Type": `application/${isJson ? "json" : "octet-stream"}` };
  const address = `${path}?${new URLSearchParams(query)}`;
  const send = () => trustedFetch(address, { method, headers, signal, body: isJson ? JSON.stringify(body) : body });

  // A workbench that was started again has done nothing with the first request, so it is safe to send it twice.
  let response = isConnected() ? await send() : null;
  if (!response && (await check())) response = await send();
  if (!response) return { error: STOPPED };
  if (!response.ok) return { error: { message: `The workbench could not do that: ${await response.text()}` } };
  return response.headers.get("Content-Type").includes("ndjson") ? { stream: response.body } : response.json();
}

// A file that has changed since it was chosen can no longer be read by the browser.
async function failure(body) {
  const isReadable = !(body instanceof File) || (await body.slice(0, 1).arrayBuffer().then(Boolean, () => false));
  if (!isReadable) return { error: { message: `${body.name} has changed or is locked. Choose it again.` } };
  if (await check()) return { error: { message: "The workbench did not answer. Try again." } };
  return { error: STOPPED };
}

export const ask = (path, options = {}) => respond(path, options).catch(() => failure(options.body));

async function* events(stream) {
  const reader = stream.pipeThrough(new TextDecoderStream()).getReader();
  for (let rest = "", piece; !(piece = await reader.read()).done; ) {
    const lines = (rest + piece.value).split("\n");
    rest = lines.pop();
    yield* lines.map((line) => JSON.parse(line));
  }
}

function showProgress({ step, done = 0, total = 1 }) {
  const meter = find("progress", bar);
  find("#working-step").textContent = step;
  if (total > 1) Object.assign(meter, { max: total, value: done });
  else meter.removeAttribute("value");
  bar.hidden = false;
}

// One try at a job. It resolves to all its events in one, which has no `end` if they were cut off.
async function attempt(path, options, onEvent) {
  const outcome = {};
  try {
    const { stream, ...reply } = await respond(path, options);
    if (!stream) return reply.error?.isStopped ? reply : { ...reply, end: "finished" };
    for await (const event of events(stream)) {
      if (options.signal.aborted) break;
      if (event.progress) showProgress(event.progress);
      else onEvent(event);
      Object.assign(outcome, event);
    }
  } catch (error) {
    const isOfTheNetwork = error instanceof TypeError || error instanceof DOMException;
    if (!options.signal.aborted && !isOfTheNetwork) throw error;
  }
  return outcome.kept ? { end: "finished", ...outcome } : outcome;
}

// Long work, with progress and a way to cancel. It replaces any that this tab has running.
// If the workbench is stopped, the work begins again when it is back.
// It resolves to all its events in one, with `end` as "finished", "canceled" or "replaced".
export async function job(path, { step, onEvent = () => {}, ...options }) {
  stop("replaced");
  const own = new AbortController();
  const { signal } = own;
  current = own;
  const query = new URLSearchParams(options.query);
  query.set("is_narrow", matchMedia("(max-width: 32rem)").matches);
  let outcome = {};
  try {
    while (!signal.aborted) {
      showProgress({ step });
      outcome = await attempt(path, { ...options, query, signal }, onEvent);
      if (outcome.end || signal.aborted || (await check())) break;
      if (!signal.aborted) showProgress({ step: "Waiting for the workbench" });
      await rejoined(signal);
    }
  } finally {
    if (current === own) finish();
  }
  if (signal.aborted) return { end: signal.reason };
  return outcome.end ? outcome : failure(options.body);
}

function finish() {
  if (bar.contains(document.activeElement)) find("main").focus({ preventScroll: true });
  current = null;
  bar.hidden = true;
  bar.dispatchEvent(new Event("finished"));
}

// Like `job`, for work that nobody asked for. It waits for other work, and gives way to it.
// `isWanted` says whether it is still worth starting.
export async function spareTimeJob(path, options, isWanted) {
  let outcome = { end: "replaced" };
  while (outcome.end === "replaced" && isWanted()) {
    if (current) await new Promise((resolve) => bar.addEventListener("finished", resolve, { once: true }));
    else outcome = await job(path, options);
  }
  return outcome;
}

export const stop = (reason) => current?.abort(reason);

export function save({ name, content }) {
  const bytes = Uint8Array.from(atob(content), (letter) => letter.charCodeAt(0));
  const link = element("a", "", { href: URL.createObjectURL(new Blob([bytes])), download: name });
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
}

find("#cancel").addEventListener("click", () => stop("canceled"));
document.addEventListener("keydown", (event) => event.key === "Escape" && stop("canceled"));
document.addEventListener("rejoined", () => {
  for (const slot of every(".error")) if (slot.textContent.includes(STOPPED.message)) slot.replaceChildren();
});
