// Numbers and times as they are shown.

import { store } from "./store.js";
import { t } from "./words.js";

export const NONE = "–";
const own = Intl.DateTimeFormat().resolvedOptions().timeZone;
const formats = new Map();

export function number(value, digits = 0) {
  if (value === null || value === undefined) return NONE;
  const text = value
    .toFixed(digits)
    .replace(/^-(?=[0.]*$)/, "")
    .replace("-", "−");
  return store.language === "ru" ? text.replace(".", ",") : text;
}

export const metres = (value) => (value < 0.05 ? `<${number(0.1, 1)}` : number(value, value < 9.95 ? 1 : 0));
export const kilometres = (value) => (value === null ? NONE : `${number(value)} ${t("km")}`);
export const magnitude = (size) => (size ? `${size.lower_bound ? "≥ " : ""}${number(size.value, 1)}` : NONE);

/** Never 0% or 100%: the engine is not that sure. */
export function percent(share) {
  if (share === null) return NONE;
  return share < 0.01 ? "<1%" : share > 0.99 ? ">99%" : `${number(100 * share)}%`;
}

export function velocity(metresASecond) {
  if (metresASecond === null) return NONE;
  const [unit, scale] = [
    ["mm/s", 1e-3],
    ["µm/s", 1e-6],
  ].find(([, least]) => metresASecond >= least) ?? ["nm/s", 1e-9];
  return `${number(metresASecond / scale, metresASecond / scale < 10 ? 1 : 0)} ${t(unit)}`;
}

export function place({ latitude, longitude }) {
  const part = (value, positive, negative) =>
    `${number(Math.abs(value), 2)}°\u00a0${t(value < 0 ? negative : positive)}`;
  return `${part(latitude, "north", "south")}, ${part(longitude, "east", "west")}`;
}

/** 4:07, or 1:04:07. */
export function span(seconds) {
  const whole = Math.max(Math.floor(seconds), 0);
  const [hours, minutes, rest] = [Math.floor(whole / 3600), Math.floor(whole / 60) % 60, whole % 60];
  const two = (value) => String(value).padStart(2, "0");
  return hours ? `${hours}:${two(minutes)}:${two(rest)}` : `${minutes}:${two(rest)}`;
}

/** With its units, so that hours and minutes cannot be read as minutes and seconds. */
export function inMinutes(seconds) {
  const minutes = Math.floor(seconds / 60);
  if (minutes < 60) return `${minutes} ${t("min")}`;
  return `${Math.floor(minutes / 60)} ${t("h")} ${String(minutes % 60).padStart(2, "0")} ${t("min")}`;
}

/** The last ten minutes are counted in seconds. */
export const countdown = (seconds) =>
  inMinutes(seconds) + (seconds < 600 ? ` ${String(Math.floor(seconds % 60)).padStart(2, "0")} ${t("s")}` : "");

/** The centre's time zone that was chosen; otherwise the browser's, unless that is UTC. */
export function localZone() {
  const known = [
    ...(store.region?.centres ?? []).map((centre) => centre.time_zone),
    ...(/UTC|GMT/.test(own) ? [] : [own]),
  ];
  return {
    known: [...new Set(known)],
    chosen: [store.localZone, own].find((zone) => known.includes(zone)) ?? known[0] ?? own,
  };
}

function parts(time, timeZone) {
  if (!formats.has(timeZone)) {
    const fields = Object.fromEntries(["month", "day", "hour", "minute", "second"].map((field) => [field, "2-digit"]));
    formats.set(
      timeZone,
      new Intl.DateTimeFormat("en-GB", {
        timeZone,
        year: "numeric",
        hourCycle: "h23",
        timeZoneName: "shortOffset",
        ...fields,
      }),
    );
  }
  return Object.fromEntries(
    formats
      .get(timeZone)
      .formatToParts(time * 1000)
      .map(({ type, value }) => [type, value]),
  );
}

export function clock(time, timeZone = store.timeZone) {
  if (time === null) return NONE;
  const { hour, minute, second } = parts(time, timeZone);
  return `${hour}:${minute}:${second}`;
}

export function date(time, timeZone = store.timeZone) {
  const { year, month, day } = parts(time, timeZone);
  return store.language === "ru" ? `${day}.${month}.${year}` : `${year}-${month}-${day}`;
}

export const zoneLabel = (time, timeZone = store.timeZone) =>
  parts(time, timeZone).timeZoneName.replace("GMT", "UTC").replace(/\+0$/, "");
export const moment = (time) => `${clock(time)}\u00a0${zoneLabel(time)}`;
export const dated = (time) => `${date(time)} ${moment(time)}`;
