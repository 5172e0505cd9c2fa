// Each page has a module of its name, whose default export sets it up.
import { offerUndo } from "./actions.js";
import { about } from "./page.js";
import { startSaving } from "./saving.js";

if (about.page !== "trouble") {
  const { default: prepare } = await import(`./${about.page}.js`);
  if (about.plan) startSaving(prepare);
  else prepare();
}
offerUndo();
about.ready = "";

// A page that the Back button restores could show fields that have changed since.
window.addEventListener("pageshow", (event) => event.persisted && location.reload());
