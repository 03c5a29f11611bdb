// A bulletin's text and CAP, for each recipient's copy and as a whole.

import { h } from "../core/dom.js";
import { change } from "../core/store.js";
import { choice } from "../core/widgets.js";
import { said, t } from "../core/words.js";

/** Returns the function that draws one viewer, which remembers whose copy was chosen. */
export function textViewer() {
  const view = { recipient: null, format: "text" };
  const set = (fields) => {
    Object.assign(view, fields);
    change();
  };
  return ({ text, brief, cap, copies }) => {
    const copy = copies.find((each) => each.recipient === view.recipient);
    const options = [[null, t("all-zones")], ...copies.map((each) => [each.recipient, each.recipient])];
    return [
      h(
        "p.line",
        null,
        copies.length > 0 &&
          choice(t("recipient"), options, copy?.recipient ?? null, (recipient) => set({ recipient })),
        choice(
          t("format"),
          [
            ["text", t("text")],
            ["brief", t("brief")],
            ["cap", "CAP"],
          ],
          view.format,
          (format) => set({ format }),
        ),
      ),
      h("pre.bulletin", { tabindex: 0 }, (copy ?? { text: said(text), brief: said(brief), cap })[view.format]),
    ];
  };
}
