// What every map starts from: its element, the sea and the land.

import { resource } from "../core/api.js";
import { assign, h, owned, watchSize } from "../core/dom.js";
import { change, store } from "../core/store.js";
import { t } from "../core/words.js";
import { drawLand, drawSea } from "./backdrop.js";
import { middleMeridian, placedLine } from "./geometry.js";

const landShapes = resource();

/**
 * `start({map, middle, coast})` adds the owner's parts, among them `fit()` for a new size. Leaflet needs an element
 * that is laid out, so `parts()` gives null while the map is not on screen.
 */
export function baseMap(options, start) {
  const element = owned(h("div.map"));
  let made = null;
  const isOnScreen = watchSize(element, () => {
    made?.fit();
    change();
  });
  const parts = () => {
    assign(element, { ariaLabel: t("map") });
    if (!store.region || !isOnScreen()) return null;
    made ??= start(create(element, options));
    const land = landShapes("land", "/api/land");
    if (land && !made.hasLand) drawLand(made.map, land, made.middle);
    made.hasLand = Boolean(land);
    return made;
  };
  return { element, parts };
}

function create(element, options) {
  const rings = store.region.zones.flatMap((zone) => zone.rings);
  const middle = middleMeridian(rings.flat());
  const coast = rings.flatMap((ring) => placedLine(ring, middle));
  const map = L.map(element, {
    attributionControl: false,
    zoomSnap: 0.1,
    minZoom: 1,
    maxBounds: [
      [-80, middle - 200],
      [85, middle + 200],
    ],
    zoomAnimation: false,
    trackResize: false,
    ...options,
  });
  ["depths", "outlines", "land"].forEach((name, index) => (map.createPane(name).style.zIndex = 300 + index));
  map.fitBounds(coast, { animate: false });
  L.control.scale({ imperial: false, position: "bottomright" }).addTo(map);
  drawSea(map, store.region, middle);
  return { map, middle, coast };
}
