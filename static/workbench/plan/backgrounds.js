/** What lies under the plan: uploaded drawings placed by two points, and map tiles once the user turns them on. */
import { t } from "../../js/i18n.js";
import { loadVendor } from "../../js/page.js";
import { call } from "../api.js";
import { button, byId, element } from "../dom.js";

const TILE_FORMATS = { pale: "png", std: "png", seamlessphoto: "jpg" };

/** Pixels to metres as [a, b, e, f]: x = a u + b v + e, y = b u - a v + f. An image's v runs downward. */
function similarity({ pixels: [[u1, v1], [u2, v2]], points: [[x1, y1], [x2, y2]] }) {
  const [du, dv, dx, dy] = [u2 - u1, v2 - v1, x2 - x1, y2 - y1];
  const [a, b] = [(dx * du - dy * dv) / (du * du + dv * dv), (dx * dv + dy * du) / (du * du + dv * dv)];
  return [a, b, x1 - a * u1 - b * v1, y1 - b * u1 + a * v1];
}

function pixelAt(background, [x, y]) {
  const [a, b, e, f] = similarity(background);
  return [(a * (x - e) + b * (y - f)) / (a * a + b * b), (b * (x - e) - a * (y - f)) / (a * a + b * b)];
}

function extentOf(background) {
  const [[a, b, e, f], { width, height }] = [similarity(background), background];
  return ol.extent.boundingExtent([[0, 0], [width, 0], [0, height], [width, height]].map(([u, v]) => [a * u + b * v + e, b * u - a * v + f]));
}

function imageLayer(background, src) {
  const image = new Image();
  const source = new ol.source.ImageCanvas({
    ratio: 1,
    canvasFunction([left, , , top], resolution, pixelRatio, [width, height]) {
      const canvas = element("canvas", { width, height });
      const [[a, b, e, f], k] = [similarity(background), pixelRatio / resolution];
      const context = canvas.getContext("2d");
      context.setTransform(k * a, -k * b, k * b, k * a, k * (e - left), k * (top - f));
      context.imageSmoothingQuality = "high";
      if (image.naturalWidth) context.drawImage(image, 0, 0);
      return canvas;
    },
  });
  Object.assign(image, { onload: () => source.changed(), src });
  return new ol.layer.Image({ source, zIndex: 2, opacity: 0.85, className: "drawing-layer" });
}

export class Backgrounds {
  #layers = new ol.layer.Group();
  #tiles = new ol.layer.Tile({ zIndex: 1, visible: false, className: "tile-layer" });
  #hidden = new Set();

  /** `editor` has `attempt(task)`, which reports a failure, and `ask(request, hint)`, which draws one shape. */
  constructor(plan, model, editor, { tilesUrl, editable }) {
    Object.assign(this, { plan, model, editor, url: `${model.url}backgrounds/`, tilesUrl, editable });
    plan.map.addLayer(this.#layers);
    plan.map.addLayer(this.#tiles);
    byId("tiles")?.addEventListener("change", ({ target }) => this.#showTiles(target.value));
    byId("background-upload")?.addEventListener("submit", (event) => {
      event.preventDefault();
      editor.attempt(() => this.#upload(event.target));
    });
  }

  async #showTiles(layer) {
    this.#tiles.setVisible(layer !== "");
    if (!layer) return;
    await loadVendor("proj4/proj4.js");
    for (const code of ["EPSG:3857", "EPSG:4326"]) {
      const { forward, inverse } = window.proj4(this.model.plan.proj4, code);
      ol.proj.addCoordinateTransforms(this.plan.map.getView().getProjection(), code, forward, inverse);
    }
    this.#tiles.setSource(new ol.source.XYZ({
      url: this.tilesUrl.replace("{layer}", layer).replace("{ext}", TILE_FORMATS[layer]),
      maxZoom: 18,
      attributions: t("出典: 国土地理院（地理院タイル）", "Source: Geospatial Information Authority of Japan"),
    }));
  }

  async load() {
    const { results: backgrounds } = await call(this.url);
    this.#layers.getLayers().clear();
    byId("background-list").replaceChildren(...backgrounds.map((background) => this.#entry(background)));
  }

  #entry(background) {
    const layer = imageLayer(background, `${this.url}${background.id}/image/`);
    layer.setVisible(!this.#hidden.has(background.id));
    this.#layers.getLayers().push(layer);
    const shown = element("input", { type: "checkbox", checked: layer.getVisible() });
    shown.onchange = () => {
      layer.setVisible(shown.checked);
      this.#hidden[shown.checked ? "delete" : "add"](background.id);
    };
    const remove = async () => {
      if (!confirm(t("「{name}」を削除しますか。", 'Delete "{name}"?', background))) return;
      await call(`${this.url}${background.id}/`, { method: "DELETE" });
      await this.load();
    };
    return element("li", {},
      element("label", {}, shown, background.name), " ",
      !background.scaled && element("span", { className: "badge warning" }, t("縮尺は未設定", "Not to scale yet")),
      element("div", { className: "actions" },
        this.editable && button(t("2 点で合わせる", "Scale by two points"), () => this.#place(background)),
        button(t("表示範囲へ", "Zoom to"), () => this.plan.map.getView().fit(extentOf(background))),
        this.editable && button(t("削除", "Delete"), () => this.editor.attempt(remove), "small danger")));
  }

  async #upload(form) {
    const body = new FormData(form);
    body.set("bounds", this.plan.extent().join());
    const background = await call(this.url, { method: "POST", body });
    form.reset();
    await this.load();
    this.#place(background);
  }

  #place(background) {
    const hint = t("図面の上で、座標か間の距離が分かっている 2 点をクリックしてください。", "On the drawing, click two points whose coordinates or distance you know.");
    this.editor.ask({ shape: "line", most: 2, drawn: (clicked) => this.#askWhere(background, clicked) }, hint);
  }

  /** A typed distance moves the second point along the line from the first. */
  #askWhere(background, clicked) {
    const [dialog, form] = [byId("placing"), byId("placing").querySelector("form")];
    const inputs = ["x1", "y1", "x2", "y2"].map((name) => form.elements[name]);
    const read = () => inputs.map((input) => input.valueAsNumber);
    const write = (values) => inputs.forEach((input, index) => { input.value = Number(values[index].toFixed(3)); });
    const measure = () => {
      const [x1, y1, x2, y2] = read();
      form.elements.distance.value = Number(Math.hypot(x2 - x1, y2 - y1).toFixed(3)) || "";
    };
    write(clicked.flat());
    measure();
    form.onchange = ({ target }) => {
      if (target.name !== "distance") return measure();
      const [x1, y1, x2, y2] = read();
      const ratio = target.valueAsNumber / Math.hypot(x2 - x1, y2 - y1);
      if (ratio > 0 && Number.isFinite(ratio)) write([x1, y1, x1 + (x2 - x1) * ratio, y1 + (y2 - y1) * ratio]);
    };
    form.onsubmit = ({ submitter }) => submitter.value === "place" && this.editor.attempt(async () => {
      const [x1, y1, x2, y2] = read();
      const body = { pixels: clicked.map((point) => pixelAt(background, point)), points: [[x1, y1], [x2, y2]], revision: background.revision };
      try {
        this.plan.map.getView().fit(extentOf(await call(`${this.url}${background.id}/`, { method: "PUT", body })));
      } finally {
        await this.load();
      }
    });
    dialog.showModal();
  }
}
