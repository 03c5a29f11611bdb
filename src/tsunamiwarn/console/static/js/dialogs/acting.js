// What every action goes through: the login first, and a failure that cannot be missed.

import { refreshSession } from "../core/connection.js";
import { h } from "../core/dom.js";
import { change, shownEvent, store } from "../core/store.js";
import { t } from "../core/words.js";
import { explain, openDialog } from "./dialog.js";
import { logIn } from "./login.js";

const hasLogin = async () => Boolean(store.session.officer) || logIn("login.needed");

/** The login may have lapsed, or been renewed in another tab. What the officer has typed is kept meanwhile. */
async function asOfficer(send) {
  try {
    return await send();
  } catch (error) {
    if (![401, 403].includes(error.status)) throw error;
    await refreshSession();
    if (!(await hasLogin())) throw error;
    return send();
  }
}

/** An action that needs no form. */
export async function act(send) {
  if (!(await hasLogin())) return;
  try {
    await asOfficer(send);
  } catch (error) {
    openDialog("failure", () => ({ title: t("failure"), body: h("p.failure", { role: "alert" }, explain(error)) }));
  }
}

/** The screen behind it stays on its event meanwhile, even if a graver one comes. */
export async function openOrder(id, describe) {
  if (!(await hasLogin())) return false;
  const { chosen } = store;
  change({ chosen: shownEvent()?.id ?? null });
  const isDone = await openDialog(id, () => {
    const form = describe();
    return { ...form, submit: (fields) => asOfficer(() => form.submit(fields)) };
  });
  change({ chosen });
  return isDone;
}

/** The event as it stands now, if it is still in hand. */
export const current = (event) => store.live?.events.find((each) => each.id === event.id);
