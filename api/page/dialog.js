// A question that must be answered before something is done.

import { h, show } from "./dom.js";
import { problem } from "./widgets.js";

/** Calls `act(FormData)` on confirmation. If that fails, the dialog stays and says why. */
export function ask({ title, body, confirm, danger = false, act }) {
  const trouble = h("div");
  let busy = false;

  async function onsubmit(event) {
    event.preventDefault();
    if (busy) return;
    busy = true;
    try {
      await act(new FormData(event.target));
      dialog.close();
    } catch (error) {
      show(trouble, problem(error.message));
    }
    busy = false;
  }

  const dialog = h("dialog", { "aria-label": title, onclose: () => dialog.remove() },
    h("form", { onsubmit },
      h("h2", {}, title), body, trouble,
      h("div", { class: "tools" },
        h("button", { type: "button", onclick: () => dialog.close() }, "Go back"),
        h("button", { class: danger ? "primary danger" : "primary" }, confirm))));
  document.querySelector("main").append(dialog); // so that it goes with its view
  dialog.showModal();
}
