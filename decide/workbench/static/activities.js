// Confirming each application's activity.
import { every, find } from "./page.js";
import { saveGroup } from "./saving.js";

const isWaiting = (row) => row.dataset.origin !== "given" && !find("select", row).dataset.was;

function showWhatWaits() {
  const rows = every("[data-origin]");
  for (const row of rows) {
    row.classList.toggle("waiting", isWaiting(row));
    const button = find("[data-suggestion]", row);
    if (button) button.hidden = !isWaiting(row);
  }
  const count = rows.filter(isWaiting).length;
  find("#waiting").textContent = count ? `${count} of ${rows.length} still to confirm.` : "Every activity is settled.";
}

export default function prepare() {
  if (!find("#waiting")) return;
  for (const button of every("[data-suggestion]")) {
    button.onclick = () => {
      const row = button.closest("[data-group]");
      const select = find("select", row);
      select.value = button.dataset.suggestion;
      select.focus();
      saveGroup(row);
    };
  }
  document.addEventListener("saved", showWhatWaits);
  showWhatWaits();
}
