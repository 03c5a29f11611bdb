// The main screen.

import { resource } from "../core/api.js";
import { placeName } from "../core/describe.js";
import { h } from "../core/dom.js";
import { date, clock, magnitude } from "../core/format.js";
import { levelChip } from "../core/levels.js";
import { isReplay, shownCoast, shownEvent, shownEvents, store } from "../core/store.js";
import { button, empty, panel } from "../core/widgets.js";
import { t } from "../core/words.js";
import { lookBack } from "../frame/slider.js";
import { createMap } from "../map/map.js";
import { problemList, stateCounts } from "../panels/problems.js";
import { reasons } from "../panels/reasons.js";
import { enterButton, sourcePanel } from "../panels/source.js";
import { zonesPanel } from "../panels/zones.js";

const MOST_RECENT = 6;
const map = createMap();
const history = resource(2000);

export function situationScreen() {
  const event = shownEvent();
  const levels = Object.fromEntries(shownCoast().map((zone) => [zone.zone, zone.level]));
  return [
    h(
      "div.column",
      null,
      event ? [sourcePanel(event), panel("reasons", t("why"), null, reasons(event))] : quietPanels(),
    ),
    h("section.panel.map-frame", { id: "map" }, map(shownEvents(), event, levels, store.travel?.at)),
    zonesPanel(event),
  ];
}

function quietPanels() {
  const recent = history("recent", "/api/events", store.live.events.length)
    ?.events.filter((event) => event.origin_time !== null && event.stage !== "withdrawn")
    .slice(0, MOST_RECENT);
  const line = (event) =>
    h(
      "li",
      null,
      button(
        [
          h("b", null, `M ${magnitude(event.magnitude)}`),
          h(
            "span",
            null,
            placeName(event.place, event),
            h("small", null, `${date(event.origin_time)} ${clock(event.origin_time)}`),
          ),
          levelChip(event.highest_level),
        ],
        () => lookBack(event.id),
        { class: "bare" },
      ),
    );
  return [
    panel("source", t("earthquake"), enterButton(), empty("no-event")),
    !store.travel && panel("system", t("system"), null, stateCounts(), problemList()),
    panel(
      "recent",
      t(isReplay() ? "events" : "recent"),
      null,
      recent?.length ? h("ul.recent", null, recent.map(line)) : empty(recent ? "history.empty" : "loading"),
    ),
  ];
}
