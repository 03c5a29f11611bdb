// The map of the catalogue: size shows the magnitude, colour the depth, and an outline a reviewed solution.

import { h, slot } from "../core/dom.js";
import { dated, kilometres, magnitude } from "../core/format.js";
import { store } from "../core/store.js";
import { t } from "../core/words.js";
import { baseMap } from "./base.js";
import { placed } from "./geometry.js";
import { layerGroup, withTip } from "./markers.js";

// Cool tones, since red, orange and yellow mean a level of alert.
const DEPTHS = [
  [0, "#3fd0a0"],
  [15, "#22aed1"],
  [70, "#3c7de6"],
  [300, "#5566a8"],
];
const OTHER_SIGNAL = "#7d8b9c";

/** Returns the function that draws it. The view is fitted anew when the `selection` changes. */
export function seismicityMap() {
  // A catalogue may hold earthquakes anywhere on Earth, so the view has no bounds.
  const base = baseMap({ maxZoom: 11, maxBounds: null }, ({ map, middle }) => ({
    map,
    middle,
    dots: layerGroup(map),
    renderer: L.canvas(),
    fit: () => map.invalidateSize({ animate: false }),
  }));

  return (page, selection) => {
    const parts = base.parts();
    if (parts && page) drawDots(parts, page, selection);
    return [slot(base.element), legend(page)];
  };
}

function drawDots(parts, page, selection) {
  const { map, middle, renderer } = parts;
  if (page !== parts.page) {
    if (page.dots.length && selection !== parts.fitted) {
      // One distant earthquake must not shrink the region to a spot.
      const regional = page.dots.filter((dot) => dot.kind === "regional earthquake");
      const places = (regional.length ? regional : page.dots).map((dot) => placed(dot, middle));
      map.fitBounds(places, { padding: [30, 30], maxZoom: places.length > 5 ? 9 : 5, animate: false });
      parts.fitted = selection;
    }
    Object.assign(parts, { page, key: JSON.stringify(page.dots) });
  }
  parts.dots(parts.key + store.theme, () => {
    const ink = getComputedStyle(map.getContainer()).getPropertyValue("--ink");
    return [...page.dots].reverse().map((dot) =>
      withTip(
        L.circleMarker(placed(dot, middle), { renderer, color: ink, ...look(dot) }),
        () => `${dated(dot.origin_time)} · ${magnitude(dot.magnitude)} · ${kilometres(dot.depth_km)}`,
      ),
    );
  });
}

function look({ magnitude, depth_km, kind, reviewed }) {
  // The energy class is put on the scale of magnitudes, roughly, for the size of its dot alone.
  const size = magnitude?.scale === "K" ? (magnitude.value - 4) / 1.8 : (magnitude?.value ?? 0);
  const isEarthquake = !kind || kind.endsWith("earthquake");
  return {
    radius: 1.8 + 0.25 * Math.max(size, 0) ** 2,
    fillColor: isEarthquake ? (DEPTHS.findLast(([top]) => depth_km >= top) ?? DEPTHS[0])[1] : OTHER_SIGNAL,
    fillOpacity: 0.7,
    stroke: reviewed,
    weight: 1.5,
  };
}

function legend(page) {
  const item = (style, text) => h("li", null, h("span.dot", { style }), text);
  return h(
    "ul.legend",
    null,
    DEPTHS.map(([top, background]) => item({ background }, `≥ ${kilometres(top)}`)),
    item({ background: OTHER_SIGNAL }, t("catalog.other-signal")),
    item({ border: "2px solid var(--ink)" }, t("catalog.reviewed")),
    page?.total > page?.dots.length && h("li", null, t("catalog.largest", { count: page.dots.length })),
  );
}
