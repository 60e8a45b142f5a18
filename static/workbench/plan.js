/** Starts the plan editor, and connects its buttons and keys. */
import { t } from "../js/i18n.js";
import { byId } from "./dom.js";
import { Editor } from "./plan/editor.js";
import { PlanModel } from "./plan/model.js";
import { parseCoordinate } from "./plan/shapes.js";

const { dataset } = byId("plan");
const settings = { ...dataset, editable: "editable" in dataset };
const model = new PlanModel(settings.planUrl, { site: settings.site, scenario: settings.scenario });
const editor = new Editor(model, settings);
const { plan, tools, panel } = editor;

const undo = () => editor.attempt(() => model.undo());
const redo = () => editor.attempt(() => model.redo());

function drawDesignLine() {
  const hint = t("遮音壁を建てられる線を描き、ダブルクリックか Enter で確定", "Draw the line on which a barrier may stand; double-click or Enter ends");
  if (panel.mayLeave()) editor.ask({ shape: "line", drawn: (line) => editor.design(line) }, hint, byId("design-tool"));
}

function enterCoordinate(event) {
  event.preventDefault();
  const input = byId("coordinate");
  const typed = parseCoordinate(input.value);
  byId("plan-error").hidden = true;
  if (input.value.trim() === "") {
    if (tools.isDrawing && !tools.finish()) editor.report(new Error(t("頂点が足りません。", "Too few vertices.")));
  } else if (!typed) {
    editor.report(new Error(t("座標は「12.5, 40」、移動量は「@5, 0」のように入力してください。", 'Type a place as "12.5, 40", or a step as "@5, 0".')));
  } else if (!tools.isDrawing && !plan.selectedFeatures.getLength()) {
    editor.report(new Error(t("先に、描く種類か動かす要素を選んでください。", "First choose what to draw, or an object to move.")));
  } else {
    input.value = "";
    if (tools.isDrawing) tools.type(typed);
    else model.inTurn(() => tools.type(typed));
  }
}

function escape() {
  if (!tools.isDrawing) plan.select([]);
  else if (tools.hasSketch) tools.abandon();
  else editor.select();
}

function pressKey(event) {
  const isTyping = event.target.closest("input, select, textarea, dialog");
  if (event.isComposing || (isTyping && !(event.key === "Escape" && event.target.id === "coordinate"))) return;
  const command = event.ctrlKey || event.metaKey
    ? { z: event.shiftKey ? redo : undo, y: redo }[event.key.toLowerCase()]
    : {
      Escape: escape,
      Delete: tools.isDrawing ? null : () => editor.remove(),
      Backspace: tools.isDrawing ? () => tools.removeLastVertex() : null,
      Enter: tools.hasSketch ? () => tools.finish() : null,
    }[event.key];
  if (!command) return;
  event.preventDefault();
  command();
}

const CLICKS = {
  undo, redo,
  "fit": () => plan.fit(),
  "select-tool": () => editor.select(),
  "design-tool": drawDesignLine,
  "design-along": () => editor.design(plan.selection[0].value.top, plan.selection[0].name),
  "delete": () => editor.remove(),
  "duplicate": () => editor.duplicate(),
  "discard": () => { panel.close(); plan.select(plan.selection); },
  "dismiss-error": () => { byId("plan-error").hidden = true; },
};
for (const [id, action] of Object.entries(CLICKS)) byId(id)?.addEventListener("click", action);
plan.map.on("pointermove", ({ coordinate: [x, y] }) => { byId("pointer").textContent = `x ${x.toFixed(1)}  y ${y.toFixed(1)}`; });

editor.backgrounds.load().catch((error) => editor.report(error));
await editor.attempt(() => {
  model.adopt(JSON.parse(byId("first-plan").textContent));
  if (!settings.editable) return;
  editor.buildToolbox();
  document.addEventListener("keydown", pressKey);
  byId("typed").addEventListener("submit", enterCoordinate);
  byId("snap").addEventListener("change", ({ target }) => tools.setSnapping(target.checked));
  if ("design" in dataset) drawDesignLine();
});
