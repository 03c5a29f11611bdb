// A modal form. It is drawn again with the page, so its countdowns and figures stay current.

import { h, patch } from "../core/dom.js";
import { change, onChange, store } from "../core/store.js";
import { button, exerciseTag } from "../core/widgets.js";
import { fromEngine, t } from "../core/words.js";

const drawings = new Set();
onChange(() => drawings.forEach((draw) => draw()));

/**
 * `describe()` gives {title, body, confirm, isDangerous, isReady, back, submit}. `submit(fields)` may throw, or
 * return false to stay open. Resolves to whether the form went through.
 */
export function openDialog(id, describe) {
  const dialog = document.body.appendChild(h("dialog", { id, "aria-labelledby": `${id}-title` }));
  let [isBusy, failure] = [false, null];

  async function send(submission, submit) {
    submission.preventDefault();
    if (isBusy) return;
    [isBusy, failure] = [true, null];
    const fields = Object.fromEntries(new FormData(submission.target));
    change();
    try {
      if ((await submit?.(fields)) !== false) dialog.close("done");
    } catch (error) {
      failure = error;
    }
    isBusy = false;
    change();
  }

  function draw() {
    const { title, body, confirm, isDangerous, isReady = true, back, submit } = describe();
    patch(
      dialog,
      h(
        "form",
        { onsubmit: (submission) => send(submission, submit) },
        h("h2", { id: `${id}-title` }, exerciseTag(store.session?.exercise), title),
        h("div.body", null, body),
        failure && h("p.failure", { role: "alert" }, explain(failure)),
        h(
          "footer",
          null,
          button(t(back ? "back" : "close"), back ?? (() => dialog.close())),
          // A new label is a new button, so that a double press cannot also confirm the next step.
          confirm &&
            h(
              "button",
              {
                type: "submit",
                "data-key": confirm,
                class: isDangerous ? "danger" : "primary",
                disabled: !isReady,
                "aria-busy": String(isBusy),
                onclick: (click) => click.detail < 2,
              },
              confirm,
            ),
        ),
      ),
    );
  }

  drawings.add(draw);
  draw();
  dialog.showModal();
  return new Promise((resolve) => {
    dialog.onclose = () => {
      drawings.delete(draw);
      dialog.remove();
      resolve(dialog.returnValue === "done");
    };
  });
}

export function explain(error) {
  if (error.phrase) return t(error.phrase);
  if (!error.status || error.status === 504) return t("failure.unanswered");
  return [401, 412, 429].includes(error.status)
    ? t(`failure.${error.status}`)
    : t("failure.refused", { cause: fromEngine(error.message) });
}

export const refusal = (phrase) => Object.assign(new Error(phrase), { phrase });
export const field = (label, attributes) =>
  h("label.field", null, h("span", null, label), h("input", { autocomplete: "off", ...attributes }));
