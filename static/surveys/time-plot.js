/** The time plot of a log. Zooming fetches finer rows; dragging fills in the stretch to exclude or to mark. */
import { t } from "../js/i18n.js";
import { FAIL, SERIES } from "../js/palette.js";
import { axis, layout, plain, plotly } from "../js/plots.js";

const element = document.getElementById("time-plot");
const marks = JSON.parse(document.getElementById("log-marks").textContent);
const form = document.getElementById("mark");
const Plotly = await plotly();
const zoomKey = `zoom:${element.dataset.url}`;
let dragmode = "zoom";
let request = 0;

const band = (colour, words) => (mark) => ({
  type: "rect", xref: "x", yref: "paper", x0: mark.start, x1: mark.end, y0: 0, y1: 1, layer: "below",
  fillcolor: `${colour}30`, line: { color: `${colour}80`, width: 1 },
  label: { text: plain(mark[words] ?? ""), textposition: "top left", font: { size: 11, color: colour } },
});

function traces({ times, highest, lowest, overloads }) {
  const line = { shape: "hv", width: 1, color: SERIES[0] };
  const top = Math.max(...highest.filter((level) => level !== null)) + 2;
  return [
    { x: times, y: lowest, mode: "lines", line: { ...line, color: `${SERIES[0]}80` }, hoverinfo: "skip", showlegend: false },
    // Plotly offers a selection only where a trace has markers.
    { x: times, y: highest, mode: "lines+markers", marker: { opacity: 0 }, line, showlegend: false, hovertemplate: "%{x|%H:%M:%S} %{y:.1f} dB<extra></extra>" },
    { x: overloads, y: overloads.map(() => top), mode: "markers", marker: { symbol: "triangle-down", color: FAIL, size: 8 }, name: t("過負荷", "Overload"), hoverinfo: "name+x" },
  ];
}

async function show(range) {
  const mine = ++request;
  const response = await fetch(`${element.dataset.url}?${new URLSearchParams(range ? { start: range[0], end: range[1] } : {})}`);
  if (mine !== request || !response.ok) return;
  const trace = await response.json();
  if (range && !trace.times.length) return show(null);
  sessionStorage.setItem(zoomKey, JSON.stringify(range));
  const day = marks.dated ? "<br>%Y-%m-%d" : "";
  const tickformatstops = [{ dtickrange: [null, 999], value: `%H:%M:%S.%L${day}` }, { dtickrange: [1000, 59_999], value: `%H:%M:%S${day}` }, { dtickrange: [60_000, null], value: `%H:%M${day}` }];
  await Plotly.react(element, traces(trace), layout({
    xaxis: axis("", { type: "date", tickformatstops, range: range ?? [trace.times[0], trace.times.at(-1)] }),
    yaxis: axis(marks.title, { fixedrange: true }),
    shapes: [...marks.exclusions.map(band(FAIL, "reason")), ...marks.events.map(band("#2e7d32", "label"))],
    dragmode, selectdirection: "h", hovermode: "x", legend: { orientation: "h", x: 1, xanchor: "right", y: 1.1 },
  }), { responsive: true, displayModeBar: false, doubleClick: false, showTips: false });
}

await show(JSON.parse(sessionStorage.getItem(zoomKey)));

element.on("plotly_relayout", (change) => {
  if ("xaxis.range[0]" in change) show([change["xaxis.range[0]"], change["xaxis.range[1]"]]);
});
element.on("plotly_selected", (selection) => {
  if (!selection?.range || !form) return;
  const whole = (time) => (time + " 00:00:00".slice(time.length - 10)).slice(0, 19);
  [form.elements.start.value, form.elements.end.value] = selection.range.x.toSorted().map(whole);
  form.elements.text.focus();
});
document.querySelector("[data-whole]").addEventListener("click", () => show(null));

const modes = document.querySelectorAll("[data-drag]");
for (const button of modes) {
  button.addEventListener("click", () => {
    dragmode = button.dataset.drag;
    for (const each of modes) each.setAttribute("aria-pressed", each === button);
    Plotly.relayout(element, { dragmode });
  });
}
