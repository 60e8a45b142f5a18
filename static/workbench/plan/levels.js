/** Levels that follow the edits: receivers by verdict, and contours, coarse first and then finer. */
import { t } from "../../js/i18n.js";
import { LEVEL_COLOURS } from "../../js/palette.js";
import { DIFFERENCE_COLOURS, signed } from "../difference-colours.js";
import { byId, decibels, element } from "../dom.js";
import { bandStyle, contourStyle, verdictStyle } from "./styles.js";

const PASSES = [{ points: 900, seconds: 0.3 }, { points: 6000, seconds: 2 }, { points: 30_000, seconds: 8 }];
const SLOW_PASS_MS = 8000;
const VIEW = Math.random().toString(36).slice(2);
const MOST_ROWS_LISTED = 400;

export class LiveLevels {
  rows = [];
  #contoursCall = null;
  #rowsCall = null;
  #shown = null;

  constructor(plan, model, traceUrl) {
    Object.assign(this, { plan, model, traceUrl });
    this.bands = new ol.source.Vector();
    this.lines = new ol.source.Vector();
    this.marks = new ol.source.Vector();
    plan.map.addLayer(new ol.layer.Vector({ source: this.bands, zIndex: 10, opacity: 0.55, className: "bands" }));
    plan.map.addLayer(new ol.layer.Vector({ source: this.lines, zIndex: 11, declutter: "contours" }));
    plan.map.addLayer(new ol.layer.Vector({ source: this.marks, zIndex: 30, declutter: "receivers" }));
    this.quantity = byId("quantity");
    this.mode = byId("contour-mode");
    this.height = byId("contour-height");
    for (const control of [this.quantity, this.mode, this.height]) {
      control.addEventListener("change", () => {
        this.#markReceivers();
        this.redraw();
      });
    }
    model.addEventListener("change", () => this.#refresh());
    plan.map.on("moveend", () => model.plan && this.#viewHasMoved() && this.redraw());
  }

  #refresh() {
    const chosen = this.quantity.value;
    const options = this.model.plan.quantities.map(({ metric, period, label }) => new Option(label, `${metric} ${period}`));
    this.quantity.replaceChildren(...options);
    if (options.some(({ value }) => value === chosen)) this.quantity.value = chosen;
    this.bands.clear();
    this.lines.clear();
    this.marks.clear();
    this.rows = [];
    this.redraw();
    this.#fetchRows();
  }

  #viewHasMoved() {
    const extent = this.plan.extent();
    return !this.#shown || !ol.extent.containsExtent(this.#shown, extent) || ol.extent.getWidth(this.#shown) > 1.8 * ol.extent.getWidth(extent);
  }

  async redraw() {
    this.#contoursCall?.abort();
    const { signal } = (this.#contoursCall = new AbortController());
    const extent = this.plan.extent();
    this.#shown = ol.extent.buffer(extent, 0.03 * ol.extent.getWidth(extent));
    if (this.mode.value === "off" || !this.quantity.value || !this.model.plan.has_sources) return this.#stop("");
    const [metric, period] = this.quantity.value.split(" ");
    const query = { metric, period, height: this.height.value, bounds: this.#shown.join(), difference: this.mode.value === "difference" };
    this.#say(t("分布を計算中…", "Computing contours…"), "busy");
    try {
      for (const pass of PASSES) {
        const started = performance.now();
        const contours = await this.model.get("contours/", { ...query, ...pass, view: VIEW }, signal);
        const isLast = pass === PASSES.at(-1) || performance.now() - started > SLOW_PASS_MS;
        this.#show(contours, query.difference);
        const spacing = t("格子間隔 {spacing} m", "Spacing {spacing} m", contours);
        this.#say(isLast ? spacing : `${spacing}…`, isLast ? "fine" : "coarse");
        if (isLast) break;
      }
    } catch (error) {
      if (!signal.aborted) this.#stop(error.message);
    }
  }

  #stop(reason) {
    this.#show({ bands: [], lines: [] });
    this.#say(reason, "none");
  }

  #say(text, state) {
    Object.assign(byId("contour-status"), { textContent: text, title: text }).dataset.state = state;
  }

