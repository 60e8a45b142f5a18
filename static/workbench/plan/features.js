/** The map, with one feature for each shape of each object, and the selection. */
import { geometryOf, shapesOf } from "./shapes.js";
import { DRAFT, SELECTION, objectStyle } from "./styles.js";

const LONG_SOURCE_M = 300;
const EMPTY_EXTENT = [-100, -60, 100, 60];

/** Fires "select" when the selection has changed. */
export class PlanMap extends EventTarget {
  objects = new ol.source.Vector();
  generated = new ol.source.Vector();
  drafts = new ol.source.Vector();
  selectedFeatures = new ol.Collection();
  selection = [];
  #features = new Map();
  #generatedJson = "";

  constructor(target, model) {
    super();
    this.model = model;
    const vector = (source, zIndex, style, more) => new ol.layer.Vector({ source, zIndex, style, ...more });
    this.objectLayer = vector(this.objects, 20, objectStyle);
    this.generatedLayer = vector(this.generated, 19, objectStyle, { opacity: 0.65 });
    this.map = new ol.Map({
      target,
      layers: [
        this.generatedLayer, this.objectLayer, vector(this.drafts, 40, DRAFT),
        vector(new ol.source.Vector({ features: this.selectedFeatures }), 40, SELECTION),
      ],
      controls: [new ol.control.Zoom(), new ol.control.ScaleLine(), new ol.control.Attribution({ collapsible: false })],
      interactions: ol.interaction.defaults.defaults({ doubleClickZoom: false, shiftDragZoom: false, altShiftDragRotate: false, pinchRotate: false }),
      view: new ol.View({
        projection: new ol.proj.Projection({ code: "plan", units: "m", getPointResolution: (resolution) => resolution }),
        center: [0, 0], resolution: 0.25, minResolution: 0.002, maxResolution: 500,
      }),
    });
    model.addEventListener("change", () => this.#follow());
    model.addEventListener("change", () => this.#fitFirst(), { once: true });
  }

  #follow() {
    const current = new Set(this.model.objects.values());
    for (const [object, features] of this.#features) {
      if (current.has(object)) continue;
      this.objects.removeFeatures(features);
      this.#features.delete(object);
    }
    const added = [...current].filter((object) => !this.#features.has(object));
    for (const object of added) this.#features.set(object, featuresOf(object));
    this.objects.addFeatures(added.flatMap((object) => this.#features.get(object)));

    const json = JSON.stringify(this.model.plan.generated);
    if (json !== this.#generatedJson) {
      this.#generatedJson = json;
      this.generated.clear();
      this.generated.addFeatures(this.model.plan.generated.map((made) => (
        new ol.Feature({ geometry: geometryOf(made), list: made.list, generated: true, made }))));
    }
    const selection = this.selection.map(({ id }) => this.model.objects.get(id)).filter(Boolean);
    if (selection.length < this.selection.length || selection.some((object, index) => object !== this.selection[index])) {
      this.select(selection);
    }
  }

  featuresOf(object) {
    return this.#features.get(object) ?? [];
  }

  /** Put objects' features back where the model has them, after a move that was refused. */
  restore(objects) {
    objects.flatMap((object) => this.featuresOf(object)).forEach((feature) => feature.setGeometry(geometryOf(feature.get("shape"))));
  }

  select(objects) {
    this.selection = objects;
    this.selectedFeatures.clear();
    this.selectedFeatures.extend(objects.flatMap((object) => this.featuresOf(object)));
    this.dispatchEvent(new Event("select"));
  }

  showDraft(kind, value) {
    this.drafts.clear();
    if (kind) this.drafts.addFeatures(shapesOf(kind, value).map((shape) => new ol.Feature(geometryOf(shape))));
  }

  /** The features of a layer under a pixel, topmost first. */
  featuresAt(pixel, layer) {
    return this.map.getFeaturesAtPixel(pixel, { hitTolerance: 5, layerFilter: (each) => each === layer });
  }

  /** Roads and tracks run far past the receivers, so where there are any, the first view leaves their length out. */
  #fitFirst() {
    const isReceiver = (feature) => feature.get("list") === "receivers";
    const isRoad = (feature) => feature.get("list") === "sources" && feature.getGeometry().getLength?.() > LONG_SOURCE_M;
    const features = [...this.objects.getFeatures().filter((feature) => !isRoad(feature)), ...this.generated.getFeatures().filter(isReceiver)];
    this.fit(features.some(isReceiver) && features.length > 1 ? features : undefined);
  }

  /** Show the given features, or the whole site. */
  fit(features = [...this.objects.getFeatures(), ...this.generated.getFeatures()]) {
    const extent = features.reduce((sum, feature) => ol.extent.extend(sum, feature.getGeometry().getExtent()), ol.extent.createEmpty());
    this.map.getView().fit(features.length ? extent : EMPTY_EXTENT, { padding: [50, 70, 70, 50], minResolution: 0.08 });
  }

  extent() {
    return this.map.getView().calculateExtent();
  }
}

function featuresOf(object) {
  return shapesOf(object.kind, object.value).map((shape) => (
    new ol.Feature({ geometry: geometryOf(shape), list: object.kind.list, generated: false, object, shape })));
}
