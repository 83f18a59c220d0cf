// The end of a view whose job or schedule is not there, or no longer.

import { h, show } from "./dom.js";
import { get } from "./http.js";
import { empty, heading } from "./widgets.js";

/**
 * Returns `load(round)`, which gets the view's own thing, and a `signal` for the view's parts. Once
 * the thing is gone, all that was shown of it is taken away, and that signal ends.
 */
export function untilGone({ main, id, signal }, trail, kind) {
  const gone = new AbortController();
  let wasThere = false;

  async function load(round) {
    try {
      const found = await get(`v1/${kind.toLowerCase()}s/${id}`, {}, round);
      wasThere = true;
      return found;
    } catch (error) {
      if (error.status === 404) {
        gone.abort();
        show(main, heading(trail, `${kind} ${id}`), h("div", { role: "alert" }, wasThere
          ? empty(`This ${kind.toLowerCase()} was deleted`, "That happened while it was open here.")
          : empty(`There is no ${kind.toLowerCase()} ${id}`, "It may have been deleted.")));
      }
      throw error;
    }
  }

  return { load, signal: AbortSignal.any([signal, gone.signal]) };
}
