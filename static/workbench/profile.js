/** A designed barrier seen from the side. */
import { t } from "../js/i18n.js";
import { CONFIG, axis, layout, plotly } from "../js/plots.js";
import { byId } from "./dom.js";

const view = byId("profile");
if (view) {
  const { length, heights } = JSON.parse(view.dataset.profile);
  const width = length / heights.length;
  (await plotly()).newPlot(view, [{
    type: "bar", x: heights.map((_, index) => (index + 0.5) * width), y: heights, width, text: heights.map((height) => height || ""),
    textposition: "outside", cliponaxis: false, marker: { color: "#9cc0de", line: { color: "#1b5e8c", width: 1 } }, hoverinfo: "skip",
  }], layout({
    xaxis: axis(t("線の始点からの距離 (m)", "Distance along the line (m)"), { range: [0, length] }),
    yaxis: axis(t("高さ (m)", "Height (m)"), { rangemode: "tozero" }),
  }), CONFIG);
}
