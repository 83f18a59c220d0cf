// How the matrix shows a vertex's role in the minimum sets: by its colour, and by how full it is.

import { svg } from "./dom.js";

export const ROLES = {
  always: "always in a minimum set",
  sometimes: "sometimes",
  never: "never",
  undecided: "undecided",
};

/** The legend's entries for the roles that occur. */
export const roleLegend = ({ roles }) =>
  Object.entries(ROLES).filter(([role]) => roles.includes(role));

/** The paint that fills half of a mark. The CSS knows it by its id. */
export const halfFill = () =>
  svg("linearGradient", { id: "matrix-half", class: "half" },
    svg("stop", { offset: 0.5 }), svg("stop", { offset: 0.5, class: "hollow" }));
