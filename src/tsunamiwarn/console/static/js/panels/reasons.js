// Why the engine decided so, beside what the classical rule says.

import { h } from "../core/dom.js";
import { kilometres, number } from "../core/format.js";
import { eventChip, levelCounts } from "../core/levels.js";
import { said, t } from "../core/words.js";

export function reasons(event) {
  const classical = event.reasons.filter((reason) => reason.rule.startsWith("classical"));
  const [first, ...rest] = event.reasons.filter((reason) => !classical.includes(reason));
  const text = (reason) => h("p", { "data-rule": reason.rule }, said(reason.text));
  const side = (title, levels, texts) => {
    const counts = levelCounts(levels);
    return h(
      "div.side",
      null,
      h("h3", null, title),
      h("p.line", null, counts.length ? counts : eventChip("none")),
      texts.map(text),
    );
  };
  return [
    h(
      "div.sides",
      null,
      side(
        t("decision"),
        event.zones.map((zone) => zone.level),
        first ? [first] : [],
      ),
      side(
        t("classical"),
        event.zones.map((zone) => zone.classical_level),
        classical,
      ),
    ),
    h("div.further", null, event.reports.map(reportLine), rest.map(text)),
  ];
}

function reportLine({ id, agency, officer, magnitude, scale, depth_km, listing, is_explosion, decides }) {
  const parts = [
    is_explosion && t("explosion"),
    `${scale ?? "M"} ${number(magnitude, 1)}`,
    kilometres(depth_km),
    listing !== "listed" && t(`listing.${listing}`),
    decides && t("report.decides"),
  ];
  return h("p.report", null, h("b", null, officer ?? `${agency} (${id})`), `: ${parts.filter(Boolean).join(", ")}`);
}
