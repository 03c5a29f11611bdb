// Talking to the server. Inside the page a time is seconds since 1970.

import { change, store } from "./store.js";

const TIME_KEY = /(^|_)(at|time|since|until|start|end|now)$/;
const PATIENCE_MS = 30000;
const RETRY_MS = 2000;

export const iso = (time) => new Date(time * 1000).toISOString();
export const eventPath = (id, rest = "") => `/api/events/${encodeURIComponent(id)}${rest}`;
export const pastQuery = () => (store.travel ? `?at=${iso(store.travel.at)}` : "");

export function parse(text) {
  return JSON.parse(text, (key, value) =>
    typeof value === "string" && TIME_KEY.test(key) ? Date.parse(value) / 1000 : value,
  );
}

/** A failure has the HTTP `status`, or none if there was no answer. */
async function request(url, options) {
  const response = await fetch(url, { signal: AbortSignal.timeout(PATIENCE_MS), ...options });
  const text = await response.text();
  const body = response.headers.get("content-type")?.includes("json") && text ? parse(text) : null;
  if (response.ok) return body;
  const detail = Array.isArray(body?.detail)
    ? body.detail.map((each) => `${each.loc.at(-1)}: ${each.msg}`).join("; ")
    : body?.detail;
  throw Object.assign(new Error(detail ?? response.statusText), { status: response.status });
}

export const get = (url, patienceMs = PATIENCE_MS) => request(url, { signal: AbortSignal.timeout(patienceMs) });

export function post(url, body = {}) {
  const headers = { "Content-Type": "application/json", "X-CSRF-Token": store.session?.csrf_token ?? "" };
  return request(url, { method: "POST", headers, body: JSON.stringify(body) });
}

/**
 * Something that a panel reads while it draws: `read(subject, url, version)` gives what is in hand on that subject,
 * and fetches when the url or version is new. It gives undefined while it waits, and null if there is none.
 */
export function resource(restMs = 0) {
  let held = {};
  let asked = {};
  let isBusy = false;
  const isBehind = () => asked.key !== held.key || asked.subject !== held.subject;
  return (subject, url, version) => {
    const key = `${url} ${version}`;
    asked = { subject, key };
    if (isBehind() && !isBusy) {
      isBusy = true;
      get(url)
        .catch((error) => (error.status === 404 ? null : Promise.reject(error)))
        .then(
          (value) => {
            held = { subject, key, value };
            change();
            return restMs;
          },
          () => RETRY_MS,
        )
        .then((waitMs) =>
          setTimeout(() => {
            isBusy = false;
            if (isBehind()) change();
          }, waitMs),
        );
    }
    return subject === held.subject ? held.value : undefined;
  };
}
