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

const MODES = { points: "markers", lines: "lines+markers", curve: "lines" };
const DASHES = ["solid", "dash", "dot", "dashdot"];
const SYMBOLS = ["circle", "square", "diamond", "triangle-up", "x"];

export async function drawTablePlot(element, plot) {
  const label = (value) => (typeof value === "string" ? plain(value) : value);
  const traces = plot.series.map(({ name, x, y, style, colour }) => {
    const [color, dash, symbol] = [SERIES, DASHES, SYMBOLS].map((looks) => looks[colour % looks.length]);
    const look = style === "bars"
      ? { type: "bar", marker: { color } }
      : { type: "scatter", mode: MODES[style], line: { color, dash, width: 1.5 }, marker: { color, symbol, size: 6 } };
    return { name: plain(name), x: x.map(label), y, ...look };
  });
  const xaxis = axis(plot.x_title, { type: plot.x_type });
  (await plotly()).newPlot(element, traces, layout({ xaxis, yaxis: axis(plot.y_title) }), CONFIG);
}
