// The all-clear that the gauges support, on every screen until the officer gives it or the sea takes it back.

import { describe } from "../core/describe.js";
import { h } from "../core/dom.js";
import { change, isReplay, offersOrders, store } from "../core/store.js";
import { button } from "../core/widgets.js";
import { shortZoneName, t } from "../core/words.js";
import { openLevels } from "../dialogs/levels.js";

/** The gauges speak of this event's wave, so whatever else holds a zone is left alone unless the officer ticks it. */
const giveAllClear = (event) =>
  openLevels(event.sea.all_clear.zones, { level: "none", reason: t("sea.reason"), events: [event.id] });

export const allClearButton = (event) =>
  button(t("sea.give"), () => giveAllClear(event), { class: "primary" });

export function allClearStrips() {
  const events = isReplay() ? [] : (store.live?.events ?? []).filter((event) => event.sea?.all_clear);
  return events.map((event) => {
    const showEvidence = () => {
      change({ chosen: event.id });
      location.hash = "sea";
    };
    const zones = event.sea.all_clear.zones.map(shortZoneName).join(", ");
    return h(
      "div.strip.all-clear",
      { "data-key": `all-clear ${event.id}`, role: "status" },
      h("p", null, h("b", null, t("sea.proposed")), `${describe(event)} · ${zones}`),
      button(t("sea.evidence"), showEvidence, { class: offersOrders() && "primary" }),
    );
  });
}
