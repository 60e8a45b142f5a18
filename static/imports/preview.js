/** The preview of an import: suggested answers, one answer for like cells, the section picker and the map. */
import { t } from "../js/i18n.js";
import { onEach } from "../js/page.js";

const answerOf = (question) => question.querySelector(".answer :is(input, select)");

onEach("[data-fill]", (button) => button.addEventListener("click", () => {
  document.getElementById(button.dataset.fill).value = button.value;
}));

const alike = Map.groupBy(document.querySelectorAll(".question:has(.answer):has(.cells)"), (each) => each.dataset.question);
for (const [first, ...others] of alike.values()) {
  if (!others.length) continue;
  const textContent = t("同じ内容のほか {n} 件にも適用", "Same for {n} like it", { n: others.length });
  const button = Object.assign(document.createElement("button"), { type: "button", className: "small", textContent });
  button.addEventListener("click", () => others.forEach((other) => { answerOf(other).value = answerOf(first).value; }));
  first.querySelector(".answer").append(button);
}

onEach("[data-picker]", (picker) => {
  const answer = document.getElementById(picker.dataset.picker);
  const [filter, list] = picker.children;
  const plain = (text) => text.normalize("NFKC").toLowerCase();
  const choices = [...answer.list.options].map(({ value, text }) => ({ value, text, words: plain(text).split(/[ /]/) }));
  // A number must match whole, so that route 1 is not every line that holds a 1.
  const holds = ({ text, words }, word) => (/^\d+$/.test(word) ? words.includes(word) : plain(text).includes(word));
  const show = () => {
    const wanted = plain(filter.value).split(/\s+/).filter(Boolean);
    const found = choices.filter((choice) => wanted.every((word) => holds(choice, word)));
    list.replaceChildren(...found.map(({ value, text }) => new Option(text, value)));
  };
  filter.addEventListener("input", show);
  filter.addEventListener("keydown", (event) => event.key === "Enter" && event.preventDefault());
  list.addEventListener("change", () => { answer.value = [...list.selectedOptions].map(({ value }) => value).join(","); });
  show();
});

onEach("#import-map", async (card) => (await import("./map.js")).drawMap(card));
