/** How each kind of object looks. Verdicts differ in shape as well as in colour. */
import { FAIL, NEUTRAL, PASS } from "../../js/palette.js";

const { Circle, Fill, RegularShape, Stroke, Style, Text } = ol.style;
const FONT = `12px ${getComputedStyle(document.body).fontFamily}`;
const SELECTED = "#00a3e0";

const LOOKS = {
  sources: { colour: "#007a5e", width: 3, fill: "#007a5e22", order: 6 },
  layouts: { colour: "#5b3fa0", width: 2, order: 6 },
  barriers: { colour: "#111", width: 4, order: 5 },
  buildings: { colour: "#566470", width: 1, fill: "#c9d0d6", order: 3 },
  decks: { colour: "#7d8891", width: 6, order: 4 },
  ground_zones: { colour: "#5f8a3a", width: 1, fill: "#7fb04f26", order: 1 },
  break_lines: { colour: "#8a6a3a", width: 1, dash: [6, 3], order: 2 },
  boundary: { colour: "#1d2730", width: 1.5, dash: [12, 3, 2, 3], order: 2 },
  receivers: { colour: NEUTRAL, width: 1, order: 7 },
};
const OTHER = { colour: "#1b5e8c", width: 1, dash: [4, 4], order: 2 };
export const lookOf = (list) => LOOKS[list] ?? OTHER;

const fill = (color) => new Fill({ color });
const halo = new Stroke({ color: "#fff", width: 1.5 });
const styles = new Map();

export function objectStyle(feature) {
  const [list, generated] = [feature.get("list"), feature.get("generated")];
  const key = `${list} ${generated}`;
  if (!styles.has(key)) {
    const look = lookOf(list);
    styles.set(key, new Style({
      zIndex: look.order,
      stroke: new Stroke({ color: look.colour, width: generated ? Math.min(look.width, 2) : look.width, lineDash: look.dash, lineCap: "butt" }),
      fill: look.fill && fill(look.fill),
      image: list === "receivers"
        ? new Circle({ radius: 5, fill: fill("#fff"), stroke: new Stroke({ color: look.colour, width: 2 }) })
        : new RegularShape({ points: 4, radius: 6, angle: Math.PI / 4, fill: fill(look.colour), stroke: halo }),
    }));
  }
  return styles.get(key);
}

const outline = new Stroke({ color: SELECTED, width: 2 });
const HIGHLIGHT = new Style({ stroke: new Stroke({ color: `${SELECTED}88`, width: 8 }), image: new Circle({ radius: 11, stroke: outline }) });
const HANDLES = new Style({
  image: new RegularShape({ points: 4, radius: 5, angle: Math.PI / 4, fill: fill("#fff"), stroke: outline }),
  geometry(feature) {
    const geometry = feature.getGeometry();
    const coordinates = { LineString: geometry.getCoordinates(), Polygon: geometry.getCoordinates()[0] }[geometry.getType()];
    return coordinates && new ol.geom.MultiPoint(coordinates);
  },
});
export const SELECTION = [HIGHLIGHT, HANDLES];
export const DRAFT = new Style({
  stroke: new Stroke({ color: SELECTED, width: 3, lineDash: [8, 6] }),
  image: new Circle({ radius: 6, fill: fill(SELECTED), stroke: halo }),
});

const MARKS = {
  true: new Circle({ radius: 6.5, fill: fill(PASS), stroke: halo, declutterMode: "none" }),
  false: new RegularShape({ points: 3, radius: 10, fill: fill(FAIL), stroke: halo, declutterMode: "none" }),
};

function label(text, colour, options) {
  return new Text({ text, font: FONT, fill: fill(colour), stroke: new Stroke({ color: "#fff", width: 3 }), ...options });
}

export function verdictStyle(complies, text) {
  const colour = { true: PASS, false: FAIL }[complies] ?? NEUTRAL;
  const zIndex = complies === false ? 1 : 0;
  return [
    new Style({ zIndex, image: MARKS[complies] }),
    new Style({ zIndex, text: label(text, colour, { font: `bold ${FONT}`, textAlign: "left", offsetX: 11 }) }),
  ];
}

export const bandStyle = (colour) => new Style({ fill: fill(colour) });

/** Only a line that is long on the screen is labelled, or the small shadows would drown in numbers. */
export function contourStyle(text) {
  const stroke = new Stroke({ color: "#1d273088", width: 0.8 });
  const [plain, labelled] = [new Style({ stroke }), new Style({ stroke, text: label(text, "#1d2730", { placement: "line", repeat: 450, maxAngle: 0.5 }) })];
  return (feature, resolution) => (ol.extent.getSize(feature.getGeometry().getExtent()).some((side) => side > 70 * resolution) ? labelled : plain);
}
