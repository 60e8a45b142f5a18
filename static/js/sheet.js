/** A list as a spreadsheet. Rows keep their places, so a row's index tells which object it is. */
import { t } from "./i18n.js";
import { notify } from "./page.js";
import { keyboardFor, withoutInlineHandlers } from "./sheet-input.js";
import { carriedBy, storedAt } from "./sheet-targets.js";

const SPARE_ROWS = 12;
const holder = document.getElementById("sheet");
const faultList = document.getElementById("faults");
const { columns, rows, editable } = JSON.parse(document.getElementById("sheet-data").textContent);
const carried = document.getElementById("carried");
const target = carried ? carriedBy(carried) : storedAt(holder.dataset.url);
let sheet;
let keyboard;

const stored = (y, x) => rows[y]?.cells[columns[x].name] ?? "";
const cellAt = (x, y) => sheet.getCellFromCoords(x, y);
const typedRow = (y) => columns.map((_, x) => String(sheet.getValueFromCoords(x, y) ?? ""));
const isEmpty = (cells) => cells.every((text) => !text.trim());

function groupHeadings() {
  const groups = [];
  for (const { group } of columns) {
    if (groups.at(-1)?.title === group) groups.at(-1).colspan += 1;
    else groups.push({ title: group, colspan: 1 });
  }
  return groups.some(({ title }) => title) ? [groups] : undefined;
}

function width({ title, wide, number, options }) {
  const span = (text) => [...text].reduce((sum, char) => sum + (char > "\u2000" ? 13 : 7), 16);
  if (wide) return 190;
  return number ? Math.max(66, Math.min(span(title) / 1.7, 120)) : Math.min(Math.max(100, ...options.map(span)), 220);
}

function changes() {
  return sheet.getData().flatMap((_, y) => {
    const typed = typedRow(y);
    const { id, version } = rows[y] ?? {};
    if (isEmpty(typed)) return rows[y] ? [{ row: y, id, version, deleted: true }] : [];
    const differing = columns.map(({ name }, x) => [name, x]).filter(([, x]) => typed[x] !== stored(y, x));
    const by = (text) => Object.fromEntries(differing.map(([name, x]) => [name, text(x)]));
    return differing.length ? [{ row: y, id, cells: by((x) => typed[x]), seen: by((x) => stored(y, x)) }] : [];
  });
}

function markChanges() {
  sheet.getData().forEach((_, y) => {
    const typed = typedRow(y);
    cellAt(0, y).parentElement.classList.toggle("emptied", Boolean(rows[y]) && isEmpty(typed));
    typed.forEach((text, x) => cellAt(x, y).classList.toggle("changed", text !== stored(y, x)));
  });
  holder.toggleAttribute("data-unsaved", changes().length > 0);
}

/** After a clash has been shown, the user has seen the other person's change, and may save over it. */
function acknowledge({ row, columns: names, stored: text, gone, version }) {
  if (gone) rows[row] = undefined;
  if (version) rows[row].version = version;
  if (typeof text === "string") rows[row].cells[names[0]] = text;
}

function select(x, y) {
  jspreadsheet.current = sheet;
  sheet.updateSelectionFromCoords(x, y, x, y);
  cellAt(x, y).scrollIntoView({ block: "nearest", inline: "nearest" });
}

function faultLine({ row, columns: names = [], message }) {
  const line = document.createElement("div");
  if (row !== undefined) {
    const xs = columns.flatMap(({ name }, x) => (names.includes(name) ? [x] : []));
    for (const x of xs.length ? xs : [0]) {
      cellAt(x, row).classList.add("fault");
      cellAt(x, row).title = `${cellAt(x, row).title}\n${message}`.trim();
    }
    const { group, title } = columns[xs[0]] ?? {};
    const place = [t("{n} 行目", "Row {n}", { n: row + 1 }), group, xs.length === 1 && title].filter(Boolean).join(" ");
    const link = Object.assign(document.createElement("button"), { type: "button", textContent: place });
    link.addEventListener("click", () => select(xs[0] ?? 0, row));
    line.append(link, ": ");
  }
  line.append(message);
  return line;
}

function clearFault(cell) {
  cell.classList.remove("fault");
  cell.removeAttribute("title");
}

function showFaults(faults) {
  holder.querySelectorAll(".fault").forEach(clearFault);
  faults.forEach(acknowledge);
  const heading = Object.assign(document.createElement("b"), { textContent: target.heading });
  faultList.replaceChildren(heading, ...faults.map(faultLine));
  faultList.hidden = false;
  document.getElementById("unmended")?.removeAttribute("hidden");
}

