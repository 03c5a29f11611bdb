// The list of an event's bulletins, with the state of each centre's copy.

import { h } from "../core/dom.js";
import { clock, moment } from "../core/format.js";
import { levelCounts, sign } from "../core/levels.js";
import { button, exerciseTag, table } from "../core/widgets.js";
import { centreName, t } from "../core/words.js";

const COPY_SIGNS = { delivered: "none", queued: "information", retrying: "fault", recalled: "degraded" };

/** With `choose`, each number is a button. */
export function deliveriesTable(messages, chosen, choose) {
  const rows = messages.map((message) => {
    const { number, kind, levels } = message;
    const label = t("number", { number });
    return h(
      "tr",
      {
        "data-key": message.id,
        class: [number === chosen && "chosen", message.state === "overtaken" && "quiet"],
        onclick: choose && (() => choose(number)),
      },
      h(
        "th",
        { scope: "row" },
        choose ? button(label, null, { class: "link", "aria-pressed": String(number === chosen) }) : label,
      ),
      h("td", null, moment(message.at)),
      h("td", null, t(`kind.${kind}`), exerciseTag(message.exercise)),
      h("td.counts", null, levelCounts(Object.values(levels))),
      h("td.wrap", null, standing(message), h("ul.copies", null, message.copies.map(copyLine))),
    );
  });
  return table([t("bulletin"), t("drafted"), t("kind"), t("level"), t("delivery")], rows);
}

function standing({ state, waiting, released_at, released_by, copies }) {
  if (state !== "released")
    return t(`state.${state}`, { time: waiting && moment(waiting.due_at), officer: waiting?.hold?.officer });
  const text = t(released_by ? "state.released-by" : "state.released", {
    time: clock(released_at),
    officer: released_by,
  });
  return copies.length ? text : `${text}; ${t("state.nobody")}`;
}

function copyLine(copy) {
  const text = t(`copy.${copy.state}`, {
    time: clock(copy.delivered_at),
    attempts: copy.attempts,
    failure: copy.failure,
  });
  return h(
    "li",
    { "data-state": copy.state },
    sign(COPY_SIGNS[copy.state]),
    h("span", null, h("b", null, centreName(copy.centre)), h("small", null, ` ${copy.recipient} `), text),
  );
}
