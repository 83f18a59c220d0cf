// A question that must be answered before something is done.

import { h } from "./dom.js";
import { checkFields, showFault } from "./form-faults.js";

/**
 * Calls `act(FormData)` on confirmation. If that fails, the dialog stays and says why. Only its
 * body scrolls, so its buttons are always in view. Returns its form.
 */
export function ask({ title, body, confirm, danger = false, act }) {
  const trouble = h("div");
  let busy = false;

  async function onsubmit(event) {
    event.preventDefault();
    if (busy) return;
    busy = true;
    try {
      checkFields(form);
      await act(new FormData(form));
      dialog.close();
    } catch (error) {
      showFault(form, error.message, trouble);
    }
    busy = false;
  }

  const form = h("form", { onsubmit, novalidate: true },
    h("h2", {}, title), h("div", { class: "body" }, body), trouble,
    h("div", { class: "tools" },
      h("button", { type: "button", onclick: () => dialog.close() }, "Go back"),
      h("button", { class: danger ? "primary danger" : "primary" }, confirm)));
  const dialog = h("dialog", { "aria-label": title, onclose: () => dialog.remove() }, form);
  document.querySelector("main").append(dialog); // so that it goes with its view
  dialog.showModal();
  form.querySelector("input, button").focus();
  return form;
}