function finishedChanges() {
  if (sheet.edition) sheet.closeEditor(sheet.edition[0], true);
  return changes();
}

async function save() {
  const sent = finishedChanges();
  const button = document.getElementById("save");
  if (button.disabled) return;
  button.disabled = true;
  try {
    const { faults } = await (await target.check(sent)).json();
    if (faults.length === 0) {
      holder.removeAttribute("data-unsaved");
      target.finish(sent);
      return;
    }
    showFaults(faults);
  } catch {
    notify(t("保存できませんでした。入力内容はこの画面に残っています。接続とサインインを確かめて、もう一度保存してください。", "Could not save. Your entries are still here. Check that you are connected and signed in, then save again."), "error");
  }
  button.disabled = false;
}

let selectedRows = [];

function clearRows() {
  sheet.setValue(selectedRows.flatMap((y) => columns.map((_, x) => ({ x, y, value: "" }))));
}

function offerOptions(cell, x) {
  const list = Object.assign(document.createElement("datalist"), { id: "cell-options" });
  list.append(...columns[x].options.map((text) => new Option(text)));
  document.getElementById(list.id)?.remove();
  document.body.append(list);
  cell.querySelector("input")?.setAttribute("list", list.id);
}

function showHelp(x, y) {
  const { help, options } = columns[x] ?? { options: [] };
  const choices = options.length && options.length < 12 ? t("選択肢: ", "One of: ") + options.join(" / ") : "";
  document.getElementById("cell-help").textContent = cellAt(x, y)?.title || [help, choices].join(" ").trim();
}

function refuseOverflow(cells, x) {
  const spare = cells.some((row) => row.slice(columns.length - x).some((cell) => String(cell.value ?? cell).trim()));
  if (spare) notify(t("列が表に収まらないため、貼り付けていません。貼り付ける位置を確かめてください。", "Nothing was pasted: the columns do not fit. Check where you paste."), "error");
  return spare ? false : undefined;
}

const blankRows = Array.from({ length: editable ? SPARE_ROWS : Number(!rows.length) });
withoutInlineHandlers((started) => jspreadsheet(holder, {
  parseFormulas: false,
  autoCasting: false,
  autoIncrement: false,
  allowExport: false,
  contextMenu: () => [],
  onload: ({ worksheets }) => {
    started();
    [sheet] = worksheets;
    keyboard = keyboardFor(sheet, holder);
    const fit = () => { sheet.content.style.maxHeight = `${holder.clientHeight}px`; };
    new ResizeObserver(fit).observe(holder);
    select(0, 0);
  },
  onchange: (_, cell) => clearFault(cell),
  onafterchanges: markChanges,
  onundo: markChanges,
  onredo: markChanges,
  onbeforeinsertrow: (_, added) => added.every(({ row }) => row >= rows.length),
  onbeforepaste: (_, cells, x) => refuseOverflow(cells, Number(x)),
  oncreateeditor: (_, cell, x) => setTimeout(() => offerOptions(cell, x)),
  onselection: (_, left, top, right, bottom) => {
    selectedRows = Array.from({ length: bottom - top + 1 }, (_, n) => top + n);
    showHelp(left, top);
    keyboard.moveTo(cellAt(sheet.selectedCell[0], sheet.selectedCell[1]));
  },
  worksheets: [{
    data: [...rows, ...blankRows].map((_, y) => columns.map((_, x) => stored(y, x))),
    columns: columns.map((column) => ({ type: "text", title: column.title, width: width(column), align: column.number ? "right" : "left" })),
    nestedHeaders: groupHeadings(),
    editable,
    tableOverflow: true,
    tableWidth: "100%",
    tableHeight: `${holder.clientHeight}px`,
    allowInsertColumn: false,
    allowManualInsertColumn: false,
    allowDeleteColumn: false,
    allowRenameColumn: false,
    allowDeleteRow: false,
    allowComments: false,
    columnSorting: false,
    columnDrag: false,
    rowDrag: false,
  }],
}));

document.getElementById("save")?.addEventListener("click", save);
document.getElementById("unmended")?.addEventListener("click", () => target.finish(finishedChanges()));
document.getElementById("cancel")?.addEventListener("click", () => target.finish([]));
document.getElementById("clear-rows")?.addEventListener("click", clearRows);
addEventListener("keydown", (event) => {
  if (editable && (event.ctrlKey || event.metaKey) && event.key === "s") {
    event.preventDefault();
    event.stopPropagation();
    save();
  } else if (event.key === "Escape" && jspreadsheet.current && !sheet.edition) {
    sheet.resetSelection();
    jspreadsheet.current = null;
    document.querySelector(".page-head .actions :is(a, button)").focus();
  }
}, true);
