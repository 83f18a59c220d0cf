// How values are written for a person.

const NONE = "–";
const EXACT_DIGITS = 15;
const COUNT = new Intl.NumberFormat("en");
const BRIEF_COUNT = new Intl.NumberFormat("en", { notation: "compact" });
const MOMENT = new Intl.DateTimeFormat(undefined, { dateStyle: "medium", timeStyle: "short" });

export const count = (value) => (value === null ? NONE : COUNT.format(value));

export const briefCount = (value) => BRIEF_COUNT.format(value);

export const plural = (value, one, many = `${one}s`) =>
  `${count(value)} ${value === 1 ? one : many}`;

/** A count in decimal text, which may be far too large for a number. */
export function longCount(digits) {
  if (digits.length <= EXACT_DIGITS) return count(Number(digits));
  const [leading, power] = Number(digits.slice(0, EXACT_DIGITS)).toExponential(1).split("e");
  const exponent = String(Number(power) + digits.length - EXACT_DIGITS);
  return `about ${leading} × 10${exponent.replace(/\d/g, (digit) => "⁰¹²³⁴⁵⁶⁷⁸⁹"[digit])}`;
}

/** For a share that is neither none nor all, so never 0% or 100%. */
export function percent(share) {
  if (share < 0.01) return "<1%";
  return share > 0.99 ? ">99%" : `${Math.round(100 * share)}%`;
}

export const moment = (iso) => (iso ? MOMENT.format(new Date(iso)) : NONE);

/** A label or a weight, digit for digit. */
export const verbatim = (value) => (typeof value === "string" ? value : JSON.stringify(value));

export function shortened(text, length) {
  const letters = [...text.slice(0, 2 * length + 2)];
  return letters.length > length ? `${letters.slice(0, length - 1).join("")}…` : text;
}

/** A label as the matrix shows it, and the pixels that each letter takes there. */
export const figureLabel = (label) => shortened(label, 22);
export const LETTER_WIDTH = 6.6;

export function duration(seconds) {
  if (seconds < 59.5) return `${seconds.toFixed(seconds < 10 ? 1 : 0)} s`;
  const minutes = Math.round(seconds / 60);
  return minutes < 60 ? `${minutes} min` : `${Math.floor(minutes / 60)} h ${minutes % 60} min`;
}

export const rate = (perSecond) =>
  `${count(perSecond < 10 ? Number(perSecond.toPrecision(2)) : Math.round(perSecond))} a second`;

export const jobTitle = (job) => job.name ?? `Job ${job.id}`;

export const jobState = (job) => (job.paused ? "paused" : job.state);

/**
 * A graph6 line is the graph itself, so it says more than the graph's place does. Each title is a
 * part of the one that the filter `search` reads.
 */
export function resultTitle({ name, source, index, graph6 }) {
  if (name || !graph6) {
    return shortened(name || `${source ?? "graph"}${index ? `[${index}]` : ""}`, 200);
  }
  const line = shortened(graph6, 60);
  return source && source !== "-" ? `${shortened(source, 200)}[${index}] ${line}` : line;
}

export const scheduleTitle = (schedule) => schedule.name ?? schedule.path;

export const scheduleState = (schedule) => (schedule.paused ? "paused" : "active");
