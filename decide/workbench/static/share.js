import { act, prepareDownloads, prepareFiles, prepareScenarios } from "./actions.js";
import { find, here, onSubmit } from "./page.js";
import { preparePreview } from "./preview.js";

export default function prepare() {
  const name = find("#new-name");
  onSubmit(find("#copying"), (form) => act(form, `${here}/copy`, { body: { new_name: name.value } }, [name]));
  prepareFiles();
  prepareDownloads(`${here}/download`);
  prepareScenarios();
  preparePreview();
}
