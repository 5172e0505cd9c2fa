// The controls with which a meeting changes the plan that it is trying.
import { withTexts } from "./meeting-history.js";
import { button, element, find } from "./page.js";

const SHARE = "decision.lives_share";
const FORCE = "force.";
const amount = find("#money");
const slider = find("#money-slider");
const share = find("#share");
const chooser = find("#application");
const sliderBase = Number(slider.dataset.base);

const written = (money) => amount.dataset.symbol + Math.round(money).toLocaleString("en-US");
const shareIn = (fields) => Number(fields[SHARE] ?? 1);
const namesOf = (applications) => JSON.stringify(applications.map((each) => each.name));
const moneyAtSlider = () => written((sliderBase * slider.value) / 100);

export class Controls {
  // `onTry` is called with each new what-if.
  constructor(steps, onTry) {
    this.steps = steps;
    this.onTry = onTry;
    this.applications = [];
    this.moneyShown = "";

    amount.addEventListener("change", () => this.tryMoney(amount.value.trim()));
    amount.addEventListener("focus", () => amount.select());
    slider.addEventListener("input", () => (amount.value = moneyAtSlider()));
    slider.addEventListener("change", () => this.tryMoney(moneyAtSlider()));
    share?.addEventListener("input", () => showShare(share.value / 100));
    share?.addEventListener("change", () => this.tryShare(share.value / 100));
    find("#force-in").onclick = () => this.force(chooser.value, "in");
    find("#force-out").onclick = () => this.force(chooser.value, "out");
  }

  get tried() {
    return this.steps.now.tried;
  }

  get isTyping() {
    return document.activeElement === amount && amount.value !== this.moneyShown;
  }

  tryMoney(money) {
    if (money === this.moneyShown) return;
    this.setAmount(money);
    this.onTry({ ...this.tried, money });
  }

  tryTexts(texts) {
    this.onTry({ ...this.tried, fields: withTexts(this.tried.fields, texts) });
  }

  // Going back to the saved share is no change, even if the saved plan leaves it unstated.
  tryShare(value) {
    const { saved } = this.steps;
    this.tryTexts({ [SHARE]: value === shareIn(saved) ? saved[SHARE] : String(value) });
  }

  force(name, way) {
    const isAlreadySo = (this.tried.fields[FORCE + name] ?? "") === way;
    if (name && !isAlreadySo) this.tryTexts({ [FORCE + name]: way });
  }

  // Choosing a bar releases it if it is forced, and otherwise reverses its verdict.
  reverse(name) {
    const application = this.applications.find((each) => each.name === name);
    if (!application) return;
    chooser.value = name;
    if (this.tried.fields[FORCE + name]) this.force(name, "");
    else this.force(name, application.is_funded ? "out" : "in");
  }

  setAmount(text) {
    amount.value = text;
    this.moneyShown = text;
  }

  // Shows what is being tried, before the server has answered.
  showTried() {
    const { fields, money } = this.tried;
    if (money && !this.isTyping) this.setAmount(money);
    if (share) showShare(shareIn(fields));
    this.showForced();
  }

  showMoney(money) {
    if (slider.matches(":active")) return;
    if (!this.isTyping && amount.value !== written(money)) this.setAmount(written(money));
    slider.value = sliderBase ? (100 * money) / sliderBase : 100;
    slider.setAttribute("aria-valuetext", written(money));
  }

  showApplications(applications) {
    const hasSameNames = namesOf(applications) === namesOf(this.applications);
    this.applications = applications;
    find("#forcing").hidden = applications.length === 0;
    if (hasSameNames) return;
    chooser.replaceChildren(...applications.map(({ name, label }) => new Option(label, name)));
  }

  showForced() {
    const list = find("#forced");
    const hadFocus = list.contains(document.activeElement);
    const forced = Object.entries(this.tried.fields).filter(([field]) => field.startsWith(FORCE));
    forced.reverse(); // The latest is the likeliest to be taken back, so it must be in view.
    list.replaceChildren(...forced.map(([field, way]) => this.forcedItem(field.slice(FORCE.length), way)));
    if (hadFocus) (find("button", list) ?? chooser).focus();
  }

  forcedItem(name, way) {
    const release = button("Stop forcing", () => this.force(name, ""));
    release.setAttribute("aria-label", `Stop forcing ${name}`);
    const item = element("li", "");
    item.append(element("strong", way === "in" ? "In:" : "Out:"), ` ${name} `, release);
    return item;
  }
}

function showShare(value) {
  const words = `${Math.round(100 * value)}%`;
  share.value = 100 * value;
  share.setAttribute("aria-valuetext", words);
  find("#share-words").textContent = words;
}
