/**
 * Keyboard focus for the spreadsheet. A browser turns Japanese input on only in a text box, and jspreadsheet
 * has none until a key is pressed, which would lose the first letter. So an unseen box sits on the chosen cell.
 */
import { t } from "./i18n.js";

export function keyboardFor(sheet, holder) {
  const box = Object.assign(document.createElement("input"), { className: "sheet-input", autocomplete: "off" });
  box.setAttribute("aria-label", t("表", "Table"));
  holder.append(box);
  let cell = sheet.getCellFromCoords(0, 0);

  function place() {
    const { left, top, width, height } = cell.getBoundingClientRect();
    Object.assign(box.style, { left: `${left}px`, top: `${top}px`, width: `${width}px`, height: `${height}px` });
  }

  function takeText() {
    const text = box.value;
    box.value = "";
    box.classList.remove("composing");
    if (!text || !sheet.options.editable) return;
    sheet.openEditor(cell, true);
    cell.querySelector("input").value = text;
  }

  const focus = () => setTimeout(() => {
    if (jspreadsheet.current !== sheet || sheet.edition) return;
    place();
    box.focus({ preventScroll: true });
  });

  box.addEventListener("focus", () => {
    jspreadsheet.current = sheet;
    const [x, y] = [Number(cell.dataset.x), Number(cell.dataset.y)];
    if (!sheet.selectedCell) sheet.updateSelectionFromCoords(x, y, x, y);
  });
  box.addEventListener("keydown", (event) => {
    if (event.isComposing || event.keyCode === 229) event.stopPropagation();
  });
  box.addEventListener("compositionstart", () => {
    place();
    box.classList.add("composing");
  });
  box.addEventListener("compositionend", takeText);
  box.addEventListener("input", (event) => event.isComposing || takeText());
  holder.addEventListener("mouseup", focus);
  holder.addEventListener("keyup", focus);

  return {
    moveTo(chosen) {
      cell = chosen;
      box.setAttribute("aria-description", cell.textContent);
      focus();
    },
  };
}

/** jspreadsheet sets one inline handler as it starts, which our security policy refuses with an error. */
export function withoutInlineHandlers(start) {
  const { setAttribute } = Element.prototype;
  Element.prototype.setAttribute = function skipping(name, value) {
    if (name !== "onselectstart") setAttribute.call(this, name, value);
  };
  start(() => { Element.prototype.setAttribute = setAttribute; });
}
