// Past events.

import { resource } from "../core/api.js";
import { h } from "../core/dom.js";
import { dated, magnitude, NONE, number, place } from "../core/format.js";
import { levelChip } from "../core/levels.js";
import { change, store } from "../core/store.js";
import { button, choice, empty, exerciseTag, panel, table } from "../core/widgets.js";
import { t } from "../core/words.js";
import { lookBack } from "../frame/slider.js";

const PAGE = 50;
const history = resource(1000);
const view = { skip: 0, only_reported: false };

function set(fields) {
  Object.assign(view, fields);
  change();
}

export function historyScreen() {
  const version = store.live.events.map((event) => [event.id, event.stage, event.bulletins]);
  const page = history("history", `/api/events?${new URLSearchParams(view)}`, version);
  const tools = [
    choice(
      t("events"),
      [
        [false, t("history.all")],
        [true, t("history.reported")],
      ],
      view.only_reported,
      (only_reported) => set({ only_reported, skip: 0 }),
    ),
    page?.total > PAGE && [
      button(t("history.newer"), () => set({ skip: view.skip - PAGE }), { disabled: !view.skip }),
      button(t("history.older"), () => set({ skip: view.skip + PAGE }), { disabled: view.skip + PAGE >= page.total }),
    ],
  ];
  const headings = [
    t("origin"),
    `#${t("magnitude")}`,
    t("epicentre"),
    `#${t("depth")}, ${t("km")}`,
    t("highest-level"),
    `#${t("bulletins")}`,
    t("state"),
    "",
  ];
  return panel(
    "history",
    t("events"),
    tools,
    page?.total ? table(headings, page.events.map(row)) : empty(page ? "history.empty" : "loading"),
  );
}

function row(event) {
  const open = (screen) => () => lookBack(event.id).then(() => (location.hash = screen));
  return h(
    "tr",
    { "data-key": event.id },
    h("th", { scope: "row" }, dated(event.origin_time ?? event.opened_at), exerciseTag(event.exercise)),
    h("td.number", null, h("b", null, magnitude(event.magnitude))),
    h("td", null, event.latitude === null ? NONE : [event.place?.[store.language], place(event)].filter(Boolean).join(" · ")),
    h("td.number", null, number(event.depth_km)),
    h("td", null, levelChip(event.highest_level)),
    h("td.number", null, event.bulletins),
    h("td", null, t(`stage.${event.stage}`)),
    h(
      "td.actions",
      null,
      button(t("history.open"), open("situation")),
      h("a.button", { href: `#report/${encodeURIComponent(event.id)}` }, t("report")),
    ),
  );
}
