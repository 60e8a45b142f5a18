/** The Plotly traces of a result map, from the layers that the server sends. */
import { t } from "./i18n.js";
import { FAIL, LEVEL_COLOURS, NEUTRAL, PASS } from "./palette.js";
import { plain } from "./plots.js";

const MOST_OUTLINED_POINTS = 1500;

const lines = (points, line, extra) => ({ type: "scatter", mode: "lines", hoverinfo: "skip", showlegend: false, ...points, line, ...extra });
/** Plotly fills any number of shapes at once, but draws each outline by itself. */
const shapes = (points, fillcolor, extra) => lines(points, { color: "#566470", width: 0.7 }, {
  fill: "toself", fillcolor, mode: points.x.length > MOST_OUTLINED_POINTS ? "none" : "lines", ...extra,
});
const named = (name) => ({ name, showlegend: true });
const decibels = ([name, level]) => `${plain(name)}: ${level === null ? "—" : `${level.toFixed(1)} dB`}`;
const hover = ({ text, levels = [] }) => [text && plain(text), ...levels.map(decibels)].filter(Boolean).join("<br>");

const marks = (points, marker, extra) => ({
  type: "scatter", mode: "markers", marker, hoverinfo: "text", showlegend: false,
  x: points.map(({ x }) => x), y: points.map(({ y }) => y), hovertext: points.map(hover), ...extra,
});

function levelTraces({ x, y, z, lowest, step, contours, ground }) {
  const bands = LEVEL_COLOURS.length;
  const heatmap = {
    type: "heatmap", x, y, z, zsmooth: "best", zmin: lowest, zmax: lowest + bands * step, hoverongaps: false,
    colorscale: LEVEL_COLOURS.flatMap((colour, n) => [[n / bands, colour], [(n + 1) / bands, colour]]),
    colorbar: { title: { text: "dB" }, thickness: 14, outlinewidth: 0, tickvals: LEVEL_COLOURS.slice(1).map((_, n) => lowest + (n + 1) * step) },
    hovertemplate: "<b>%{z:.1f} dB</b> (%{x:.1f}, %{y:.1f})<extra></extra>",
  };
  return [heatmap, lines(contours, { color: "#1d273099", width: 0.7 }), ground && lines(ground, { color: "#4a3d26", width: 2 })];
}

const sceneTraces = ({ building, boundary, emitter, barrier, points }) => [
  shapes(building, "#d5dadf", named(t("建物・構造物", "Structures"))),
  lines(boundary, { color: "#1d2730", width: 1, dash: "dashdot" }, named(t("敷地境界", "Boundary"))),
  lines(emitter, { color: "#000", width: 1.2, dash: "dot" }, named(t("線状の発生源", "Line sources"))),
  lines(barrier, { color: "#00866b", width: 3.5 }, named(t("遮音壁", "Barriers"))),
  marks(points, { symbol: "triangle-up", size: 8, color: "#000", line: { color: "#fff", width: 1 } }, named(t("発生源", "Sources"))),
];

const receiverTraces = (receivers) => [
  [true, "circle", PASS, t("予測地点（適合）", "Receiver, meets")],
  [false, "x", FAIL, t("予測地点（超過）", "Receiver, exceeds")],
  [null, "square", NEUTRAL, t("予測地点（基準なし）", "Receiver, no limit")],
].map(([complies, symbol, color, name]) => marks(
  receivers.filter((each) => each.complies === complies), { symbol, color, size: 12, line: { color: "#fff", width: 1.5 } }, named(name),
));

const DWELLING_LOOKS = {
  both: ["#8cc5ea", "circle"], "day-only": ["#d98c00", "triangle-up"], "night-only": ["#a0458a", "diamond"], neither: ["#5e1500", "x"],
};

const dwellingTraces = (groups) => groups.flatMap(({ verdict, label, outlines, points }) => {
  const [color, symbol] = DWELLING_LOOKS[verdict];
  const marker = { symbol, color, size: 6, line: { color: "#1d2730", width: 0.5 } };
  return [
    shapes(outlines, color, { legendgroup: verdict }),
    marks(points, marker, { legendgroup: verdict, ...named(label) }),
  ];
});

export const mapTraces = ({ grid, scene, receivers = [], dwellings = [] }) => [
  ...(grid ? levelTraces(grid) : []),
  ...(scene ? sceneTraces(scene) : []),
  ...dwellingTraces(dwellings),
  ...receiverTraces(receivers),
].filter((trace) => trace?.x.length);
