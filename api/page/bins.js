// Cuts an axis of whole numbers into bins of one round width: 1, 2, 5, 10, 20 and so on.

import { count } from "./text.js";

/** At most `most` `bins`, each {from, to}, that hold the values, and the `place` of any value. */
export function binning(values, most) {
  const least = values.reduce((low, it) => Math.min(low, it), Infinity);
  const largest = values.reduce((high, it) => Math.max(high, it), 0);
  let width = 1;
  const place = (value) => Math.floor(value / width) - Math.floor(least / width);
  for (let step = 0; place(largest) >= most; step++) width *= step % 3 === 1 ? 2.5 : 2;
  const bins = Array.from({ length: place(largest) + 1 }, (_, at) => {
    const from = (Math.floor(least / width) + at) * width;
    return { from, to: from + width - 1 };
  });
  return { bins, place };
}

export const span = ({ from, to }) => (from === to ? count(from) : `${count(from)} to ${count(to)}`);
