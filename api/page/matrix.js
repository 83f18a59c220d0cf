// The biadjacency matrix in the certificate's order, with the lines of deleted vertices marked.

import { h, svg } from "./dom.js";
import { plural, shortened } from "./text.js";
import { legend } from "./widgets.js";

const MAX_LABELLED_LINES = 60;
const LABEL_LENGTH = 22;
const LETTER_WIDTH = 6.6;
const UNLABELLED_PIXELS = 640;

export function orderedMatrix({ labels, edges, deleted, rows, columns }) {
  const longer = Math.max(rows.length, columns.length);
  const labelled = longer <= MAX_LABELLED_LINES;
  const cell = labelled ? (longer > 16 ? 16 : 26) : Math.ceil(UNLABELLED_PIXELS / longer);
  const gap = cell > 4 ? cell / 12 : 0;
  const name = (v) => shortened(labels[v], LABEL_LENGTH);
  const margin = (side) =>
    labelled ? Math.ceil(12 + LETTER_WIDTH * Math.max(...side.map((v) => name(v).length))) : 0;
  const left = margin(rows), top = margin(columns);
  const width = columns.length * cell, height = rows.length * cell;

  const offsets = (side) => new Map(side.map((v, place) => [v, place * cell]));
  const y = offsets(rows), x = offsets(columns);
  const box = (atX, atY, across, down) => `M${atX},${atY}h${across}v${down}h${-across}z`;
  const band = (v) => (y.has(v) ? box(0, y.get(v), width, cell) : box(x.get(v), 0, cell, height));
  const entry = ([u, v]) =>
    box((x.get(u) ?? x.get(v)) + gap, (y.get(u) ?? y.get(v)) + gap, cell - 2 * gap, cell - 2 * gap);
  const shapes = (kind, boxes) => svg("path", { class: kind, d: boxes.join("") });
  const isCut = ([u, v]) => deleted.has(u) || deleted.has(v);
  const label = (v, side, transform) =>
    svg("text", { class: deleted.has(v) ? `${side} deleted` : side, transform }, name(v));

  const size = `${plural(rows.length, "row")} by ${plural(columns.length, "column")}`;
  return [
    h("div", { class: "scroller", tabindex: 0, role: "group", "aria-label": "Matrix" },
      svg("svg",
        {
          class: "matrix", width: left + width, height: top + height,
          role: "img", "aria-label": `A matrix of ${size}.`,
        },
        svg("g", { transform: `translate(${left} ${top})` },
          svg("rect", { class: "ground", width, height }),
          shapes("bands", [...deleted].map(band)),
          shapes("entries", edges.filter((edge) => !isCut(edge)).map(entry)),
          shapes("entries cut", edges.filter(isCut).map(entry)),
          labelled && [
            rows.map((v) => label(v, "row", `translate(-8 ${y.get(v) + cell / 2})`)),
            columns.map((v) =>
              label(v, "column", `translate(${x.get(v) + cell / 2} -8) rotate(-90)`)),
          ]))),
    h("footer", {},
      legend([["entry", "edge that stays"], deleted.size > 0 && ["cut", "edge at the set"]]),
      h("span", { class: "quiet" }, size)),
  ];
}
