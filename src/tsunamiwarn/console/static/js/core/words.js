// The page's own words, and the engine's, in the chosen language.

import { ENGINE_PHRASES } from "./engine-phrases.js";
import { PHRASES } from "./phrases.js";
import { store, zoneOf } from "./store.js";

const LANGUAGES = ["en", "ru"];

/** Fills `{name}` in one pass, so that braces in a value stay text. */
export function t(key, values = {}) {
  const phrase = PHRASES[key]?.[LANGUAGES.indexOf(store.language)] ?? key;
  return phrase.replace(/\{(\w+)\}/g, (_, name) => values[name]);
}

/** A text that the server gives in each of the region's languages. */
export const said = (wording) => wording?.[store.language] ?? wording?.en ?? Object.values(wording ?? {})[0] ?? "";

/** A phrase that is not known stays in English. */
export function fromEngine(text) {
  const known = store.language === "ru" && ENGINE_PHRASES.find(([pattern]) => pattern.test(text));
  return known ? text.replace(...known) : text;
}

export const zoneName = (id) => said(zoneOf(id)?.name) || id;
/** Without the explanation in brackets. */
export const shortZoneName = (id) => zoneName(id).replace(/ \(.*\)$/, "");
export const centreName = (id) => said(store.region?.centres.find((centre) => centre.id === id)?.name) || id;
