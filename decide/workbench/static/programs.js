// Bringing in applications, and adding a program of the planner's own.
import { act, prepareFiles } from "./actions.js";
import { prepareApplications } from "./applications.js";
import { every, find, follow, here, onFile, onSubmit, showError } from "./page.js";
import { sendEdits } from "./saving.js";

// Rows that are brought in join the saved ones, so any edit must be saved first.
function prepareBringing(saveTable) {
  const bring = async (options) => (await saveTable()) && act(find("#bringing"), `${here}/applications`, options);
  onFile(find("#applications-file"), (file) => bring({ query: { file: file.name }, body: file }));
  onSubmit(find("#pasting"), () => bring({ query: { pasted: true }, body: new Blob([find("#pasted").value]) }));
}

function prepareNewProgram(form) {
  const showEffects = () => {
    for (const part of every("[data-groups]", form)) {
      part.hidden = find("input", part).disabled = !part.dataset.groups.split(" ").includes(form.group.value);
    }
  };
  form.group.addEventListener("change", showEffects);
  showEffects();
  onSubmit(form, async () => {
    const edits = [...new FormData(form)].map(([name, text]) => [`new-program.${name}`, ["", text]]);
    const { error } = await sendEdits(Object.fromEntries(edits));
    showError(form, error?.message);
    if (!error) follow({ say: "Your program was added to the list of programs." });
  });
}

export default function prepare() {
  prepareFiles();
  if (find("#application-table")) prepareBringing(prepareApplications());
  if (find("#new-program")) prepareNewProgram(find("#new-program"));
}
