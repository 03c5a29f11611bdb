// An event's course: each change of its alert, and who did what and when.

import { h } from "../core/dom.js";
import { clock, moment, number } from "../core/format.js";
import { LEVELS } from "../core/levels.js";
import { empty, table } from "../core/widgets.js";
import { t, zoneName } from "../core/words.js";

export function logTable({ changes, actions }, until = Infinity) {
  const lines = [
    ...actions.map((action) => [action.at, action.officer ?? action.agency ?? t("automaton"), actionText(action)]),
    ...changes.map((each) => [each.at, t("level"), changeText(each.levels)]),
  ];
  const rows = lines
    .filter(([at]) => at <= until)
    .sort((a, b) => a[0] - b[0])
    .map(([at, who, what]) => h("tr", null, h("td", null, moment(at)), h("td", null, who), h("td.wrap", null, what)));
  return rows.length ? table([t("when"), t("who"), t("what")], rows) : empty("log.empty");
}

function byLevel(levels, describe) {
  const groups = LEVELS.toReversed().map((level) => [
    level,
    Object.keys(levels).filter((zone) => levels[zone] === level),
  ]);
  return groups
    .filter(([, zones]) => zones.length)
    .map(([level, zones]) => `${t(`level.${level}`)}: ${describe(zones)}`)
    .join("; ");
}

const changeText = (levels) => byLevel(levels, (zones) => zones.length) || t("level.none");

function actionText(action) {
  if (action.listing && action.listing !== "listed") return `${t("report.of-agency")}: ${t(`listing.${action.listing}`)}`;
  const text = t(`action.${action.dropped === false ? "restore-station" : action.kind}`, {
    ...action,
    levels: action.levels && byLevel(action.levels, (zones) => zones.map(zoneName).join(", ")),
    time: clock(action.time),
    magnitude: `${action.scale ?? "M"} ${number(action.magnitude, 1)}`,
  });
  return action.reason ? `${text}. ${t("reason.short")}: ${action.reason}` : text;
}
