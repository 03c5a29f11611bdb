// A bulletin that waits for its release: its grade, and the time left.

import { h } from "./dom.js";
import { span } from "./format.js";
import { levelChip } from "./levels.js";
import { serviceNow } from "./store.js";
import { t } from "./words.js";

export function gradeChip(grade) {
  return ["information", "cancellation"].includes(grade)
    ? h("span.chip", { "data-level": "information" }, t(`kind.${grade}`))
    : levelChip(grade);
}

export const timeLeft = (waiting) => span(Math.ceil(waiting.due_at - serviceNow()));
