/** The difference between two scenarios' maps, in bands. */
import { t } from "../js/i18n.js";
import { CONFIG, axis, layout, plotly } from "../js/plots.js";
import { call } from "./api.js";
import { DIFFERENCE_COLOURS, signed } from "./difference-colours.js";
import { byId, element } from "./dom.js";

const BOUNDARIES = [-10, -5, -3, -1, 1, 3, 5, 10];
const LOOKS = {
  buildings: { line: { color: "#566470", width: 1 }, fill: "toself", fillcolor: "#c9d0d6" },
  sources: { line: { color: "#007a5e", width: 2 }, marker: { color: "#007a5e", symbol: "square", size: 5 } },
  barriers: { line: { color: "#111", width: 3 } },
  receivers: { marker: { color: "#fff", size: 8, line: { color: "#111", width: 1.5 } } },
};

const bandOf = (value) => (value === null ? null : BOUNDARIES.filter((boundary) => boundary <= value).length);

function outlineTraces(outlines) {
  return [...Map.groupBy(outlines, ({ list, shape }) => `${list} ${shape}`).values()].map((group) => {
    const [{ list, shape }] = group;
    const points = group.flatMap(({ vertices }) => [...vertices, ...(shape === "polygon" ? [vertices[0]] : []), [null, null]]);
    return {
      type: "scatter", mode: shape === "point" ? "markers" : "lines", x: points.map(([x]) => x), y: points.map(([, y]) => y),
      hoverinfo: "skip", showlegend: false, ...LOOKS[list],
    };
  });
}

async function draw(view) {
  const [Plotly, { x, y, differences, outlines, is_section: isSection }] = await Promise.all([plotly(), call(view.dataset.url)]);
  const count = DIFFERENCE_COLOURS.length;
  const bands = {
    type: "heatmap", x, y, z: differences.map((row) => row.map(bandOf)), zmin: -0.5, zmax: count - 0.5,
    customdata: differences, hoverongaps: false, hovertemplate: "%{customdata:+.1f} dB<extra></extra>",
    colorscale: DIFFERENCE_COLOURS.flatMap((colour, index) => [[index / count, colour], [(index + 1) / count, colour]]),
    colorbar: { title: { text: "dB" }, thickness: 12, tickvals: BOUNDARIES.map((_, index) => index + 0.5), ticktext: BOUNDARIES.map(signed) },
  };
  // In grey print both ends of the palette are dark, so where it got louder is also outlined in dashes.
  const louder = {
    type: "contour", x, y, z: differences, hoverinfo: "skip", showscale: false, showlegend: false,
    contours: { type: "constraint", operation: "=", value: 1, showlabels: true, labelformat: "+d" }, line: { color: "#111", width: 2, dash: "dash" },
  };
  const range = (values) => ({ range: [values[0], values.at(-1)], constrain: "domain", showgrid: false });
  await Plotly.newPlot(view, [bands, louder, ...outlineTraces(outlines)], layout({
    xaxis: axis(isSection ? t("距離 (m)", "Distance (m)") : t("x 東 (m)", "x east (m)"), range(x)),
    yaxis: axis(isSection ? t("標高 (m)", "Elevation (m)") : t("y 北 (m)", "y north (m)"), { ...range(y), scaleanchor: "x" }),
  }), CONFIG);
}

const view = byId("difference");
if (view) await draw(view).catch((error) => view.replaceChildren(element("p", { className: "notice warning" }, error.message)));
