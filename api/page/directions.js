// The warning for graphs that have directions, but were solved without them.

import { h } from "./dom.js";
import { plural } from "./text.js";

/** The service ends each such warning with the option's name. */
export const lostDirections = ({ warnings }) =>
  warnings.some((warning) => warning.endsWith("--directed (directed=True)"));

export const directionsWarning = (graphs) =>
  graphs > 0 && h("p", { class: "note", role: "alert" },
    h("strong", {},
      plural(graphs, "graph looks directed, but was", "graphs look directed, but were"),
      " solved as undirected."),
    " To count only directed cycles, submit again with the option Directed (--directed).");
