/** What an import read, over what the site has and, once the user asks for them, map tiles. */
import { t } from "../js/i18n.js";
import { loadVendor } from "../js/page.js";

function vectorLayer(collection, colour) {
  const style = {
    "stroke-color": colour, "stroke-width": 1.5, "fill-color": `${colour}33`,
    "circle-radius": 4, "circle-fill-color": colour, "circle-stroke-color": "#fff", "circle-stroke-width": 1,
  };
  return new ol.layer.VectorImage({ source: new ol.source.Vector({ features: new ol.format.GeoJSON().readFeatures(collection) }), style });
}

function describeExtent({ bounds: [west, south, east, north], centre, new: { thinned } }) {
  const metres = (value) => Math.round(value).toLocaleString();
  const size = t("東西 {w} m、南北 {h} m（x {x1}～{x2}、y {y1}～{y2}）。", "{w} m by {h} m (x {x1} to {x2}, y {y1} to {y2}). ", {
    w: metres(east - west), h: metres(north - south), x1: metres(west), x2: metres(east), y1: metres(south), y2: metres(north),
  });
  const where = centre ? t("中心は北緯 {lat}°、東経 {lon}°。", "Its centre is at {lat}° N, {lon}° E. ", { lon: centre[0], lat: centre[1] }) : "";
  return size + where + (thinned ? t("図形は間引いて表示しています。", "Only some of the shapes are drawn.") : "");
}

export async function drawMap(card) {
  const [data] = await Promise.all([fetch(card.dataset.url).then((response) => response.json()), loadVendor("ol/ol.js")]);
  const projection = data.on_earth ? "EPSG:3857" : new ol.proj.Projection({ code: "local", units: "m", getPointResolution: (resolution) => resolution });
  const tiles = new ol.layer.Tile({ visible: false });
  const images = data.images.map(({ url, extent }) => new ol.layer.Image({
    opacity: 0.8, source: new ol.source.ImageStatic({ url, imageExtent: extent, projection }),
  }));
  const [present, added] = [vectorLayer(data.present, "#8795a1"), vectorLayer(data.new, "#c2410c")];
  const view = new ol.View({ projection });
  const map = new ol.Map({ target: card.querySelector(".map"), layers: [tiles, ...images, present, added], view });
  map.addControl(new ol.control.ScaleLine());
  const fit = (...layers) => {
    const extent = layers.reduce((all, layer) => ol.extent.extend(all, layer.getSource().getExtent() ?? all), ol.extent.createEmpty());
    view.fit(extent, { padding: [24, 24, 24, 24], minResolution: 0.05 });
  };
  fit(added);
  card.querySelector("[data-show-all]").addEventListener("click", () => fit(added, present));
  card.querySelector("[data-extent]").textContent = describeExtent(data);
  map.on("pointermove", ({ pixel, dragging }) => {
    if (!dragging) card.querySelector("[data-pointed]").textContent = map.getFeaturesAtPixel(pixel, { hitTolerance: 3 })[0]?.get("name") ?? "";
  });

  const toggle = card.querySelector("[data-show-tiles]");
  toggle.parentElement.hidden = !data.on_earth;
  toggle.addEventListener("change", () => {
    const url = card.dataset.tiles.replace("{layer}", "pale").replace("{ext}", "png");
    const attributions = t("出典: 国土地理院（地理院タイル）", "Source: Geospatial Information Authority of Japan");
    tiles.setSource(new ol.source.XYZ({ url, maxZoom: 18, attributions, attributionsCollapsible: false }));
    tiles.setVisible(toggle.checked);
  });
}
