// All that the page knows. Every change draws the page again.

const SAVED = "tsunamiwarn-preferences";

export const store = {
  session: null,
  region: null,
  live: null,
  health: null,
  pulse: null,
  /** When the last pulse came, on the browser's steady clock. */
  heardAt: performance.now(),
  isLost: false,
  /** It could view, and has lost the login that let it. */
  isShutOut: false,
  screen: "situation",
  /** The chosen event's id; null follows the most serious. */
  chosen: null,
  /** While looking back: {at, start, end, event, speed}. `past` is then the state at that time. */
  travel: null,
  past: null,
  station: null,
  language: navigator.language.startsWith("ru") ? "ru" : "en",
  theme: matchMedia("(prefers-color-scheme: light)").matches ? "light" : "dark",
  timeZone: "UTC",
  ...savedPreferences(),
};

const listeners = [];
let isDue = false;

export const onChange = (listener) => listeners.push(listener);

/** Not on an animation frame: those stop in a hidden tab, which must still sound the alarm. */
export function change(fields = {}) {
  Object.assign(store, fields);
  if (isDue) return;
  isDue = true;
  queueMicrotask(() => {
    isDue = false;
    // Each in a task of its own, so that one that fails stops no other.
    for (const listener of listeners) queueMicrotask(listener);
  });
}

export function prefer(fields) {
  change(fields);
  try {
    localStorage.setItem(SAVED, JSON.stringify({ ...savedPreferences(), ...fields }));
  } catch {
    // Without storage the choice lasts until the page is closed.
  }
}

function savedPreferences() {
  try {
    return JSON.parse(localStorage.getItem(SAVED)) ?? {};
  } catch {
    return {};
  }
}

/** The service's clock, never the browser's, which may be wrong. */
export function serviceNow() {
  const { pulse, heardAt } = store;
  return pulse ? pulse.now + (pulse.speed * (performance.now() - heardAt)) / 1000 : Date.now() / 1000;
}

export const shownTime = () => store.travel?.at ?? serviceNow();
export const shownState = () => (store.travel ? store.past : store.live);
export const shownEvents = () => shownState()?.events ?? [];
export const shownCoast = () => shownState()?.coast ?? [];
export const shownEvent = () => shownEvents().find((event) => event.id === store.chosen) ?? shownEvents()[0];
export const isReplay = () => Boolean(store.session?.replay);
/** Someone who has not logged in is offered the actions too, and is then asked to. */
export const offersActions = () => !isReplay() && (!store.session?.officer || store.session.may_act);
export const offersOrders = () => offersActions() && !store.travel;
export const zoneOf = (id) => store.region?.zones.find((zone) => zone.id === id);
