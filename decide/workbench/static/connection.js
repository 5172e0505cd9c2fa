// Staying in touch with the workbench, and carrying on when it is started again. _tickets.py has the other half.
// The ticket is kept only in this module, because any page that is later served at this port could read the storage.
import { about, element, every, find, notice } from "./page.js";

const PAUSE = 1500; // In milliseconds.
const CARRIED = "#carried=";
const ADDRESS = /http:\/\/127\.0\.0\.1:\d+\/[\w-]{20,}/;
const WAITING =
  "The workbench is not answering. Start it again on the same folder, and this page will carry on by itself. " +
  "Keep the page open until then, since it holds whatever is not saved yet.";
const STRANDED =
  "The workbench was started again, but this page cannot rejoin it. " +
  "Paste the address that it printed here, and whatever is not saved yet will go with you.";

const firstBase = about.base;
let pass = null; // The ticket, when it was issued, and the seal that is on each true reply.
let isLost = false;
let checking = null;
let wantedLink = null;

export const isConnected = () => !isLost;

// A reply without the seal is from another start of the workbench, or from another program that has its port.
export async function trustedFetch(path, options) {
  const address = path.replace(firstBase, about.base);
  const response = await fetch(address, options);
  const isSealed = response.headers.get("X-Seal") === pass?.seal;
  return isSealed ? response : null;
}

async function signed(words) {
  const bytesOf = (text) => new TextEncoder().encode(text);
  const key = await crypto.subtle.importKey("raw", bytesOf(pass.ticket), { name: "HMAC", hash: "SHA-256" }, false, ["sign"]);
  const signature = new Uint8Array(await crypto.subtle.sign("HMAC", key, bytesOf(words)));
  return Array.from(signature, (byte) => byte.toString(16).padStart(2, "0")).join("");
}

// Resolves to whether the workbench that was started with this number knows the ticket.
async function rejoin(start) {
  const query = new URLSearchParams({ issued: pass.issued, signature: await signed(`tab ${start}`) });
  const response = await fetch(`/rejoin?${query}`, { method: "POST" });
  if (!response.ok) return false;
  const reply = await response.json();
  if (reply.signature !== (await signed(`server ${start}`))) return false;

  const wasUpgraded = reply.version !== pass.version;
  pass.seal = reply.seal;
  moveTo(reply.base);
  if (wasUpgraded) location.reload();
  return true;
}

function moveTo(base) {
  const moved = (address) => address.replace(about.base, base);
  for (const name of ["href", "action"]) {
    for (const each of every(`[${name}*="${about.base}"]`, document.body)) each.setAttribute(name, moved(each.getAttribute(name)));
  }
  history.replaceState(history.state, "", moved(location.href));
  about.base = base;
}

// Resolves to "connected", "rejoined", "stranded" or "stopped".
async function stateNow() {
  const response = await fetch(`${about.base}/ticket`);
  const isTrue = response.ok && (!pass || response.headers.get("X-Seal") === pass.seal);
  if (isTrue) {
    pass = await response.json();
    return "connected";
  }
  const start = response.headers.get("X-Start");
  if (!start) return "stopped";
  return pass && (await rejoin(start)) ? "rejoined" : "stranded";
}

function show(state) {
  const wasLost = isLost;
  isLost = state === "stopped" || state === "stranded";
  if (isLost) return showLost(state === "stopped" ? WAITING : STRANDED);
  if (!wasLost && state === "connected") return;
  notice("lost", "");
  document.dispatchEvent(new CustomEvent("rejoined"));
  wantedLink?.click();
  wantedLink = null;
}

// Resolves to whether the workbench can be reached, after rejoining it if that is needed.
export async function check() {
  checking ??= stateNow()
    .catch(() => "stopped")
    .then(show)
    .finally(() => (checking = null));
  await checking;
  return !isLost;
}

// Resolves when the workbench can be reached again, or when the wait is aborted.
export function rejoined(signal) {
  return new Promise((resolve) => {
    if (!isLost || signal.aborted) resolve();
    document.addEventListener("rejoined", resolve, { once: true });
    signal.addEventListener("abort", resolve);
  });
}

function showLost(words) {
  const shown = find("#notice-lost");
  if (!shown) notice("lost", words, addressForm());
  else if (shown.firstChild.data.trim() !== words) shown.firstChild.data = `${words} `;
}

// A workbench at another port is another site to the browser, so the drafts go there in the address's fragment.
function addressForm() {
  const form = element("form", "", { className: "dial-row new-address" });
  const input = element("input", "", { type: "text", id: "new-address", autocomplete: "off" });
  form.append(element("label", "If it has a new address", { htmlFor: input.id }), input, element("button", "Go there"));
  input.addEventListener("input", () => input.setCustomValidity(""));
  form.addEventListener("submit", (event) => {
    event.preventDefault();
    const [base] = input.value.match(ADDRESS) ?? [];
    if (!base) {
      input.setCustomValidity("Paste the whole address, which begins with http://127.0.0.1.");
      input.reportValidity();
      return;
    }
    const page = location.pathname.replace(about.base, "") + location.search;
    location.assign(base + page + CARRIED + encodeURIComponent(JSON.stringify({ ...sessionStorage })));
  });
  return form;
}

function unpackDrafts() {
  if (!location.hash.startsWith(CARRIED)) return;
  const carried = decodeURIComponent(location.hash.slice(CARRIED.length));
  history.replaceState(null, "", location.pathname + location.search);
  for (const [name, text] of Object.entries(JSON.parse(carried))) sessionStorage.setItem(name, text);
}

// Leaving the page would lose the ticket, so a link is followed only once the workbench is back.
function holdLink(event) {
  const link = event.target.closest("a[href]:not([href^='#'], [href^='data:'], [href^='blob:'])");
  if (!link || !isLost) return;
  event.preventDefault();
  event.stopPropagation();
  wantedLink = link;
}

unpackDrafts();
await check();
setInterval(check, PAUSE);
window.addEventListener("focus", check);
document.addEventListener("visibilitychange", check);
document.addEventListener("click", holdLink, { capture: true });
