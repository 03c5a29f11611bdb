// Leaflet takes a string for HTML, so markers and tips are only ever given elements.

import { h } from "../core/dom.js";

/** Leaflet's 3D transform gives each marker a graphics layer, and hundreds of those slow every frame. */
const FlatMarker = L.Marker.extend({
  _setPos(position) {
    L.Marker.prototype._setPos.call(this, position);
    this.getElement().style.transform = `translate(${position.x}px, ${position.y}px)`;
  },
});

export function marker(place, content, options = {}) {
  const icon = L.divIcon({ html: content, className: "marker", iconSize: [0, 0] });
  return new FlatMarker(place, { icon, keyboard: false, interactive: false, ...options });
}

/** `text()` is asked for when the tip opens. */
export const withTip = (layer, text) => layer.bindTooltip(() => h("span", null, text()), { sticky: true });

/** A group of layers that is rebuilt only when its key changes. */
export function layerGroup(map) {
  const group = L.layerGroup().addTo(map);
  let last;
  return (key, build) => {
    if (key === last) return;
    last = key;
    group.clearLayers();
    for (const layer of build().flat().filter(Boolean)) group.addLayer(layer);
  };
}
