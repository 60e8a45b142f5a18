/** A run's maps. The server sends only what the view can show, and more detail after each zoom. */
import { t } from "./i18n.js";
import { mapTraces } from "./map-traces.js";
import { notify, onEach, whenVisible } from "./page.js";
import { axis, CONFIG, layout, plotly } from "./plots.js";

const LIVE_INTERVAL_MS = 2500;

function mapLayout({ key, section, grid }, extent) {
  const range = (low, high) => (extent ? { range: [extent[low], extent[high]] } : {});
  const common = { showgrid: false, tickformat: "~f" };
  return layout({
    uirevision: key,
    dragmode: "pan",
    hovermode: "closest",
    xaxis: axis(section ? t("距離 (m)", "Distance (m)") : t("x（東） (m)", "x, east (m)"), { ...common, ...range(0, 2) }),
    yaxis: axis(section ? t("標高 (m)", "Elevation (m)") : t("y（北） (m)", "y, north (m)"), { ...common, ...range(1, 3), scaleanchor: "x" }),
    legend: { orientation: "h", x: 0, y: 1, yanchor: "bottom" },
    annotations: (grid?.labels ?? []).map((label) => ({ ...label, showarrow: false, bgcolor: "#ffffffcc", borderpad: 0, font: { size: 11 } })),
  });
}

function noteOn({ key, note, grid }, live) {
  const thinned = grid?.stride > 1 && t("格子点を縦横 {n} 点に 1 点だけ表示しています。拡大すると細かくなります。", "Showing one grid point in {n} each way. Zoom in for more.", { n: grid.stride });
  const usage = t("ドラッグで移動、ホイールで拡大、ダブルクリックで全体に戻ります。", "Drag to pan, scroll to zoom, double-click to see it all.");
  const blanks = live ? t("「{key}」を、計算が済んだ区画から描いています。", "Drawing “{key}” as its tiles arrive.", { key }) : note;
  return [blanks, thinned, usage].filter(Boolean).join(" ");
}

class ResultMap {
  constructor(card) {
    this.card = card;
    this.plot = card.querySelector(".map");
    this.choice = card.querySelector("select");
    this.choice?.addEventListener("change", () => this.load());
  }

  /** Somewhat more than is on the screen, so that a small pan shows no edge. */
  view() {
    const [[left, right], [bottom, top]] = [this.plot.layout.xaxis.range, this.plot.layout.yaxis.range];
    const [x, y] = [(right - left) / 5, (top - bottom) / 5];
    return [left - x, bottom - y, right + x, top + y].join();
  }

  async fetchLayers(view) {
    this.request?.abort();
    this.request = new AbortController();
    const url = new URL(this.choice?.value ?? this.card.dataset.live, location);
    if (view) url.searchParams.set("view", view);
    return (await fetch(url, { signal: this.request.signal })).json();
  }

  async load() {
    try {
      let layers = await this.fetchLayers(this.zoomed && this.view());
      if (this.zoomed && layers.key !== this.key) {
        this.zoomed = false;
        layers = await this.fetchLayers();
      }
      if (layers.key) await this.draw(layers);
    } catch (error) {
      if (error.name !== "AbortError" && this.choice) notify(t("分布図を読み込めませんでした。", "Could not load the map."), "error");
    }
  }

  async draw(layers) {
    const first = this.key === undefined;
    this.key = layers.key;
    this.card.hidden = false;
    this.fitHeight(layers);
    const config = { ...CONFIG, scrollZoom: true, doubleClick: "reset" };
    await (await plotly()).react(this.plot, mapTraces(layers), mapLayout(layers, layers.grid?.extent), config);
    this.card.querySelector(".help").textContent = noteOn(layers, !this.choice);
    if (first) this.plot.on("plotly_relayout", (change) => this.moved(change));
  }

  /** A section is low and wide, and gets no more height than it fills. */
  fitHeight({ section, grid }) {
    const [left, bottom, right, top] = grid?.extent ?? [];
    const height = section ? `${Math.round(((this.plot.clientWidth - 150) * (top - bottom)) / (right - left)) + 130}px` : "";
    if (this.plot.style.maxHeight === height) return;
    this.plot.style.maxHeight = height;
    if (this.plot.layout) window.Plotly.Plots.resize(this.plot);
  }

  moved(change) {
    if (!Object.keys(change).some((name) => name.includes("range"))) return;
    this.zoomed = true;
    clearTimeout(this.timer);
    this.timer = setTimeout(() => this.load(), 200);
  }

  async follow() {
    await new Promise((resolve) => { setTimeout(resolve, LIVE_INTERVAL_MS); });
    await this.load();
    this.follow();
  }
}

onEach("[data-map]", async (card) => {
  const map = new ResultMap(card);
  if (card.dataset.live) return map.follow();
  await whenVisible(card);
  return map.load();
});
