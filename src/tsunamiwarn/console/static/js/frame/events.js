// The row of events in hand, when there is more than one.

import { describeWithTime } from "../core/describe.js";
import { h } from "../core/dom.js";
import { eventChip } from "../core/levels.js";
import { change, shownEvent, shownEvents } from "../core/store.js";
import { button } from "../core/widgets.js";
import { t } from "../core/words.js";

export function eventRow() {
  if (shownEvents().length < 2) return null;
  const buttons = shownEvents().map((event) =>
    button(
      [eventChip(event.level), describeWithTime(event)],
      () => change({ chosen: event === shownEvents()[0] ? null : event.id }),
      { "data-key": event.id, "aria-pressed": String(event === shownEvent()) },
    ),
  );
  return h("div", { id: "events", role: "group", "aria-label": t("events-in-hand") }, buttons);
}
