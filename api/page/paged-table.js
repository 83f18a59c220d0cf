// A table over one of the API's cursor-paged lists, kept up to date.

import { h, refresh } from "./dom.js";
import { get } from "./http.js";
import { poll } from "./polling.js";
import { notice, table } from "./widgets.js";

const PAGE_SIZE = 25;

/**
 * `query()` gives the list's parameters, `whenEmpty()` what to show for no items, and
 * `pause(items)` the time until the next look. Returns the element, `reload` and `rewind`.
 */
export function pagedTable({ path, query = () => ({}), columns, whenEmpty, pause, signal }) {
  const trouble = h("div");
  const loading = () => h("p", { class: "empty" }, "Loading…");
  const body = h("div", { class: "listing" }, loading());
  // The cursor of each page so far. The history keeps them, so Back returns to the same page.
  let cursors = history.state?.[path] ?? [];

  function turn(to) {
    cursors = to;
    history.replaceState({ ...history.state, [path]: cursors }, "");
    reload();
  }

  const turner = (text, to) =>
    h("button", { type: "button", "aria-disabled": String(!to), onclick: () => to && turn(to) },
      text);

  const pager = (next) =>
    h("nav", { class: "pager", "aria-label": "Pages" },
      turner("Previous", cursors.length > 0 && cursors.slice(0, -1)),
      h("span", {}, `Page ${cursors.length + 1}`),
      turner("Next", next && [...cursors, next]));

  async function load(round) {
    const parameters = { ...query(), limit: PAGE_SIZE, cursor: cursors.at(-1) };
    const { items, next, notice: lacks } = await get(path, parameters, round);
    if (items.length === 0 && !next && cursors.length > 0) return turn(cursors.slice(0, -1));
    // An empty page that has a next one waits for what a worker is about to store.
    refresh(body,
      lacks && notice(lacks),
      items.length > 0 ? table(columns, items) : next ? loading() : whenEmpty(),
      (next || cursors.length > 0) && pager(next));
    return pause(items);
  }

  const reload = poll(load, trouble, signal);
  return { element: h("div", {}, trouble, body), reload, rewind: () => turn([]) };
}
