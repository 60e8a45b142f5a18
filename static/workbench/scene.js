/** The site in three dimensions. Pointing at a source or a receiver tells its elevation and its height. */
import { t } from "../js/i18n.js";
import { CONFIG, layout, plain, plotly } from "../js/plots.js";
import { call } from "./api.js";
import { byId } from "./dom.js";

const COLOURS = { buildings: "#b7c0c8", barriers: "#c77f1a", decks: "#7d8891", ground: "#d9e2cf", sources: "#007a5e", receivers: "#0b5fa5", break_lines: "#8a6a3a" };
const ELEVATION = t("標高", "Elevation");
const columns = (rows, keys) => Object.fromEntries([...keys].map((key, index) => [key, rows.map((row) => row?.[index] ?? null)]));

function surface({ list, title, vertices, triangles, names }) {
  return {
    type: "mesh3d", name: plain(title), showlegend: true, color: COLOURS[list], flatshading: true, opacity: list === "ground" ? 0.6 : 1,
    lighting: { ambient: 0.7, diffuse: 0.5, specular: 0, facenormalsepsilon: 0 },
    ...columns(vertices, "xyz"), ...columns(triangles, "ijk"),
    text: names.map(plain), hovertemplate: `%{text}<br>${ELEVATION} %{z:.2f} m<extra></extra>`,
  };
}

/** One trace for a kind, with a gap between its objects. */
function lineTrace(lines, showlegend) {
  const [{ list, title, vertices }] = lines;
  return {
    type: "scatter3d", name: plain(title), legendgroup: list, showlegend, mode: vertices.length === 1 ? "markers" : "lines",
    line: { color: COLOURS[list], width: list === "sources" ? 6 : 2 },
    marker: { color: COLOURS[list], size: 4, symbol: list === "sources" ? "square" : "circle" },
    ...columns(lines.flatMap((line) => [...line.vertices, null]), "xyz"),
    text: lines.flatMap(({ name, heights }) => [...heights.map((height) => `${plain(name)}<br>${t("地上高さ", "Above the ground")} ${height} m`), ""]),
    hovertemplate: `%{text}<br>${ELEVATION} %{z:.2f} m<extra></extra>`,
  };
}

/** A stalk from each point down to the ground, without which its height cannot be judged. */
function stalks(points) {
  const ends = points.flatMap(({ vertices: [[x, y, z]], heights: [height] }) => [[x, y, z], [x, y, z - height], null]);
  return { type: "scatter3d", mode: "lines", showlegend: false, hoverinfo: "skip", line: { color: "#8795a1", width: 2 }, ...columns(ends, "xyz") };
}

function ranges([[west, south], [east, north]], vertices) {
  const [low, high] = vertices.reduce(([a, b], [, , z]) => [Math.min(a, z), Math.max(b, z)], [Infinity, -Infinity]);
  return [[west, east], [south, north], [low - 0.5, high + 0.5]];
}

const view = byId("scene");
try {
  const [Plotly, { surfaces, lines, omitted, window: corners }] = await Promise.all([plotly(), call(view.dataset.url)]);
  const vertices = [...surfaces, ...lines].flatMap((each) => each.vertices);
  const buried = [...new Set(lines.filter(({ heights }) => heights.some((height) => height < -0.05)).map(({ name }) => name))];
  byId("scene-note").textContent = [
    !vertices.length && t("まだ何もありません。平面図で音源や建物を描いてください。", "Nothing here yet. Draw sources and buildings on the plan."),
    omitted && t("遠くの建物 {omitted} 棟は表示していません。", "{omitted} distant buildings are not shown.", { omitted }),
    buried.length && t("地盤より下にあります: {names}", "Below the ground: {names}", { names: buried.slice(0, 10).join(", ") }),
  ].filter(Boolean).join(" ");
  if (vertices.length) {
    const groups = [...Map.groupBy(lines, ({ list, vertices: { length } }) => `${list} ${length === 1}`).values()];
    const traces = groups.map((group, index) => lineTrace(group, groups.findIndex(([{ list }]) => list === group[0].list) === index));
    const [x, y, z] = ranges(corners, vertices);
    const span = ([low, high]) => high - low;
    const unit = 1.9 / Math.max(span(x), span(y), 2 * span(z));
    const aspectratio = () => ({ x: span(x) * unit, y: span(y) * unit, z: span(z) * unit * byId("stretch").value });
    const axis = (text, range) => ({ title: { text }, range, exponentformat: "none", showspikes: false, nticks: 6 });
    await Plotly.newPlot(view, [...surfaces.map(surface), ...traces, stalks(lines.filter((line) => line.vertices.length === 1))], layout({
      margin: { l: 0, r: 0, t: 0, b: 0 }, legend: { x: 0.01, y: 0.98 },
      scene: {
        xaxis: axis(t("x 東 (m)", "x east (m)"), x), yaxis: axis(t("y 北 (m)", "y north (m)"), y), zaxis: { ...axis(`${ELEVATION} (m)`, z), nticks: 3 },
        aspectmode: "manual", aspectratio: aspectratio(), camera: { eye: { x: 0.9, y: -1.9, z: 1.1 }, center: { x: 0, y: 0, z: -0.25 } },
      },
    }), { ...CONFIG, modeBarButtons: [["pan3d", "tableRotation", "resetCameraLastSave3d", "toImage"]] });
    byId("stretch").addEventListener("change", () => Plotly.relayout(view, { "scene.aspectratio": aspectratio() }));
  }
} catch (error) {
  byId("scene-note").textContent = error.message;
}
view.removeAttribute("aria-busy");
