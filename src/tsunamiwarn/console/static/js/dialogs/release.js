// Previewing, releasing and holding a bulletin that waits.

import { eventPath, post, resource } from "../core/api.js";
import { h } from "../core/dom.js";
import { gradeChip, timeLeft } from "../core/waiting.js";
import { empty } from "../core/widgets.js";
import { t } from "../core/words.js";
import { textViewer } from "../panels/bulletin.js";
import { current, openOrder } from "./acting.js";
import { field } from "./dialog.js";

const countdownLine = (waiting) =>
  h("p.line", null, gradeChip(waiting.grade), t("waiting.goes"), h("b", { role: "timer" }, timeLeft(waiting)));

/** The preview follows the newest bulletin, and only the one whose text is on the screen can be released. */
export function openRelease(event) {
  const [preview, draft, viewer] = [resource(), resource(), textViewer()];
  openOrder("release", () => {
    const waiting = current(event)?.waiting;
    if (!waiting) return { title: t("release.gone"), body: empty("release.gone.detail") };
    const { number } = waiting;
    if (waiting.behind) return { title: t("bulletin-number", { number }), body: empty("release.behind") };
    const path = eventPath(event.id, `/bulletins/${number}`);
    const [copies, whole] = [preview(number, eventPath(event.id, "/preview"))?.copies, draft(number, path)];
    const isReady = Boolean(whole && copies?.every((copy) => copy.number === number));
    return {
      title: t("bulletin-number", { number }),
      body: [
        countdownLine(waiting),
        number !== event.waiting.number &&
          h("p.warning", null, t("release.overtaken", { old: event.waiting.number, number })),
        isReady && !copies.length && h("p.warning", null, t("release.nobody")),
        isReady ? viewer({ ...whole, copies }) : h("pre.bulletin", null, t("loading")),
      ],
      confirm: t("release"),
      isReady,
      submit: () => post(`${path}/release`),
    };
  });
}

export function openHold(event) {
  const { number } = event.waiting;
  openOrder("hold", () => {
    const waiting = current(event)?.waiting;
    if (!waiting) return { title: t("release.gone"), body: empty("release.gone.detail") };
    return {
      title: t("hold.title", { number }),
      body: [
        countdownLine(waiting),
        h("p", null, t("hold.detail")),
        field(t("reason.optional"), { name: "reason", maxlength: 500, autofocus: true }),
      ],
      confirm: t("hold"),
      submit: ({ reason }) => post(eventPath(event.id, `/bulletins/${number}/hold`), { reason }),
    };
  });
}
