import { act, prepareScenarios } from "./actions.js";
import { prepareDrops } from "./dropped.js";
import { about, every, find, onSubmit } from "./page.js";

export default function prepare() {
  onSubmit(find("#start"), (form) => {
    act(form, `${about.base}/start`, { body: { place: form.place.value, whole: form.whole.checked } }, [form.place]);
  });
  onSubmit(find("#asking"), (form) => {
    const body = { place: form.place.value, kind: form.kind.value };
    act(form, `${about.base}/question`, { body }, [form.kind.value ? form.place : form.kind[0]]);
  });
  prepareDrops();
  for (const each of every("[data-case]")) {
    each.onclick = () => act(find("#examples"), `${about.base}/example`, { body: { case: each.dataset.case } });
  }
  prepareScenarios();
}
