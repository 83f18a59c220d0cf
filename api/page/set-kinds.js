// What differs between a set of vertices and a set of arcs: the API's fields, and the words.

import { verbatim } from "./text.js";

const kind = (field, one, many, write) => ({
  field,
  size: `${field}_size`,
  sizeTitle: `${field.toUpperCase()} size`,
  title: `Feedback ${one} set`,
  one,
  many,
  write,
});

export const VERTEX_SET = kind("fvs", "vertex", "vertices", verbatim);
export const ARC_SET = kind("fas", "arc", "arcs", (ends) => ends.map(verbatim).join(" → "));

/** Of a result, or of a job's options. */
export const kindOf = ({ arcs }) => (arcs ? ARC_SET : VERTEX_SET);

export function answerOf(result) {
  const { field, size } = kindOf(result);
  return { members: result[field], size: result[size], weight: result[`${field}_weight`] };
}
