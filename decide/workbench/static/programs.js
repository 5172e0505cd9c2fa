// The table of applications, which is saved whole as one hidden field, and programs of the planner's own.
import { act, prepareFiles } from "./actions.js";
import { element, every, find, follow, here, onFile, onSubmit, showError } from "./page.js";
import { noteDrafts, saveGroup, sendEdits, setValue, valueOf } from "./saving.js";

const cellsOf = (row) => every("input, select", row);

function prepareApplications(group) {
  const [field, body] = [find("[type=hidden]", group), find("tbody", group)];
  const isFilled = (row) => cellsOf(row).some((cell) => !["", "no"].includes(valueOf(cell).trim()));
  const filled = () => [...body.rows].filter(isFilled);
  const collect = () => {
    field.value = filled().length ? JSON.stringify(filled().map((row) => cellsOf(row).map(valueOf))) : "";
    noteDrafts();
  };
  const label = () => {
    for (const row of body.rows) {
      for (const cell of cellsOf(row)) cell.ariaLabel = `${cell.parentNode.dataset.label}, row ${row.sectionRowIndex + 1}`;
      find("button", row).ariaLabel = `Remove row ${row.sectionRowIndex + 1}`;
    }
  };
  const add = (texts = []) => {
    const row = body.appendChild(find("template", group).content.firstElementChild.cloneNode(true));
    const programs = find("select", row);
    if (texts[1] && !every("option", programs).some((each) => each.value === texts[1])) {
      programs.append(element("option", `${texts[1]} (not scored)`, { value: texts[1] }));
    }
    texts.forEach((text, n) => setValue(cellsOf(row)[n], text));
    find("button", row).onclick = () => {
      find("#add-application").focus();
      row.remove();
      label();
      collect();
      saveGroup(group);
    };
    return row;
  };
  JSON.parse(field.value || "[]").forEach((texts) => add(texts));
  label();
  find("#add-application").onclick = () => {
    cellsOf(add())[0].focus();
    label();
  };
  body.addEventListener("input", collect);
  // A new row is not judged until it has a name and an amount, or is left.
  body.addEventListener("change", ({ target }) => {
    const [name, , amount] = cellsOf(target.closest("tr"));
    if (name.value && amount.value) saveGroup(group);
  });
  body.addEventListener("focusout", ({ target, relatedTarget }) => {
    if (!target.closest("tr").contains(relatedTarget) && field.value !== field.dataset.was) saveGroup(group);
  });
  group.addEventListener("refused", ({ detail }) => {
    const words = `${detail.message} Until then, no change to this table is saved.`;
    if (detail.row !== undefined) showError(group, words, [cellsOf(filled()[detail.row])[detail.column]]);
  });
  group.addEventListener("saved", () => {
    const rows = JSON.parse(field.value || "[]");
    filled().forEach((row, n) => {
      for (const [k, cell] of cellsOf(row).entries()) {
        if (cell.type === "text" && cell !== document.activeElement && rows[n]) cell.value = rows[n][k];
      }
    });
  });
  // Rows that are brought in join the saved ones, so any edit must be saved first.
  const bring = async (options) => (await saveGroup(group)) && act(find("#bringing"), `${here}/applications`, options);
  onFile(find("#applications-file"), (file) => bring({ query: { file: file.name }, body: file }));
  onSubmit(find("#pasting"), () => bring({ query: { pasted: true }, body: new Blob([find("#pasted").value]) }));
}

async function changePrograms(scope, edits, say) {
  const { error } = await sendEdits(edits);
  showError(scope, error?.message);
  if (!error) follow({ say });
}

function prepareNewProgram(form) {
  const showEffects = () => {
    for (const part of every("[data-groups]", form)) {
      part.hidden = find("input", part).disabled = !part.dataset.groups.split(" ").includes(form.group.value);
    }
  };
  form.group.addEventListener("change", showEffects);
  showEffects();
  onSubmit(form, () => {
    const edits = [...new FormData(form)].map(([name, text]) => [`new-program.${name}`, ["", text]]);
    changePrograms(form, Object.fromEntries(edits), "Your program was added to the list of programs.");
  });
}

export default function prepare() {
  prepareFiles();
  if (find("#application-table")) prepareApplications(find("#application-table"));
  if (find("#new-program")) prepareNewProgram(find("#new-program"));
  for (const each of every("[data-program]")) {
    each.onclick = () => changePrograms(each.closest("tbody"), { [`program.${each.dataset.program}`]: ["yes", ""] });
  }
}
