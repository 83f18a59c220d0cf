// How many graphs have each size of set.

import { binning, span } from "./bins.js";
import { h } from "./dom.js";
import { briefCount, count, plural } from "./text.js";
import { empty } from "./widgets.js";

const MAX_BARS = 16;
const FEW_BARS = 5;

/**
 * `sizes` are the API's counts and `range` the chosen [from, to], if any. A bar calls
 * `choose(from, to)`, or `choose()` if it was the choice already.
 */
export function histogram(kind, sizes, range, choose) {
  if (sizes.length === 0) return empty("Nothing to chart", "No result here has a set.");
  const axis = binning(sizes.map((it) => it[kind.size]), MAX_BARS);
  const bins = axis.bins.map((bin) => ({ ...bin, graphs: 0 }));
  for (const it of sizes) bins[axis.place(it[kind.size])].graphs += it.count;
  const tallest = Math.max(...bins.map((bin) => bin.graphs));
  const tick = (from, to) => (bins.at(-1).to < 100 ? `${from}–${to}` : `${count(from)}+`);
  const isCrowded = bins.length > FEW_BARS;
  const amount = (graphs) => (isCrowded && graphs > 9999 ? briefCount(graphs) : count(graphs));

  function bar({ from, to, graphs }) {
    const name = `${kind.sizeTitle} ${span({ from, to })}: ${plural(graphs, "graph")}`;
    const chosen = range?.[0] === from && range[1] === to;
    return h("button",
      {
        type: "button", title: name, "aria-label": name, "aria-pressed": String(chosen),
        "data-key": from, disabled: graphs === 0,
        class: range && (to < range[0] || from > range[1]) && "outside",
        onclick: () => (chosen ? choose() : choose(from, to)),
      },
      h("span", { class: "amount" }, graphs > 0 && amount(graphs)),
      h("span", { class: "column", style: `--share: ${graphs / tallest}` }),
      h("span", { class: "tick" }, from === to ? count(from) : tick(from, to)));
  }

  return h("div", { class: "chart" },
    h("div", { class: isCrowded ? "histogram crowded" : "histogram" }, bins.map(bar)));
}
