/** The side panel: the selected object's form, and the list of every object. */
import { t } from "../../js/i18n.js";
import { call } from "../api.js";
import { button, byId, element } from "../dom.js";

const MOST_LISTED = 100;

export function showTab(name) {
  for (const tab of document.querySelectorAll("[data-tab]")) {
    tab.setAttribute("aria-pressed", tab.dataset.tab === name);
    byId(`pane-${tab.dataset.tab}`).hidden = tab.dataset.tab !== name;
  }
}

export class Panel {
  /** What the form is about: {kind, object} or, for a new one, {kind, draft}. */
  #subject = null;
  #turn = 0;

  /** `editor` has `attempt(task)`, which runs a task in turn and reports its failure. */
  constructor(plan, model, levels, editor, formUrl) {
    Object.assign(this, { plan, model, levels, editor, formUrl, form: byId("properties") });
    for (const tab of document.querySelectorAll("[data-tab]")) tab.addEventListener("click", () => showTab(tab.dataset.tab));
    plan.addEventListener("select", () => this.#followSelection());
    model.addEventListener("change", () => this.#list());
    byId("levels").addEventListener("levels", () => this.#showLevels());
    byId("object-search").addEventListener("input", () => this.#list());
    this.form.addEventListener("submit", (event) => {
      event.preventDefault();
      const [subject, entries] = [this.#subject, new FormData(this.form)];
      editor.attempt(() => this.#apply(subject, entries));
    });
  }

  get #isUnsaved() {
    return this.form.querySelector("[data-unsaved]") !== null;
  }

  /** False if the user would rather keep what they typed. */
  mayLeave() {
    if (this.#isUnsaved && !confirm(t("適用していない入力があります。破棄しますか。", "Some entries have not been applied. Discard them?"))) return false;
    this.close();
    return true;
  }

  close() {
    this.#turn++;
    this.#subject = null;
    this.plan.showDraft(null);
    this.#fill("");
    this.#heading(null);
  }

  #followSelection() {
    const { selection } = this.plan;
    const held = this.#subject?.object && this.model.objects.get(this.#subject.object.id);
    if (this.#isUnsaved && held && selection.length === 1 && selection[0] === held) return;
    if (!this.mayLeave()) {
      if (held) this.plan.select([held]);
      return;
    }
    if (selection.length === 1) this.#open({ kind: selection[0].kind, object: selection[0] });
    else if (selection.length) this.#heading(t("{count} 個の要素", "{count} objects", { count: selection.length }));
  }

  /** A drawn object that needs more entries before it can be stored. */
  openDraft(kind, draft) {
    this.plan.select([]);
    this.plan.showDraft(kind, draft);
    return this.#open({ kind, draft });
  }

  showGenerated({ title, name }) {
    if (this.#subject) return;
    this.#heading(`${title}: ${name}`);
    byId("generated-note").hidden = false;
  }

  #heading(text) {
    const isStored = text !== null && this.plan.selection.length > 0;
    byId("panel-title").textContent = text ?? "";
    byId("panel-help").hidden = text !== null;
    byId("generated-note").hidden = true;
    for (const action of document.querySelectorAll("[data-needs-selection]")) action.hidden = !isStored;
    const kind = this.#subject?.kind;
    byId("design-along").hidden ||= kind?.list !== "barriers";
    byId("duplicate").hidden ||= !kind || kind.single;
    byId("delete").hidden ||= Boolean(kind?.single && !kind.drawn);
    if (text !== null) showTab("properties");
    this.#showLevels();
  }

  #showLevels() {
    const object = this.#subject?.object;
    const spot = object?.kind.list === "receivers" && object.value.position.slice(0, 2).join();
    const rows = this.levels.rows.filter((row) => row.position.slice(0, 2).join() === spot);
    byId("selected-levels").replaceChildren(rows.length ? this.levels.table(rows) : "");
  }

  #query({ kind, object }) {
    return `${this.formUrl}?${new URLSearchParams({ ...this.model.scope, kind: kind.key, ...(object && { name: object.name }) })}`;
  }

  async #open(subject) {
    this.#subject = subject;
    const turn = ++this.#turn;
    this.#heading(subject.object ? subject.kind.title : t("新しい{title}", "New: {title}", subject.kind));
    const body = new URLSearchParams({ _draft: JSON.stringify(subject.draft) });
    try {
      const { html } = await call(this.#query(subject), subject.object ? {} : { method: "POST", body });
      if (turn === this.#turn) this.#fill(html, !subject.object);
    } catch (error) {
      if (turn === this.#turn) this.editor.report(error);
    }
  }

  /** The markup is the server's own form, in which users' text is escaped. */
  #fill(html, isUnsaved = false) {
    byId("form-body").innerHTML = html;
    this.form.hidden = html === "";
    this.form.dataset.guard = "";
    this.form.querySelector("[data-schema-form]")?.toggleAttribute("data-unsaved", isUnsaved);
    document.dispatchEvent(new Event("htmx:load"));
  }

  async #apply(subject, entries) {
    entries.set("_apply", "1");
    if (!subject.object) entries.set("_draft", JSON.stringify(subject.draft));
    const answer = await call(this.#query(subject), { method: "POST", body: new URLSearchParams(entries) });
    if (answer.html) {
      if (subject === this.#subject) this.#fill(answer.html, true);
      return;
    }
    this.close();
    this.model.record(answer);
    this.plan.select([this.model.find(subject.kind, answer.undo[0].before)].filter(Boolean));
  }

  #list() {
    const words = byId("object-search").value.trim().toLowerCase();
    const found = [...this.model.objects.values()].filter(({ name }) => name.toLowerCase().includes(words));
    const entry = (object) => element("li", {}, button(object.name, () => {
      this.plan.select([object]);
      const [feature] = this.plan.featuresOf(object);
      if (feature && !feature.getGeometry().intersectsExtent(this.plan.extent())) this.plan.fit(this.plan.featuresOf(object));
    }, "quiet small"));
    const groups = [...Map.groupBy(found, ({ kind }) => kind)].flatMap(([kind, objects]) => [
      element("h3", {}, `${kind.title} `, element("span", { className: "badge" }, String(objects.length))),
      element("ul", {}, ...objects.slice(0, MOST_LISTED).map(entry)),
      objects.length > MOST_LISTED ? element("p", { className: "muted small" }, t("ほかは名称で絞り込んでください。", "Search by name for the others.")) : "",
    ]);
    byId("object-list").replaceChildren(...(found.length ? groups : [element("p", { className: "muted" }, t("該当する要素はありません。", "No objects."))]));
  }
}
