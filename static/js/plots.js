/** Plotly with the product's look, and the plots that go with tables. */
import { loadVendor } from "./page.js";
import { SERIES } from "./palette.js";

export async function plotly() {
  await loadVendor("plotly/plotly.min.js");
  return window.Plotly;
}

/** Plotly reads tags in its labels; users' text must stay text. */
export const plain = (text) => String(text).replaceAll("&", "&amp;").replaceAll("<", "&lt;").replaceAll(">", "&gt;");

export const CONFIG = {
  responsive: true,
  displaylogo: false,
  modeBarButtons: [["zoom2d", "pan2d", "resetScale2d", "toImage"]],
};

export const axis = (title, extra = {}) => ({
  title: { text: plain(title), standoff: 6 }, automargin: true, zeroline: false, gridcolor: "#e3e8ec",
  showline: true, linecolor: "#8795a1", exponentformat: "none", ...extra,
});

export const layout = (extra) => ({
  font: { family: getComputedStyle(document.body).fontFamily, size: 12, color: "#1d2730" },
  margin: { l: 50, r: 16, t: 24, b: 40 }, colorway: SERIES, ...extra,
});

const DASHES = ["solid", "dash", "dot", "dashdot"];
const SYMBOLS = ["circle", "square", "diamond", "triangle-up", "x"];

export async function drawTablePlot(element, plot) {
  const label = (value) => (typeof value === "string" ? plain(value) : value);
  const traces = plot.series.map(({ name, x, y, style }, index) => ({
    name: plain(name), x: x.map(label), y,
    ...(style === "bars" ? { type: "bar" } : {
      type: "scatter",
      mode: style === "points" ? "markers" : "lines+markers",
      line: { dash: DASHES[index % DASHES.length], width: 1.5 },
      marker: { symbol: SYMBOLS[index % SYMBOLS.length], size: style === "points" ? 7 : 5 },
    }),
  }));
  const xaxis = axis(plot.x_title, { type: plot.x_type });
  (await plotly()).newPlot(element, traces, layout({ xaxis, yaxis: axis(plot.y_title) }), CONFIG);
}
