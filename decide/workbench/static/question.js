// The card that asks how to read a data file. The server makes it, from question.html.
import { every, find } from "./page.js";

export function showQuestion(card, html) {
  card.innerHTML = html ?? "";
  find("h2", card)?.focus();
}

// The reading options as the card now has them.
export function chosenIn(card) {
  const options = JSON.parse(find("[data-chosen]", card).dataset.chosen);
  const tableOf = (key) => {
    const pairs = every(`[data-${key}]`, card).map((each) => [each.dataset[key], each.value]);
    return Object.fromEntries(pairs.filter(([, value]) => value));
  };
  for (const each of every("[data-option]", card)) options[each.dataset.option] = each.value.trim() || null;
  return { ...options, columns: tableOf("column"), where: tableOf("where") };
}

// `read` is called with the options that were chosen, and with whether to ask again even if they will do.
export function onAnswer(card, { read, dismiss }) {
  card.addEventListener("click", ({ target }) => {
    if (target.matches("[data-dismiss]")) dismiss();
    if (!target.matches("[data-again], [data-suggested]")) return;
    const options = chosenIn(card);
    for (const [name, value] of Object.entries(JSON.parse(target.dataset.suggested ?? "{}"))) {
      options[name] = typeof value === "object" ? { ...options[name], ...value } : value;
    }
    read(options, false);
  });
  card.addEventListener("keydown", ({ key, target }) => {
    if (key === "Enter" && target.matches("input[data-option]")) read(chosenIn(card), false);
  });
  card.addEventListener("change", ({ target }) => {
    if (target.dataset.option === "sheet") read({ sheet: target.value || null }, true);
  });
}
