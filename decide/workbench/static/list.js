// A grant round's list. Its columns are ordinary fields, and the page is loaded again after each change to one.
import { act } from "./actions.js";
import { find, here, onFile } from "./page.js";

export default function prepare() {
  onFile(find("#list-file"), (file) => act(find("#giving"), `${here}/list`, { query: { file: file.name }, body: file }));
}
