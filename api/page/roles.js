// How the figures show a vertex's role in the minimum sets: by its colour, and by how full it is.

import { svg } from "./dom.js";
import { percent } from "./text.js";

export const ROLES = {
  always: "always in a minimum set",
  sometimes: "sometimes",
  never: "never",
  undecided: "undecided",
};

/** The legend's entries for the roles that occur. */
export const roleLegend = ({ roles }) =>
  Object.entries(ROLES).filter(([role]) => roles.includes(role));

export const roleInWords = ({ roles, shares }, v) => ({
  always: "in every minimum set",
  sometimes: `in ${shares[v] === undefined ? "some" : percent(shares[v])} of the minimum sets`,
  never: "in no minimum set",
  undecided: "undecided",
})[roles[v]];

/** The paint that fills half of a mark. Each figure has its own, under the name in its CSS. */
export const halfFill = (id) =>
  svg("linearGradient", { id, class: "half" },
    svg("stop", { offset: 0.5 }), svg("stop", { offset: 0.5, class: "hollow" }));
