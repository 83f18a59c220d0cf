// Shows why a form was refused: at the field that is at fault, and in view.

import { h, show } from "./dom.js";

const NAMED_FIELD = /^([a-z_]+)(?:\.\d+)*: (.*)/s; // The service's message starts so.
const SPELLINGS = { tag: "tags", analysis: "analyses", keep_from: "keep", delete_from: "delete" };

export function clearFault(form) {
  form.querySelector(".fault")?.remove();
  for (const control of form.querySelectorAll("[aria-invalid]")) {
    control.ariaInvalid = null;
    control.removeAttribute("aria-errormessage");
  }
}

/** A message that names no field goes into `elsewhere`. `outcome` is said before it. */
export function showFault(form, message, elsewhere, outcome = "") {
  clearFault(form);
  const [, name, cause] = NAMED_FIELD.exec(message) ?? [];
  const control = name && form.querySelector(`[name="${SPELLINGS[name] ?? name}"]`);
  const note = (text) =>
    h("p", { class: "note bad fault", id: "fault", role: "alert" }, outcome, text);
  if (!control) {
    show(elsewhere, note(message));
    return elsewhere.scrollIntoView({ block: "nearest" });
  }
  const field = control.closest(".field, .choice");
  const title = field.querySelector("span").textContent;
  field.append(note(`${title}: ${cause}`));
  control.ariaInvalid = "true";
  control.setAttribute("aria-errormessage", "fault");
  control.addEventListener("input", () => control.ariaInvalid && clearFault(form), { once: true });
  control.closest("details")?.setAttribute("open", "");
  const isBeingTyped = document.activeElement === control;
  control.focus({ preventScroll: true });
  field.scrollIntoView({ block: isBeingTyped ? "nearest" : "center" });
}

/** Throws for the first field that the browser itself finds wrong. */
export function checkFields(form) {
  const control = form.querySelector("input:invalid");
  if (!control) return;
  const cause = control.validity.patternMismatch ? control.title : control.validationMessage;
  throw new Error(`${control.name}: ${cause}`);
}
