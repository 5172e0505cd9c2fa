// Buttons that several pages have.
import { about, addressOf, button, every, find, follow, here, notice, onFile, onSubmit, showError, showFailure } from "./page.js";
import { settled } from "./saving.js";
import { ask, job, save } from "./server.js";

// A short request, after which the page moves on or is loaded again.
export async function act(scope, path, options, faulty = []) {
  await settled();
  const reply = await ask(path, options);
  showError(scope, reply.error && (faulty.length ? reply.error.message : (reply.error.full ?? reply.error.message)), faulty);
  if (!reply.error) follow(reply);
}

// The notice of a removal on the page before this one, and of any entries that a save on this one drops.
export function offerUndo() {
  showUndo(JSON.parse(sessionStorage.getItem("undo") ?? "{}"));
  sessionStorage.removeItem("undo");
  document.addEventListener("dropped", ({ detail }) => showUndo(detail));
}

function showUndo({ say, token }) {
  const dismiss = () => button("Dismiss", () => notice("undo", ""));
  const undo = async () => {
    await settled();
    const reply = await ask(`${about.base}/undo/${token}`);
    if (reply.error) notice("undo", reply.error.message, dismiss());
    else follow(reply);
  };
  if (token) notice("undo", say, button("Undo", undo), dismiss());
}

export function prepareFiles() {
  for (const each of every("[data-without]")) {
    each.onclick = () => act(each.closest("[data-takes], tbody, section"), `${here}/without/${each.dataset.without}`);
  }
  for (const scope of every("[data-takes]")) {
    onFile(find("[type=file]", scope), async (file) => {
      await settled();
      const options = { query: { file: file.name }, body: file, step: "Reading the file" };
      const { error, kept } = await job(`${here}/with/${scope.dataset.takes}`, options);
      showFailure(scope, error);
      if (kept) follow();
    });
  }
}

export function prepareDownloads(path, query = []) {
  for (const each of every("[data-download]")) {
    each.onclick = async () => {
      await settled();
      const options = { query: [...query, ["file", each.dataset.download]], step: "Making the file" };
      const { error, download } = await job(path, options);
      showFailure(find("#downloads"), error);
      if (download) save(download);
    };
  }
}

export function prepareScenarios() {
  const form = find("#scenarios");
  for (const each of every("[data-remove]")) each.onclick = () => act(form, `${addressOf(each.dataset.remove)}/remove`);
  // The first that the planner checks is the baseline. One that the page came with checked goes last.
  const inOrder = new Set();
  form?.addEventListener("change", ({ target }) => (target.checked ? inOrder.add(target) : inOrder.delete(target)));
  onSubmit(form, () => {
    const checked = [...new Set([...inOrder, ...every(":checked", form)])];
    if (checked.length < 2 || checked.length > 6) return showError(form, "Check from 2 to 6 scenarios to compare them.");
    const query = new URLSearchParams(checked.map((box) => ["plan", box.value]));
    settled().then(() => location.assign(`${form.action}?${query}`));
  });
}
