// What every page shares: its addresses, its notices, and errors beside their fields.
export const about = document.body.dataset;
export const addressOf = (plan) => `${about.base}/plans/${encodeURIComponent(plan)}`;
export const here = addressOf(about.plan);
export const find = (selector, within = document) => within.querySelector(selector);
export const every = (selector, within = document) => [...within.querySelectorAll(selector)];

export function element(tag, text, properties = {}) {
  return Object.assign(document.createElement(tag), { textContent: text, ...properties });
}

export const button = (text, onclick) => element("button", text, { type: "button", className: "quiet", onclick });

// A notice replaces the one with its key. With no words, it only removes that.
export function notice(key, words, ...more) {
  find(`#notice-${key}`)?.remove();
  if (!words) return;
  const shown = element("p", `${words} `, { id: `notice-${key}`, className: "notice" });
  shown.append(...more);
  find("#notices").append(shown);
}

// In the last place for errors within `scope`. The controls in `faulty` are marked, and point to it.
let errors = 0;
export function showError(scope, words, faulty = [], ...more) {
  const slot = find(":scope > .error", scope) ?? every(".error", scope).at(-1);
  slot.id ||= `error-${++errors}`;
  slot.replaceChildren(...(words ? [`${words} `, ...more] : []));
  for (const control of every("input, select, textarea", scope)) {
    const others = (control.getAttribute("aria-describedby") ?? "").split(" ").filter((id) => id && id !== slot.id);
    const isFaulty = Boolean(words) && faulty.includes(control);
    if (isFaulty) control.setAttribute("aria-invalid", "true");
    else control.removeAttribute("aria-invalid");
    const ids = [...(isFaulty ? [slot.id] : []), ...others].join(" ");
    if (ids) control.setAttribute("aria-describedby", ids);
    else control.removeAttribute("aria-describedby");
  }
  if (words) scope.closest("details")?.setAttribute("open", "");
  keepInView(slot, words);
}

// An error that is off the screen is repeated among the notices, which stay at the top, until it has been seen.
const unseen = new Map();
const watcher = new IntersectionObserver((entries) => entries.forEach(repeatIfUnseen), { threshold: 0.9 });

function keepInView(slot, words) {
  stopRepeating(slot);
  if (!words) return;
  unseen.set(slot, words);
  watcher.observe(slot);
}

function stopRepeating(slot) {
  watcher.unobserve(slot);
  unseen.delete(slot);
  notice(slot.id, "");
}

function repeatIfUnseen({ target: slot, intersectionRatio }) {
  if (intersectionRatio >= 0.9 || !slot.isConnected) return stopRepeating(slot);
  const goThere = () => {
    stopRepeating(slot);
    slot.tabIndex = -1;
    slot.scrollIntoView({ block: "center" });
    slot.focus();
  };
  if (unseen.has(slot)) notice(slot.id, unseen.get(slot), button("Show me", goThere));
}

// An error from a job, with links to the steps in which it can be mended.
export function showFailure(scope, error) {
  const wanted = (error?.step ?? "").split(" ").filter((name) => name !== about.page);
  const steps = wanted.map((name) => find(`a[data-step="${name}"]`)).filter(Boolean);
  const links = steps.flatMap((step) => [" or ", element("a", `"${find(".label", step).textContent}"`, { href: step.href })]);
  showError(scope, error && (error.full ?? error.message), [], ...(steps.length ? ["Go to ", ...links.slice(1), "."] : []));
}

// The HTML comes from the server's templates, in which all text is escaped.
export function showParts(parts = {}) {
  for (const [name, html] of Object.entries(parts)) find(`[data-part="${name}"]`).innerHTML = html.trim();
}

// Goes where a reply says, or loads this page again. Its sentence is shown there.
// One that `isUrgent`, or that has a token to `undo` a removal, stays in view however the page is scrolled.
export function follow(reply = {}) {
  if (reply.undo) sessionStorage.setItem("undo", JSON.stringify({ say: reply.say, token: reply.undo }));
  else if (reply.say) sessionStorage.setItem(reply.isUrgent ? "urgent" : "say", reply.say);
  if (reply.open) location.assign(`${addressOf(reply.open)}/${reply.step}`);
  else location.reload();
}

// Calls `take` with each file that is chosen in this input or dropped on it.
export function onFile(input, take) {
  const zone = input.closest(".drop");
  input.addEventListener("change", () => {
    const [file] = input.files;
    input.value = "";
    if (file) take(file);
  });
  zone.addEventListener("dragover", () => zone.classList.add("over"));
  zone.addEventListener("dragleave", () => zone.classList.remove("over"));
  zone.addEventListener("drop", (event) => {
    zone.classList.remove("over");
    if (event.dataTransfer.files.length) take(event.dataTransfer.files[0]);
  });
}

export function onSubmit(form, act) {
  form?.addEventListener("submit", (event) => {
    event.preventDefault();
    act(form);
  });
}

// A file that misses its target must not take the place of the page.
for (const type of ["dragover", "drop"]) {
  document.addEventListener(type, (event) => event.dataTransfer.types.includes("Files") && event.preventDefault());
}
notice("said", sessionStorage.getItem("say"));
sessionStorage.removeItem("say");
notice("urgent", sessionStorage.getItem("urgent"), button("Dismiss", () => notice("urgent", "")));
sessionStorage.removeItem("urgent");
