// The printable report of one event.

import { eventPath, iso, resource } from "../core/api.js";
import { h, lazy } from "../core/dom.js";
import { dated, magnitude, moment, NONE, number, percent } from "../core/format.js";
import { byThreat, highest, levelChip, rank } from "../core/levels.js";
import { serviceNow, store } from "../core/store.js";
import { button, empty, facts, table } from "../core/widgets.js";
import { t, zoneName } from "../core/words.js";
import { createMap } from "../map/map.js";
import { deliveriesTable } from "../panels/deliveries.js";
import { logTable } from "../panels/log.js";
import { magnitudePlot } from "../panels/magnitudes.js";
import { readingsTable } from "../panels/readings.js";
import { reasons } from "../panels/reasons.js";
import { normStanding, originOf, slowWarning, sourceFacts } from "../panels/source.js";
import { height } from "../panels/zones.js";

const [course, state, evidence, bulletins] = [resource(), resource(), resource(), resource()];
const [map, plot, details] = [createMap(), magnitudePlot(), lazy("div")];

/** A snapshot: it is taken when the screen is opened, and stays still while it is read or printed. */
export function reportScreen() {
  const { id, openedAt } = store.report;
  const subject = `${id} ${openedAt}`;
  const at = (store.report.at ??= store.session.replay?.end ?? serviceNow());
  const story = course(subject, eventPath(id));
  if (story === null) return empty("report.unknown");
  const until = story && Math.max(at, story.event.ended_at ?? 0);
  const event =
    story &&
    state(subject, `/api/state?at=${iso(until)}&event=${encodeURIComponent(id)}`)?.events.find(
      (each) => each.id === id,
    );
  const [found, sent] = [
    evidence(subject, eventPath(id, "/evidence")),
    bulletins(subject, eventPath(id, "/bulletins")),
  ];
  if (!event || !found || !sent) return empty("loading");

  const zones = alertedZones(event, story.changes);
  const size = event.solution?.magnitude;
  const norm = normStanding(event, story.event.ended_at ?? at);
  const part = (title, ...body) => h("section", null, h("h3", null, title), body);
  return h(
    "article",
    { id: "report" },
    event.exercise && h("p.exercise-mark", null, t("exercise.full")),
    h(
      "header",
      null,
      h("h2", null, t("report.title", { id })),
      button(t("print"), () => print(), { class: "primary" }),
    ),
    h("p.note", null, t("report.as-of", { time: dated(at) })),
    slowWarning(event),
    h(
      "div.halves",
      null,
      facts([
        [t("highest-level"), levelChip(highest(zones.map((zone) => zone.level)))],
        [t("magnitude"), size ? `${size.scale} ${magnitude(size)} ±${number(size.error, 1)}` : NONE],
        [t("date"), dated(originOf(event))],
        ...sourceFacts(event).filter((fact) => fact?.[0] !== t("origin")),
        [norm.norm, norm.text],
      ]),
      h(
        "div.map-frame",
        null,
        map([event], event, Object.fromEntries(zones.map((zone) => [zone.zone, zone.level])), until),
      ),
    ),
    part(t("magnitude-in-time"), plot(found.magnitudes, originOf(event))),
    details([event, found, sent, store.language, store.timeZone, store.region], () => [
      zones.length > 0 && part(t("coastal-zones"), zonesTable(zones)),
      part(t("why"), reasons(event)),
      sent.messages.length > 0 && part(t("bulletins"), deliveriesTable(sent.messages)),
      part(t("log"), logTable(story)),
      found.stations.length > 0 && part(t("readings"), h("div.readings", null, readingsTable(found.stations))),
    ]),
  );
}

/** Every zone that was ever under alert, at its highest level, with the last figures for it. */
function alertedZones(event, changes) {
  const ids = new Set(changes.flatMap((each) => Object.keys(each.levels)));
  return [...ids]
    .map((id) => ({
      probability: null,
      height_m: null,
      arrival_time: null,
      ...event.zones.find((zone) => zone.zone === id),
      zone: id,
      level: highest(changes.map((each) => each.levels[id])),
      rises: changes.filter((each, index) => rank(each.levels[id]) > rank(changes[index - 1]?.levels[id])),
      to: changes[changes.findLastIndex((each) => id in each.levels) + 1]?.at,
    }))
    .sort(byThreat);
}

function zonesTable(zones) {
  const rows = zones.map((zone) =>
    h(
      "tr",
      null,
      h("td.wrap", null, zoneName(zone.zone)),
      h("td", null, levelChip(zone.level)),
      h(
        "td",
        null,
        zone.rises.map(({ at, levels }) => h("div", null, `${t(`level.${levels[zone.zone]}`)}: ${moment(at)}`)),
      ),
      h("td", null, zone.to ? moment(zone.to) : t("report.stands")),
      h("td.number", null, percent(zone.probability)),
      h("td.number", null, height(zone)),
      h("td", null, zone.arrival_time === null ? NONE : moment(zone.arrival_time)),
    ),
  );
  return table(
    [
      t("zone"),
      t("highest-level"),
      t("report.from"),
      t("report.to"),
      `#${t("probability")}`,
      `#${t("height")}`,
      t("report.arrival"),
    ],
    rows,
  );
}
