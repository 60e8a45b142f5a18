/** Schema forms: rows that come and go, optional parts, pasting from a spreadsheet, and unsaved entries. */
import { clipboardCells } from "./clipboard.js";
import { t } from "./i18n.js";
import { notify, onEach } from "./page.js";

const CONTROLS = "input:not([type=hidden]), select, textarea";
const controlsIn = (element) => [...element.querySelectorAll(CONTROLS)];
const changed = (element) => element.dispatchEvent(new Event("input", { bubbles: true }));
let lastKey = Date.now();

function addRow(list) {
  const template = list.querySelector(":scope > template");
  const items = list.querySelector("[data-items]");
  items.insertAdjacentHTML("beforeend", template.innerHTML.replaceAll(template.dataset.token, `n${++lastKey}`));
  return items.lastElementChild;
}

document.addEventListener("click", ({ target }) => {
  const list = target.closest("[data-rows]");
  if (!list || !target.matches("[data-add], [data-remove]")) return;
  if (target.matches("[data-add]")) {
    controlsIn(addRow(list))[0]?.focus();
  } else {
    target.closest("[data-item]").remove();
    list.querySelector(":scope > [data-add]").focus();
  }
  changed(list);
});

/** The buttons to spreadsheets are not submit buttons, or Enter in any field would press the first of them. */
document.addEventListener("click", ({ target }) => {
  if (!target.matches("[data-sheet]")) return;
  const sender = Object.assign(document.createElement("button"), { name: "_sheet", value: target.dataset.sheet });
  target.form.append(sender);
  target.form.requestSubmit(sender);
  sender.remove();
});

document.addEventListener("change", ({ target }) => {
  if (target.matches("[data-switch]")) {
    target.closest("fieldset").lastElementChild.hidden = !target.checked;
  } else if (target.matches("[data-variant]")) {
    for (const pane of target.closest(".field").parentElement.querySelectorAll(":scope > [data-kind]")) {
      pane.hidden = pane.dataset.kind !== target.value;
    }
  }
});

function fill(control, text) {
  const typed = text.trim();
  if (control.type === "checkbox") {
    control.checked = /^(1|true|yes|はい|あり|有|○|〇)$/i.test(typed);
  } else if (control.tagName === "SELECT") {
    const known = [...control.options].find((option) => option.value === typed || option.text === typed);
    (known ?? control.appendChild(new Option(typed, typed))).selected = true;
  } else {
    control.value = typed;
  }
}

const transposed = (rows) => rows[0].map((_, index) => rows.map((row) => row[index] ?? ""));
const fits = (lines, start, cells) => cells.every((row, n) => start + row.length <= (lines[n]?.length ?? 0));

/** The controls that pasted cells would go to, a line of them for each row, with the cells turned to match. */
function seriesTarget(series, control, cells) {
  const size = controlsIn(series).length;
  const start = controlsIn(series).indexOf(control);
  const peers = [...series.closest(".field").parentElement.querySelectorAll(":scope > .field [data-series]")];
  const lines = peers.slice(peers.indexOf(series)).map(controlsIn).filter((line) => line.length === size);
  const downward = cells[0].length === 1 || (cells.length === size && cells[0].length !== size);
  return { lines, start, cells: downward ? transposed(cells) : cells };
}

function tableTarget(row, control, cells) {
  const start = controlsIn(row).indexOf(control);
  const lines = [controlsIn(row)];
  if (cells.some((line) => start + line.length > lines[0].length)) return { lines, start, cells };
  while (lines.length < cells.length) {
    row = row.nextElementSibling ?? addRow(row.closest("[data-rows]"));
    lines.push(controlsIn(row));
  }
  return { lines, start, cells };
}

const MOST_PASTED_CELLS = 15000;

document.addEventListener("paste", (event) => {
  const control = document.activeElement;
  const holder = control.closest("[data-series], .entry-table tr");
  const pasted = clipboardCells(event.clipboardData.getData("text/plain"));
  if (!holder || control.tagName === "TEXTAREA" || pasted.flat().length < 2) return;
  event.preventDefault();
  if (pasted.flat().length > MOST_PASTED_CELLS) {
    notify(t("貼り付けるには大きすぎます。「取り込み」を使ってください。", "That is too much to paste. Import the file."), "error");
    return;
  }
  const { lines, start, cells } = (holder.tagName === "TR" ? tableTarget : seriesTarget)(holder, control, pasted);
  if (!fits(lines, start, cells)) {
    const size = { rows: pasted.length, columns: pasted[0].length };
    notify(t("{rows} 行 × {columns} 列の範囲はここに収まらないため、貼り付けていません。", "Nothing was pasted: {rows} rows by {columns} columns do not fit here.", size), "error");
    return;
  }
  cells.forEach((row, n) => row.forEach((text, column) => fill(lines[n][start + column], text)));
  lines.flat().filter((each) => each.list).forEach(showSuggestion);
  changed(control);
});

document.addEventListener("keydown", (event) => {
  const row = event.target.closest?.(".entry-table tr");
  const step = { ArrowUp: "previousElementSibling", ArrowDown: "nextElementSibling", Enter: "nextElementSibling" }[event.key];
  if (!row || !step || event.isComposing || event.target.type !== "text") return;
  event.preventDefault();
  const next = row[step] ?? (event.key === "Enter" ? addRow(row.closest("[data-rows]")) : null);
  if (next) controlsIn(next)[controlsIn(row).indexOf(event.target)].focus();
});

function showTotals(form) {
  for (const output of form.querySelectorAll(".series + .unit output")) {
    const values = controlsIn(output.parentElement.previousElementSibling).map(({ value }) => Number(value.normalize("NFKC").replaceAll(",", "")));
    const total = values.reduce((sum, value) => sum + value, 0);
    output.textContent = total > 0 ? t("24 時間の合計 {total}　単位:", "Total of the day {total}. Unit:", { total: total.toLocaleString() }) : "";
  }
}

onEach("[data-schema-form]", (form) => {
  showTotals(form);
  form.addEventListener("input", () => {
    form.dataset.unsaved = "";
    showTotals(form);
  });
  const fault = form.querySelector("[aria-invalid=true]");
  if (fault) fault.focus();
});

document.addEventListener("submit", ({ target }) => target.removeAttribute("data-guard"));
addEventListener("beforeunload", (event) => {
  if (document.querySelector("[data-guard] [data-unsaved]")) event.preventDefault();
});

const suggestionOf = (input) => [...input.list.options].find((option) => option.value === input.value);

function showSuggestion(input) {
  input.list.nextElementSibling.textContent = suggestionOf(input)?.textContent ?? "";
}

/** A land use proposes the classes beside it. Those that the user has set are theirs, and stay. */
function offerFills(input) {
  const prefix = input.name.replace(/[^.]*$/, "");
  const fills = Object.entries(JSON.parse(suggestionOf(input)?.dataset.fills ?? "{}"));
  const offered = fills.filter(([key, value]) => {
    const control = input.closest("[data-schema-form]").querySelector(`[name="${prefix}${key}"]`);
    if (!control || (control.value && control.value !== control.dataset.offered)) return false;
    control.value = control.dataset.offered = value ?? "";
    return true;
  });
  if (offered.length) {
    input.list.nextElementSibling.append(t("　空欄の類型と区域に入れました。自治体の告示で確かめてください。", " Filled in where the classes were empty. Check them against the local notice."));
  }
}

onEach("[data-schema-form] input[list]", showSuggestion);
document.addEventListener("input", ({ target }) => {
  if (!target.matches("[data-schema-form] input[list]")) return;
  showSuggestion(target);
  offerFills(target);
});
