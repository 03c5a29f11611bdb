// Alert levels, and the signs that tell them and the system's states apart without colour.

import { h } from "./dom.js";
import { t } from "./words.js";

export const LEVELS = ["none", "possible", "weak", "strong"];
export const rank = (level) => LEVELS.indexOf(level);
export const highest = (levels) => LEVELS[Math.max(0, ...levels.map(rank))];
export const byThreat = (a, b) => rank(b.level) - rank(a.level) || (a.arrival_time ?? 1e12) - (b.arrival_time ?? 1e12);

const CIRCLE = "M12 1.5a10.5 10.5 0 1 0 .01 0z";
const SQUARE =
  "M4.5 2h15A2.5 2.5 0 0 1 22 4.5v15a2.5 2.5 0 0 1-2.5 2.5h-15A2.5 2.5 0 0 1 2 19.5v-15A2.5 2.5 0 0 1 4.5 2z";
const SIGNS = {
  none: [CIRCLE, "M7 12.5l3.5 3.5L17 8.5"],
  information: [CIRCLE, "M12 11v6.5M12 6.8v.1"],
  possible: ["M12 .5L23.5 12 12 23.5.5 12z", "M6.5 13c1.6-3.6 3.7-3.6 5.5-1s3.9 2.6 5.5-1"],
  weak: ["M12 1.5L23.5 22H.5z", "M12 9v5.5M12 18.3v.1"],
  strong: ["M7.5 1h9L23 7.5v9L16.5 23h-9L1 16.5v-9z", "M9 6.5v7M9 17.5v.1M15 6.5v7M15 17.5v.1"],
  degraded: [SQUARE, "M12 6.5v7M12 17.5v.1"],
  fault: [SQUARE, "M8 8l8 8M16 8l-8 8"],
};

export function sign(name) {
  const [shape, mark] = SIGNS[name];
  return h(
    "svg.sign",
    { viewBox: "0 0 24 24", "aria-hidden": "true", "data-sign": name },
    h("path.shape", { d: shape }),
    h("path.mark", { d: mark }),
  );
}

export const levelChip = (level) =>
  h("span.chip", { "data-level": level }, level !== "none" && sign(level), t(`level.${level}`));

/** What one event gives. Its "no alert" must not read as the coast's. */
export const eventChip = (level) =>
  level === "none" ? h("span.chip", { "data-level": level }, t("level.adds-none")) : levelChip(level);

/** A chip and a count for each level that is among these, the worst first. */
export const levelCounts = (levels) =>
  LEVELS.toReversed()
    .filter((level) => level !== "none" && levels.includes(level))
    .map((level) =>
      h("span.count", null, levelChip(level), h("small", null, ` × ${levels.filter((each) => each === level).length}`)),
    );
