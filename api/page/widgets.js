// Small parts that several views share.

import { h } from "./dom.js";
import { verbatim } from "./text.js";

const TOAST_MS = 6000;

let hints = 0;

export const badge = (word, tone = word) => h("span", { class: "badge", "data-tone": tone }, word);

export const problem = (message) => h("p", { class: "note bad", role: "alert" }, message);

export const notice = (message) => h("p", { class: "note" }, message);

export const empty = (title, hint) =>
  h("div", { class: "empty" }, h("strong", {}, title), h("p", {}, hint));

export const chips = (texts) =>
  h("ul", { class: "chips" }, texts.map((text) => h("li", {}, h("bdi", {}, text))));

/** A list of [mark, text]; entries that are false are left out. */
export const legend = (entries) =>
  h("ul", { class: "legend" },
    entries.filter(Boolean).map(([mark, text]) => h("li", { "data-mark": mark }, text)));

export const download = (text, href, filename = true) =>
  h("a", { class: "button", href, download: filename }, text);

export const panel = (title, tools, ...body) =>
  h("section", { class: "panel", "aria-label": title },
    h("header", {}, h("h2", {}, title), tools), body);

/** `trail` holds the [text, address] of each view above this one. */
export function heading(trail, title, badges, actions, remark) {
  document.title = `${title} · cyclecut`;
  return h("div", { class: "heading" },
    h("div", {},
      trail.length > 0 && h("nav", { "aria-label": "Breadcrumb" },
        trail.map(([text, href]) => h("a", { href }, h("bdi", {}, text)))),
      h("div", { class: "title" },
        h("h1", {}, h("bdi", {}, title)),
        badges,
        remark && h("span", { class: "quiet" }, remark))),
    h("div", { class: "tools" }, actions));
}

/** A list of [term, value]; those with no value are left out. */
export const facts = (entries) =>
  h("dl", { class: "facts" },
    entries
      .filter(([, value]) => value)
      .map(([term, value]) => h("div", {}, h("dt", {}, term), h("dd", {}, value))));

export const field = (text, control, hint) =>
  h("div", { class: "field" },
    h("label", {}, h("span", {}, text), control), describing(control, hint));

function describing(control, hint) {
  if (!hint) return null;
  const id = `hint-${++hints}`;
  control.setAttribute("aria-describedby", id);
  return h("small", { id }, hint);
}

export const checkbox = (text, attributes) =>
  h("label", { class: "check" },
    h("input", { type: "checkbox", ...attributes }), h("span", {}, text));

export function explainedCheckbox(text, attributes, hint) {
  const label = checkbox(text, attributes);
  return h("div", { class: "choice" }, label, describing(label.firstChild, hint));
}

export const select = (name, choices, chosen) =>
  h("select", { name },
    choices.map(([value, text]) => h("option", { value, selected: value === chosen }, text)));

/** A column is {title, cell, kind}; one of kind `minor` is left out on a phone. */
export const table = (columns, items) =>
  h("table", {},
    h("thead", {}, h("tr", {},
      columns.map(({ title, kind }) => h("th", { scope: "col", class: kind }, title)))),
    h("tbody", {}, items.map((item) => h("tr", { "data-key": verbatim(item.id) },
      columns.map(({ cell, kind }) => h("td", { class: kind }, cell(item)))))));

/** A button whose action may be slow or fail. It is never disabled, which would drop the focus. */
export function action(text, run, attributes) {
  async function onclick({ currentTarget: button }) {
    if (button.busy) return;
    button.busy = true;
    try {
      await run();
    } catch (error) {
      toast(error.message, "bad");
    }
    button.busy = false;
  }
  return h("button", { type: "button", "data-key": text, onclick, ...attributes }, text);
}

export function toast(message, tone = "") {
  const item = h("p", { class: tone }, message);
  document.getElementById("toasts").append(item);
  setTimeout(() => item.remove(), TOAST_MS);
}
