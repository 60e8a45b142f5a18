/** The geometry inside an object of the project file, found by the paths that its kind lists. */

const tidy = (number) => Math.round(number * 1e6) / 1e6;
const samePlace = (a, b) => a[0] === b[0] && a[1] === b[1];

/** Each shape of the object, with its `vertices`. A null in a kind's path stands for every item of a list. */
export function shapesOf(kind, value) {
  const found = [];
  const follow = (shape, node, path) => {
    if (node === null || node === undefined) return;
    const step = shape.path[path.length];
    if (step === undefined) found.push({ ...shape, path, vertices: verticesOf(shape.shape, node) });
    else if (step === null) node.forEach((item, index) => follow(shape, item, [...path, index]));
    else follow(shape, node[step], [...path, step]);
  };
  for (const shape of kind.shapes) follow(shape, value, []);
  return found;
}

function verticesOf(shape, node) {
  if (shape === "point") return [node];
  if (shape === "bounds") return [[node[0], node[1]], [node[2], node[1]], [node[2], node[3]], [node[0], node[3]]];
  return shape === "polygon" && samePlace(node[0], node.at(-1)) ? node.slice(0, -1) : node;
}

export function geometryOf({ shape, vertices }) {
  const plan = vertices.map((vertex) => vertex.slice(0, 2));
  if (shape === "point") return new ol.geom.Point(plan[0]);
  return shape === "line" ? new ol.geom.LineString(plan) : new ol.geom.Polygon([[...plan, plan[0]]]);
}

export function planVertices(geometry) {
  const coordinates = geometry.getCoordinates();
  const vertices = { Point: [coordinates], LineString: coordinates }[geometry.getType()] ?? coordinates[0].slice(0, -1);
  return vertices.map((vertex) => vertex.map(tidy));
}

/** The third coordinates of `old` on the vertices of `plan`. An inserted vertex takes its neighbours' slope. */
function carryHeights(old, plan) {
  if (old.length === plan.length) return plan.map((vertex, index) => old[index][2]);
  const kept = plan.map((vertex) => old.find((each) => samePlace(each.map(tidy), vertex))?.[2]);
  const distance = (a, b) => Math.hypot(a[0] - b[0], a[1] - b[1]);
  return kept.map((height, index) => {
    const [before, after] = [kept[index - 1], kept[index + 1]];
    if (height !== undefined || before === undefined || after === undefined) return height ?? before ?? after ?? old[0][2];
    const [near, far] = [distance(plan[index], plan[index - 1]), distance(plan[index], plan[index + 1])];
    return Math.round((before + ((after - before) * near) / (near + far)) * 1e3) / 1e3;
  });
}

/** A rectangle whose one corner was dragged keeps the opposite corner. */
function boundsOf(old, plan) {
  const moved = plan.length === 4 ? plan.flatMap((vertex, index) => (samePlace(vertex, old[index].map(tidy)) ? [] : [index])) : [];
  return ol.extent.boundingExtent(moved.length === 1 ? [plan[moved[0]], plan[(moved[0] + 2) % 4]] : plan);
}

/** The shape as the project file holds it, at new vertices in plan. With `ground`, it keeps its height above it. */
export async function reshaped(shape, plan, ground) {
  if (shape.shape === "bounds") return boundsOf(shape.vertices, plan);
  let vertices = plan;
  if (shape.dimensions === 3) {
    const points = [...shape.vertices.map((vertex) => vertex.slice(0, 2)), ...plan];
    const elevations = ground ? await ground(points) : points.map(() => 0);
    const heights = carryHeights(shape.vertices.map(([x, y, z], index) => [x, y, z - elevations[index]]), plan);
    vertices = plan.map((vertex, index) => [...vertex, tidy(heights[index] + elevations[shape.vertices.length + index])]);
  }
  return shape.shape === "point" ? vertices[0] : vertices;
}

/** A copy of `value` with `part` at `path`. */
export function withPart(value, [step, ...rest], part) {
  if (step === undefined) return part;
  return Object.assign(Array.isArray(value) ? [...value] : { ...value }, { [step]: withPart(value[step], rest, part) });
}

/** "12.5, 40" is a place and "@5, 0" a step from the last one. Full-width digits are read too. */
export function parseCoordinate(text) {
  const clean = text.normalize("NFKC").replaceAll(/[−ー]/g, "-").trim();
  const numbers = clean.replace(/^@\s*/, "").split(/\s*[,、\s]\s*/).map((word) => (word === "" ? NaN : Number(word)));
  return numbers.length === 2 && numbers.every(Number.isFinite) ? { relative: clean.startsWith("@"), xy: numbers } : null;
}
