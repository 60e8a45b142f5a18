/** The trace viewer's plots: the section through a path, and a line's unit pattern. */
import { t } from "../js/i18n.js";
import { FAIL, PASS } from "../js/palette.js";
import { CONFIG, axis, layout, plain, plotly } from "../js/plots.js";
import { byId } from "./dom.js";

const xy = (points) => ({ x: points.map(([x]) => x), y: points.map(([, y]) => y) });
const line = (points, style, more) => ({ type: "scatter", mode: "lines", ...xy(points), line: style, hoverinfo: "skip", showlegend: false, ...more });
const MARGIN = { l: 50, r: 12, t: 8, b: 36 };

function mark(point, text, marker, textposition = "top center") {
  return {
    type: "scatter", mode: "markers+text", ...xy([point]), text: [plain(text)], textposition, cliponaxis: false, showlegend: false,
    marker: { size: 9, ...marker }, hovertemplate: "%{x:.2f} m, %{y:.2f} m<extra></extra>",
  };
}

function obstacle({ kind, name, from, to, bottom, top }) {
  const hover = { hoverinfo: "text", text: plain(name) };
  if (kind === "barrier") return line([[from, bottom], [from, top]], { color: "#111", width: 4 }, hover);
  const corners = [[from, bottom], [from, top], [to, top], [to, bottom], [from, bottom]];
  return line(corners, { color: "#566470", width: 1 }, { fill: "toself", fillcolor: "#c9d0d6", ...hover });
}

function drawSection(Plotly, view) {
  const { source, receiver, edges, ground, obstacles } = JSON.parse(view.dataset.section);
  const elevations = [source[1], receiver[1], ...ground.map(([, z]) => z), ...obstacles.map(({ top }) => top), ...edges.map(({ at }) => at[1])];
  const [low, high] = [Math.min(...elevations), Math.max(...elevations)];
  const span = Math.max(high - low, 2);
  const [left, right, floor] = [ground[0][0], ground.at(-1)[0], low - 0.1 * span];
  Plotly.newPlot(view, [
    ...obstacles.map(obstacle),
    line([[left, floor], ...ground, [right, floor]], { color: "#8a6a3a", width: 1 }, { fill: "toself", fillcolor: "#ece4d4" }),
    line([source, receiver], { color: "#566470", width: 1, dash: "dot" }, { name: t("直達", "Direct"), showlegend: true }),
    ...(edges.length ? [line([source, ...edges.map(({ at }) => at), receiver], { color: FAIL, width: 2 }, { name: t("回折経路", "Over the edge"), showlegend: true })] : []),
    ...edges.map(({ name, at, path_difference: delta }) => mark(at, `${name} δ = ${delta.toFixed(3)} m`, { color: FAIL, symbol: "diamond" }, delta < 0 ? "bottom right" : "top center")),
    mark(source, t("音源", "Source"), { color: "#007a5e", symbol: "square" }, "top left"),
    mark(receiver, t("予測地点", "Receiver"), { color: PASS }),
  ], layout({
    margin: MARGIN, legend: { orientation: "h", x: 0, y: 1.02, bgcolor: "#fff0" },
    xaxis: axis(t("音源からの水平距離 (m)", "Distance from the source (m)"), { range: [left, right], showgrid: false }),
    yaxis: axis(t("標高 (m)", "Elevation (m)"), { range: [floor, low + 1.35 * span] }),
  }), CONFIG);
}

async function drawPattern(Plotly, view) {
  const points = JSON.parse(view.dataset.pattern);
  const shown = points.find(({ path }) => path === Number(view.dataset.path));
  await Plotly.newPlot(view, [
    line(points.map(({ along, level }) => [along, level]), { color: PASS, width: 1.5 }, {
      mode: "lines+markers", marker: { size: 4 }, hoverinfo: "all", hovertemplate: "%{x:.1f} m, %{y:.1f} dB<extra></extra>",
    }),
    { ...mark([shown.along, shown.level], "", { color: FAIL, symbol: "diamond", size: 11 }), hoverinfo: "skip", hovertemplate: null },
  ], layout({
    margin: MARGIN, hovermode: "x",
    xaxis: axis(t("始点からの距離 (m)", "Distance along the line (m)")), yaxis: axis(t("騒音レベル (dB)", "Level (dB)")),
  }), CONFIG);
  view.on("plotly_click", ({ points: [{ pointIndex }] }) => location.assign(`${view.dataset.link}&path=${points[pointIndex].path}`));
}

const current = document.querySelector("#ranking [aria-current]");
if (current) current.closest(".scroll").scrollTop = current.offsetTop - 120;
if (byId("section")) drawSection(await plotly(), byId("section"));
if (byId("pattern")) drawPattern(await plotly(), byId("pattern"));
