// Raising, lowering and cancelling zones: the order and its reason, and then the confirmation.

import { post } from "../core/api.js";
import { describeCause, describeWithTime } from "../core/describe.js";
import { h } from "../core/dom.js";
import { byThreat, highest, levelChip, LEVELS, rank } from "../core/levels.js";
import { change, store } from "../core/store.js";
import { button, table } from "../core/widgets.js";
import { t, zoneName } from "../core/words.js";
import { openOrder } from "./acting.js";
import { field } from "./dialog.js";

const standing = (zone) => store.live.coast.find((each) => each.zone === zone) ?? { zone, level: "none", causes: [] };
const toggled = (set, item) => new Set(set.has(item) ? [...set].filter((each) => each !== item) : [...set, item]);
export const alertedZones = () => store.live.coast.map((zone) => zone.zone);

/** The order overrules `events`: by default all that hold a zone now, and none that comes while the form is open. */
export function openLevels(zones, { level = null, reason = "", events } = {}) {
  const holding = store.live.coast.flatMap((zone) => zone.causes.map((cause) => cause.event));
  const order = { zones: new Set(zones), events: new Set(events ?? holding), level, reason, seen: null };
  // Sorted once, so that no row moves under the officer's hand.
  const listed = [...new Set([...store.region.zones.map(({ id }) => id), ...alertedZones()])]
    .map(standing)
    .sort(byThreat)
    .map((zone) => zone.zone);
  const set = (fields) => {
    Object.assign(order, fields);
    change();
  };
  openOrder("levels", () => (order.seen ? confirmation : form)(order, set, listed));
}

function form(order, set, listed) {
  const option = (input, ...label) => h("label.option", null, h("input", input), label);
  const levels = LEVELS.toReversed().map((level) =>
    option(
      { type: "radio", name: "level", value: level, checked: level === order.level, onchange: () => set({ level }) },
      level === "none" ? t("levels.cancel") : levelChip(level),
    ),
  );
  const box = (key, value) => ({
    type: "checkbox",
    value,
    checked: order[key].has(value),
    onchange: () => set({ [key]: toggled(order[key], value) }),
  });
  const zones = listed.map((zone) =>
    option(box("zones", zone), h("span.name", null, zoneName(zone)), levelChip(standing(zone).level)),
  );
  const holding = store.live.events.filter((event) => event.level !== "none");
  const hasChoice = holding.length > 1 || holding.some((event) => !order.events.has(event.id));
  return {
    title: t("levels.title"),
    body: [
      h("fieldset.line", null, h("legend", null, t("levels.new")), levels),
      h(
        "fieldset",
        null,
        h(
          "legend",
          null,
          t("zones"),
          button(t("levels.all"), () => set({ zones: new Set(alertedZones()) })),
          button(t("levels.nothing"), () => set({ zones: new Set() })),
        ),
        h("div.zone-list", null, zones),
      ),
      hasChoice &&
        h(
          "fieldset",
          { id: "overruled" },
          h("legend", null, t("levels.overrules")),
          holding
            .toSorted((a, b) => a.opened_at - b.opened_at)
            .map((event) =>
              option(box("events", event.id), h("span.name", null, describeWithTime(event)), levelChip(event.level)),
            ),
        ),
      field(t("reason"), {
        name: "reason",
        value: order.reason,
        required: true,
        maxlength: 500,
        pattern: ".*\\S.*",
        autofocus: Boolean(order.level),
      }),
    ],
    confirm: t("levels.review"),
    isReady: Boolean(order.level && order.zones.size),
    submit({ reason }) {
      const chosen = listed.filter((zone) => order.zones.has(zone));
      set({ reason, seen: Object.fromEntries(chosen.map((zone) => [zone, standing(zone).level])) });
      return false;
    },
  };
}

function confirmation({ level, reason, seen, events }, set) {
  const zones = Object.keys(seen);
  const stillHolding = (zone) =>
    standing(zone).causes.filter((cause) => !events.has(cause.event) && rank(cause.level) > rank(level));
  const isHeld = zones.some((zone) => stillHolding(zone).length);
  const left = alertedZones().filter((zone) => !(zone in seen));
  const rows = zones.map((zone) =>
    h(
      "tr",
      { "data-zone": zone },
      h("td.wrap", null, zoneName(zone)),
      h("td", null, levelChip(seen[zone])),
      h("td", null, levelChip(highest([level, ...stillHolding(zone).map((cause) => cause.level)]))),
      isHeld &&
        h(
          "td.wrap",
          null,
          stillHolding(zone).map((cause) => h("div", null, describeCause(cause, store.live.events))),
        ),
    ),
  );
  return {
    title: t(level === "none" ? "levels.confirm-cancel" : "levels.confirm", { count: zones.length }),
    body: [
      h("p.warning", null, t("levels.at-once")),
      isHeld && h("p.warning", null, t("levels.still-held")),
      level === "none" &&
        left.length > 0 &&
        h("p.warning", null, t("levels.left", { zones: left.map(zoneName).join(", ") })),
      h("p", null, h("b", null, `${t("reason.short")}: `), reason),
      table([t("zone"), t("levels.from"), t("levels.to"), isHeld && t("levels.held-by")], rows),
    ],
    confirm: t(level === "none" ? "levels.send-cancel" : "levels.send"),
    isDangerous: zones.some((zone) => rank(seen[zone]) > rank(level)),
    back: () => set({ seen: null }),
    submit: () =>
      post("/api/coast/levels", {
        levels: Object.fromEntries(zones.map((zone) => [zone, level])),
        events: [...events],
        reason,
        seen,
      }),
  };
}
