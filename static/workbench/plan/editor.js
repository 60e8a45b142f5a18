/** The plan editor's commands: what each tool, button and key does to the model. */
import { t } from "../../js/i18n.js";
import { button, byId, element } from "../dom.js";
import { Backgrounds } from "./backgrounds.js";
import { PlanMap } from "./features.js";
import { LiveLevels } from "./levels.js";
import { Panel } from "./panel.js";
import { geometryOf, planVertices, reshaped, withPart } from "./shapes.js";
import { lookOf } from "./styles.js";
import { Tools } from "./tools.js";

const ABSOLUTE_HEIGHTS = ["break_lines", "decks"];
const HINTS = {
  select: t("クリックで選択（Shift で追加）、ドラッグで移動", "Click to select (Shift adds), drag to move"),
  point: t("クリックするか、座標を入力して置きます。Esc で終了", "Click, or type a place. Esc ends"),
  line: t("頂点を順にクリックし、ダブルクリックか Enter で確定", "Click each vertex; double-click or Enter ends"),
  bounds: t("対角の 2 点をクリックします", "Click two opposite corners"),
};

/** A site's settings may hold a line or two, but are neither made nor deleted here. */
const isSettings = (kind) => kind.single && !kind.drawn;

export class Editor {
  constructor(model, settings) {
    Object.assign(this, { model, settings });
    const plan = (this.plan = new PlanMap(byId("map"), model));
    const levels = new LiveLevels(plan, model, settings.traceUrl);
    this.panel = new Panel(plan, model, levels, this, settings.formUrl);
    const handlers = {
      moved: () => this.#storeMove(),
      picked: (made) => this.panel.showGenerated(made),
      isBusy: () => byId("plan").hasAttribute("aria-busy"),
    };
    this.tools = new Tools(plan, handlers, settings.editable);
    this.backgrounds = new Backgrounds(plan, model, this, settings);
    model.addEventListener("change", () => this.#showState());
  }

  report(error) {
    byId("plan-error").hidden = false;
    byId("plan-error").firstElementChild.textContent = error.message;
  }

  /** Run a task after those before it. If it fails, say why and show the plan as it is stored. */
  attempt(task, moved = []) {
    byId("plan-error").hidden = true;
    return this.model.inTurn(async () => {
      byId("plan").setAttribute("aria-busy", true);
      try {
        await task();
      } catch (error) {
        this.report(error);
        this.plan.restore(moved);
        if (error.status === 409) await this.model.reload().catch((failure) => this.report(failure));
      } finally {
        this.#showState();
        byId("plan").removeAttribute("aria-busy");
      }
    });
  }

  #showState() {
    if (!this.settings.editable || !this.model.plan) return;
    byId("undo").disabled = !this.model.done.length;
    byId("redo").disabled = !this.model.undone.length;
    byId("follow-ground").parentElement.hidden = !this.model.plan.has_terrain;
  }

  buildToolbox() {
    byId("draw-tools").replaceChildren(...[...this.model.kinds.values()].filter((kind) => !isSettings(kind)).map((kind) => {
      const mark = element("i", { className: kind.drawn?.shape ?? "form" });
      mark.style.color = lookOf(kind.list).colour;
      const tool = button(kind.title, ({ detail }) => this.#choose(kind, tool, detail === 0), "quiet");
      tool.prepend(mark);
      return tool;
    }));
    this.select();
  }

  #mark(tool, hint) {
    for (const each of document.querySelectorAll("#toolbox button")) each.setAttribute("aria-pressed", each === tool);
    Object.assign(byId("hint"), { textContent: hint, title: hint });
    byId("draw-height").parentElement.hidden = true;
  }

  select() {
    this.tools.stop();
    this.#mark(byId("select-tool"), HINTS.select);
  }

  /** Have one shape drawn, for something other than a new object. */
  ask(request, hint, tool = null) {
    this.#mark(tool, hint);
    this.tools.start({ ...request, drawn: (vertices) => { this.select(); request.drawn(vertices); } });
  }

  #choose(kind, tool, byKeyboard) {
    if (!this.panel.mayLeave()) return;
    this.plan.select([]);
    if (!kind.drawn) {
      this.#add(kind, []);
      return;
    }
    this.#mark(tool, HINTS[kind.drawn.shape] ?? HINTS.line);
    const height = byId("draw-height");
    height.parentElement.hidden = kind.height === null;
    height.value = kind.height ?? "";
    if (byKeyboard) byId("coordinate").focus();
    this.tools.start({ ...kind.drawn, drawn: (vertices) => this.#add(kind, vertices, kind.height === null ? null : height.valueAsNumber) });
  }

  /** What is complete is stored at once; the rest waits in the form, so the drawn shape is never lost. */
  #add(kind, vertices, height = null) {
    this.attempt(async () => {
      const { value, complete } = await this.model.post("drafts/", { kind: kind.key, vertices, height });
      try {
        if (complete) await this.model.edit([{ list: kind.list, before: kind.single ? this.model.find(kind, {})?.value ?? null : null, after: value }]);
      } catch (error) {
        if (error.status !== 400) throw error;
        this.report(error);
      }
      const stored = complete && this.model.find(kind, value);
      if (stored) return this.plan.select([stored]);
      this.select();
      await this.panel.openDraft(kind, value);
    });
  }

  #storeMove() {
    const moves = this.plan.selection.map((object) => [object, this.plan.featuresOf(object).map((feature) => (
      [feature.get("shape"), planVertices(feature.getGeometry())]))]);
    this.attempt(async () => {
      const edits = [];
      for (const [object, shapes] of moves) {
        const follows = this.model.plan.has_terrain && byId("follow-ground").checked && !ABSOLUTE_HEIGHTS.includes(object.kind.list);
        const ground = follows && (async (points) => (await this.model.post("ground/", { points })).elevations);
        let after = object.value;
        for (const [shape, vertices] of shapes) {
          if (String(vertices) !== String(planVertices(geometryOf(shape)))) after = withPart(after, shape.path, await reshaped(shape, vertices, ground));
        }
        if (after !== object.value) edits.push({ list: object.kind.list, before: object.value, after });
      }
      if (edits.length) await this.model.edit(edits);
    }, this.plan.selection);
  }

  remove() {
    if (!this.plan.selection.length || !this.panel.mayLeave()) return;
    const ids = this.plan.selection.filter(({ kind }) => !isSettings(kind)).map(({ id }) => id);
    this.attempt(async () => {
      const objects = ids.map((id) => this.model.objects.get(id)).filter(Boolean);
      if (objects.length) await this.model.edit(objects.map(({ kind, value }) => ({ list: kind.list, before: value, after: null })));
    });
  }

  /** The copy waits in the form: on the same spot as the original, it would double its sound unseen. */
  duplicate() {
    const [{ kind, value }] = this.plan.selection;
    if (this.panel.mayLeave()) this.panel.openDraft(kind, { ...value, name: t("{name} のコピー", "{name} copy", value) });
  }

  /** Go to the barrier designer with a line, and with the name of the barrier that it is to replace. */
  design(line, name) {
    const query = { ...this.model.scope, line: line.map((vertex) => vertex.slice(0, 2)).join(), ...(name && { name }) };
    location.assign(`${this.settings.designUrl}?${new URLSearchParams(query)}`);
  }
}
