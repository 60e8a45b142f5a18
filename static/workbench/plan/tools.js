/** Selecting, moving, reshaping and drawing, by mouse or by typed coordinates. */
import { planVertices } from "./shapes.js";

const { Draw, Interaction, Modify, Snap, Translate } = ol.interaction;
const GRAB_PIXELS = 9;

export class Tools {
  #draw = null;
  #request = null;
  #sketch = null;
  #snaps = [];
  #typed = [];

  /**
   * `handlers` has `moved()`, called when selected features were dragged, `picked(made)` for generated ones,
   * and `isBusy()`: nothing is dragged while an edit is on its way, as its answer replaces the features.
   */
  constructor(plan, handlers, editable) {
    Object.assign(this, { plan, map: plan.map, handlers, snapping: true });
    this.map.on("click", (event) => this.#pick(event));
    if (!editable) return;
    const features = plan.selectedFeatures;
    this.translate = new Translate({ features, hitTolerance: 5, condition: (event) => !event.originalEvent.shiftKey && !handlers.isBusy() });
    this.modify = new Modify({ features, pixelTolerance: GRAB_PIXELS, style: [], condition: (event) => this.#reshapes(event) });
    this.rounding = new Interaction({ handleEvent: (event) => this.#round(event) });
    this.translate.on("translatestart", () => this.#snaps.forEach((snap) => snap.setActive(false)));
    this.translate.on("translateend", ({ coordinate, startCoordinate }) => {
      this.setSnapping(this.snapping);
      if (String(coordinate) !== String(startCoordinate)) handlers.moved();
    });
    this.modify.on("modifyend", () => handlers.moved());
    for (const interaction of [this.translate, this.modify, this.rounding]) this.map.addInteraction(interaction);
    plan.addEventListener("select", () => plan.selection.length && this.#prepareSnapping());
  }

  get isDrawing() {
    return this.#draw !== null;
  }

  get hasSketch() {
    return this.#sketch !== null;
  }

  /** A click selects; another on the same spot goes on to the object beneath. */
  #pick({ pixel, originalEvent }) {
    if (this.isDrawing || originalEvent.altKey) return;
    const { plan } = this;
    const here = [...new Set(plan.featuresAt(pixel, plan.objectLayer).map((feature) => feature.get("object")))];
    if (originalEvent.shiftKey) {
      const others = plan.selection.filter((object) => object !== here[0]);
      if (here.length) plan.select(others.length < plan.selection.length ? others : [...others, here[0]]);
    } else if (here.length) {
      plan.select([here[(here.indexOf(plan.selection[0]) + 1) % here.length]]);
    } else {
      plan.select([]);
      const [generated] = plan.featuresAt(pixel, plan.generatedLayer);
      if (generated) this.handlers.picked(generated.get("made"));
    }
  }

  /** Dragging a vertex reshapes, and so does dragging an edge with Ctrl; any other drag moves the whole. */
  #reshapes(event) {
    if (this.plan.selection.length !== 1 || event.originalEvent.shiftKey || this.handlers.isBusy()) return false;
    const reach = GRAB_PIXELS * this.map.getView().getResolution();
    const near = ([x, y]) => Math.hypot(x - event.coordinate[0], y - event.coordinate[1]) <= reach;
    const vertices = this.plan.selectedFeatures.getArray().flatMap((feature) => planVertices(feature.getGeometry()));
    return event.originalEvent.ctrlKey || event.originalEvent.metaKey || vertices.some(near);
  }

  /** The pointer's place is no more exact than a pixel, so its coordinates get no more digits. */
  #round(event) {
    const step = 10 ** Math.min(0, Math.floor(Math.log10(this.map.getView().getResolution())));
    if (event.coordinate) event.coordinate = event.coordinate.map((value) => Math.round(value / step) * step);
    return true;
  }

  /** The last interaction sees an event first: rounding, then snapping, then the tool. Indexing waits until needed. */
  #prepareSnapping() {
    if (!this.#snaps.length) {
      this.#snaps = [this.plan.generated, this.plan.objects].map((source) => new Snap({ source, pixelTolerance: 8 }));
      this.#snaps.forEach((snap) => this.map.addInteraction(snap));
      this.map.removeInteraction(this.rounding);
      this.map.addInteraction(this.rounding);
      this.setSnapping(this.snapping);
    }
  }

  setSnapping(on) {
    this.snapping = on;
    this.#snaps.forEach((snap) => snap.setActive(on));
  }

  /** Draw shapes until stopped. `request` has `shape`, perhaps `most` vertices, and `drawn(vertices)`. */
  start(request) {
    this.stop();
    this.#prepareSnapping();
    const isBox = request.shape === "bounds";
    this.#request = { ...request, most: isBox ? 2 : request.most };
    this.#draw = new Draw({
      type: { point: "Point", polygon: "Polygon" }[request.shape] ?? "LineString",
      maxPoints: this.#request.most ?? undefined,
      geometryFunction: isBox ? Draw.createBox() : undefined,
      freehandCondition: () => false,
      stopClick: true,
    });
    this.#draw.on("drawstart", ({ feature }) => { this.#sketch = feature; });
    this.#draw.on("drawabort", () => this.#forget());
    this.#draw.on("drawend", ({ feature }) => {
      this.#forget();
      request.drawn(planVertices(feature.getGeometry()));
    });
    const interactions = this.map.getInteractions();
    interactions.insertAt(interactions.getArray().indexOf(this.modify) + 1, this.#draw);
    this.#setDragging(false);
  }

  stop() {
    if (!this.isDrawing) return;
    this.map.removeInteraction(this.#draw);
    this.#draw = null;
    this.#forget();
    this.#setDragging(true);
  }

  #forget() {
    this.#sketch = null;
    this.#typed = [];
  }

  #setDragging(on) {
    this.translate.setActive(on);
    this.modify.setActive(on);
    this.map.getTargetElement().classList.toggle("drawing", !on);
  }

  abandon() {
    this.#draw.abortDrawing();
  }

  removeLastVertex() {
    this.#typed.pop();
    this.#draw.removeLastPoint();
  }

  /** The vertices fixed so far, without the one that follows the pointer. */
  #fixed() {
    if (!this.#sketch || this.#request.shape === "bounds") return this.#typed;
    return planVertices(this.#sketch.getGeometry()).slice(0, -1);
  }

  /** End the line or polygon in hand; false if it has too few vertices. */
  finish() {
    const enough = this.#fixed().length >= (this.#request.shape === "polygon" ? 3 : 2);
    if (enough) this.#draw.finishDrawing();
    return enough;
  }

  /** A typed place is the next vertex while drawing; otherwise the selection moves to it or by it. */
  type({ relative, xy }) {
    if (!this.isDrawing) {
      const features = this.plan.selectedFeatures.getArray();
      if (!features.length) return;
      const from = relative ? [0, 0] : planVertices(features[0].getGeometry())[0];
      features.forEach((feature) => feature.getGeometry().translate(xy[0] - from[0], xy[1] - from[1]));
      this.handlers.moved();
      return;
    }
    const last = (relative && (this.#fixed().at(-1) ?? this.lastPoint)) || [0, 0];
    const vertex = [last[0] + xy[0], last[1] + xy[1]];
    this.lastPoint = vertex;
    if (this.#request.shape === "point") {
      this.#request.drawn([vertex]);
    } else {
      this.#draw.appendCoordinates([vertex]);
      this.#typed.push(vertex);
      if (this.#fixed().length === this.#request.most) this.finish();
    }
  }
}
