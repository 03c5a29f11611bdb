// The map.

import { eventPath, iso, resource } from "../core/api.js";
import { h, slot } from "../core/dom.js";
import { sign } from "../core/levels.js";
import { change, store } from "../core/store.js";
import { button } from "../core/widgets.js";
import { t } from "../core/words.js";
import { baseMap } from "./base.js";
import { gaugeLayers } from "./gauges.js";
import { placed } from "./geometry.js";
import {
  contourLabels,
  contourLayers,
  epicentreLayers,
  restyleStations,
  star,
  stationLayers,
  townLayers,
  zoneLayers,
} from "./layers.js";
import { layerGroup } from "./markers.js";

const TOWNS_FROM_ZOOM = 5.5;
const SEA_ROOM_DEG = 7;

/** Returns the function that draws one map: the events, the chosen one, each zone's level, and the time if past. */
export function createMap() {
  const base = baseMap({ maxZoom: 9 }, start);
  const fronts = resource(2000);

  return (events, chosen, levels, at) => {
    const parts = base.parts();
    if (parts) {
      const located = events.filter((event) => event.solution);
      drawChanges(parts, located, chosen?.solution && chosen, levels, contoursOf(chosen, fronts, at));
    }
    const refit = () => {
      parts.isMoved = false;
      parts.fit();
    };
    return [slot(base.element), parts?.isMoved && button(t("map.refit"), refit, { class: "refit" }), legend(chosen)];
  };
}

function start({ map, middle, coast }) {
  const parts = { map, middle, isMoved: false, focus: [] };
  let isFitting = false;
  parts.fit = () => {
    isFitting = true;
    map.invalidateSize({ animate: false });
    if (!parts.isMoved) map.fitBounds([...coast, ...parts.focus], { padding: [12, 12], animate: false });
    isFitting = false;
    change();
  };
  map.on("moveend", () => {
    parts.isMoved ||= !isFitting;
    map.getContainer().classList.toggle("close", map.getZoom() >= TOWNS_FROM_ZOOM);
    change();
  });
  parts.fit();
  for (const name of ["zones", "towns", "stations", "gauges", "epicentres", "contours", "labels"])
    parts[name] = layerGroup(map);
  return parts;
}

/** Only a source that may raise a wave has any. They are asked for again when it has moved or grown. */
function contoursOf(event, fronts, at) {
  if (!event?.solution || (event.level === "none" && event.tsunami_potential === "none")) return null;
  const { hypocentre, magnitude } = event.solution;
  const key = [hypocentre.latitude, hypocentre.longitude, magnitude?.value ?? 0].map((value) => Math.round(5 * value));
  return fronts(event.id, eventPath(event.id, `/contours${at ? `?at=${iso(event.solution.at + 0.001)}` : ""}`), key)
    ?.contours;
}

function drawChanges(parts, events, chosen, levels, contours) {
  const { map, middle } = parts;
  const [stations, used] = [store.health?.stations ?? [], new Set(chosen?.used_stations)];
  const source = chosen?.solution.hypocentre;
  parts.zones(JSON.stringify(levels), () => zoneLayers(store.region, levels, middle));
  parts.towns(store.language, () => townLayers(store.region, middle));
  parts.stations(stations.map((each) => each.station).join(), () => stationLayers(stations, middle));
  restyleStations(map, stations, used);
  const gauges = chosen?.sea?.gauges ?? [];
  parts.gauges(JSON.stringify(gauges), () => gaugeLayers(gauges, middle));
  parts.epicentres(
    JSON.stringify([chosen?.id, events.map((event) => [event.solution.hypocentre, event.solution.magnitude])]),
    () => epicentreLayers(events, chosen, middle),
  );
  const isNew = contours !== parts.shownContours;
  parts.shownContours = contours;
  parts.contours(contours, () => contourLayers(contours ?? [], middle));
  parts.labels(isNew ? Symbol() : map.getBounds().toBBoxString() + store.language, () =>
    contours ? contourLabels(map, contours, source, middle) : [],
  );

  // The view takes in the epicentre with some sea round it, and moves again only if that goes far.
  const place = source && placed(source, middle);
  if (place ? !parts.focus.length || !L.latLngBounds(parts.focus).pad(-0.25).contains(place) : parts.focus.length) {
    parts.focus = place ? [-SEA_ROOM_DEG, SEA_ROOM_DEG].map((room) => [place[0] + room, place[1] + room]) : [];
    parts.fit();
  }
}

function legend(chosen) {
  const item = (symbol, text) => h("li", null, symbol, text);
  const station = (look) => item(h("span.station", { "data-look": look }), t(`map.${look}`));
  return h(
    "ul.legend",
    null,
    chosen && ["strong", "weak", "possible"].map((level) => item(sign(level), t(`level.${level}`))),
    chosen && [item(star(), t("map.epicentre")), item(h("i.front"), t("map.front")), station("used")],
    chosen?.sea?.gauges.length > 0 && item(h("span.gauge"), t("map.gauge")),
    ["working", "ailing", "silent"].map(station),
  );
}