  #show({ bands, lines }, isDifference) {
    const colours = isDifference ? DIFFERENCE_COLOURS : LEVEL_COLOURS;
    const number = isDifference ? signed : String;
    const styled = (geometry, style) => {
      const feature = new ol.Feature(geometry);
      feature.setStyle(style);
      return feature;
    };
    this.bands.clear();
    this.lines.clear();
    this.bands.addFeatures(bands.map(({ polygons }, index) => styled(new ol.geom.MultiPolygon(polygons), bandStyle(colours[index]))));
    this.lines.addFeatures(lines.flatMap(({ level, paths }) => paths.map((path) => styled(new ol.geom.LineString(path), contourStyle(number(level))))));
    byId("legend-bands").replaceChildren(...bands.map(({ low }, index) => {
      const swatch = element("span", {}, element("i"), low === null ? "dB" : number(low));
      swatch.firstChild.style.background = colours[index];
      return swatch;
    }));
  }

  async #fetchRows() {
    this.#rowsCall?.abort();
    const { signal } = (this.#rowsCall = new AbortController());
    const note = (text, className) => element("p", { className }, text);
    const summary = byId("verdict-summary");
    Object.assign(summary, { textContent: "", className: "" });
    byId("levels").replaceChildren(note(t("計算中…", "Computing…"), "muted"));
    try {
      const { rows, warnings } = await this.model.get("levels/", { view: VIEW }, signal);
      this.rows = rows;
      this.#markReceivers();
      const empty = t("発生源と予測地点を置くと、ここに予測値が出ます。", "Place a source and a receiver, and their levels appear here.");
      const sorted = rows.toSorted((a, b) => (b.complies === false) - (a.complies === false)).slice(0, MOST_ROWS_LISTED);
      byId("levels").replaceChildren(rows.length ? this.table(sorted) : note(empty, "empty"), ...warnings.map((text) => note(text, "notice warning small")));
      const count = new Set(rows.filter((row) => row.complies === false).map((row) => row.receiver)).size;
      if (count) Object.assign(summary, { textContent: t("基準超過 {count} 地点", "{count} over the limit", { count }), className: "verdict fail" });
      else if (rows.some((row) => row.complies)) Object.assign(summary, { textContent: t("基準超過なし", "None over the limit"), className: "verdict pass" });
    } catch (error) {
      if (signal.aborted) return;
      byId("levels").replaceChildren(note(error.message, "notice error prose"));
      Object.assign(summary, { textContent: t("予測値を計算できません", "No levels"), className: "badge warning" });
    }
    byId("levels").dispatchEvent(new Event("levels"));
  }

  /** Receivers above one another share a mark, which shows the worst of them. */
  #markReceivers() {
    const spots = Map.groupBy(this.rows.filter((row) => row.level !== null), (row) => row.position.slice(0, 2).join());
    this.marks.clear();
    this.marks.addFeatures([...spots.values()].map((rows) => {
      const chosen = rows.filter((row) => `${row.metric} ${row.period}` === this.quantity.value);
      const failing = (some) => some.filter((row) => row.complies === false);
      const candidates = [failing(chosen), failing(rows), chosen, rows].find((some) => some.length);
      const row = candidates.reduce((a, b) => (b.level > a.level ? b : a));
      const feature = new ol.Feature(new ol.geom.Point(row.position.slice(0, 2)));
      feature.setStyle(verdictStyle(row.complies, chosen.includes(row) ? decibels(row.level) : `${decibels(row.level)} ${row.label}`));
      return feature;
    }));
  }

  /** Each level links to the sources and paths that make it up. */
  table(rows) {
    const cells = (tag, ...contents) => element("tr", {}, ...contents.map((content, index) => element(tag, { className: index > 1 ? "number" : "" }, content)));
    const body = rows.map((row) => {
      const query = new URLSearchParams({ ...this.model.scope, receiver: row.receiver, metric: row.metric, period: row.period });
      const level = element("a", { href: `${this.traceUrl}?${query}`, title: row.reason ?? t("内訳と計算過程", "Sources and paths") }, decibels(row.level));
      const verdict = row.complies !== null && element("span", { className: `verdict ${row.complies ? "pass" : "fail"}` }, row.complies ? t("適合", "Met") : t("超過", "Over"));
      return cells("td", row.receiver, row.label, level, row.limit ?? "–", verdict);
    });
    const head = cells("th", t("予測地点", "Receiver"), t("評価量", "Metric"), "dB", t("基準", "Limit"), t("適否", "Verdict"));
    return element("table", { className: "table levels" }, element("thead", {}, head), element("tbody", {}, ...body));
  }
}
