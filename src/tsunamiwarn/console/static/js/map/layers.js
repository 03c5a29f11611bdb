// What changes on the map: zones, stations, epicentres and the wave's fronts.

import { describe } from "../core/describe.js";
import { h } from "../core/dom.js";
import { number } from "../core/format.js";
import { rank, sign } from "../core/levels.js";
import { change, store } from "../core/store.js";
import { said, t } from "../core/words.js";
import { ellipseRing, placed, placedLine, withoutSeams } from "./geometry.js";
import { marker, withTip } from "./markers.js";

// An ellipse of this many standard deviations holds the epicentre nine times in ten.
const NINETY_PERCENT = 2.146;
const LEAST_LABEL_GAP_PX = 44;

export function zoneLayers(region, levels, middle) {
  const levelOf = (zone) => levels[zone.id] ?? "none";
  return region.zones
    .toSorted((a, b) => rank(levelOf(a)) - rank(levelOf(b)))
    .map((zone) => {
      const [level, rings] = [levelOf(zone), zone.rings.map((ring) => placedLine(ring, middle))];
      const [longitude, latitude] = zone.label_place;
      return [
        withTip(
          L.polygon(rings, { className: `zone ${level} zone-${zone.id}`, stroke: false }),
          () => `${said(zone.name)}: ${t(`level.${level}`)}`,
        ),
        L.polyline(rings.flatMap(withoutSeams), { className: `zone-edge ${level}`, interactive: false }),
        level !== "none" && marker(placed({ latitude, longitude }, middle), sign(level), { zIndexOffset: 1000 }),
      ];
    });
}

export const townLayers = (region, middle) =>
  region.zones.map((zone) =>
    zone.towns.map((town) => marker(placed(town, middle), h("span.town", null, said(town.name)))),
  );

function stationLook({ station, state }, used) {
  return state === "silent"
    ? "silent"
    : used.has(station)
      ? "used"
      : [null, "good", "starting"].includes(state)
        ? "working"
        : "ailing";
}

/** Hundreds of markers are slow to make, so a change of state only restyles them. */
export function restyleStations(map, stations, used) {
  const marks = map.getPane("markerPane").getElementsByClassName("station");
  const byName = new Map(stations.map((station) => [station.station, station]));
  for (const mark of marks) {
    const look = stationLook(byName.get(mark.dataset.station), used);
    if (mark.dataset.look !== look) mark.dataset.look = look;
  }
}

export function stationLayers(stations, middle) {
  return stations.map((station) => {
    const content = h("span.station", { "data-station": station.station });
    const tip = () => {
      const state = store.health?.stations.find((each) => each.station === station.station)?.state;
      return state ? `${station.station}: ${t(`station.${state}`)}` : station.station;
    };
    return withTip(marker(placed(station, middle), content, { interactive: true }), tip).on("click", () => {
      change({ station: station.station });
      location.hash = "evidence";
    });
  });
}

export const star = () =>
  h(
    "svg.star",
    { viewBox: "0 0 24 24", "aria-hidden": "true" },
    h("path", { d: "M12 1l3 7.8 8.3.4-6.5 5.2 2.2 8L12 17.9l-7 4.5 2.2-8L.7 9.2 9 8.8z" }),
  );

export function epicentreLayers(events, chosen, middle) {
  return events.map((event) => {
    const source = event.solution.hypocentre;
    const place = placed(source, middle);
    const content = h("span.epicentre", { class: event !== chosen && "other" }, star());
    return [
      event === chosen &&
        L.polygon(ellipseRing(place, source.ellipse, NINETY_PERCENT), { className: "ellipse", interactive: false }),
      withTip(marker(place, content, { interactive: true, zIndexOffset: 2000 }), () => describe(event)).on(
        "click",
        () => change({ chosen: event.id }),
      ),
    ];
  });
}

export function contourLayers(contours, middle) {
  return contours.map(({ hours, lines }) =>
    L.polyline(
      lines.map((line) => placedLine(line, middle)),
      { className: `contour ${hours % 1 ? "half" : ""}`, pane: "outlines", interactive: false },
    ),
  );
}

/** Each is labelled where it lies farthest from the epicentre within the view, which is in open water. */
export function contourLabels(map, contours, source, middle) {
  const view = map.getBounds().pad(-0.05);
  const origin = L.latLng(placed(source, middle));
  let last = null;
  return contours.map(({ hours, lines }) => {
    const points = lines.flatMap((line) => placedLine(line, middle)).filter((point) => view.contains(point));
    if (!points.length) return null;
    const best = points.reduce((a, b) => (origin.distanceTo(b) > origin.distanceTo(a) ? b : a));
    const pixel = map.latLngToLayerPoint(best);
    if (last && pixel.distanceTo(last) < LEAST_LABEL_GAP_PX) return null;
    last = pixel;
    return marker(best, h("span.hours", null, `${number(hours, hours % 1 ? 1 : 0)} ${t("h")}`));
  });
}
