// The service's messages in the page's words, which name fields in place of flags and commands.

import { READ_OPTIONS, SOLVER_OPTIONS } from "./service.js";

const OPTIONS = [...READ_OPTIONS, ...SOLVER_OPTIONS];
const FLAG = /(?<![\w'"-])--([a-z][a-z-]*)(?: \(\w+=True\)| (\w[\w-]*(?:,\w+)?))?/g;
const CLAUSE_WITH_COMMAND = /; [^;]*`cyclecut [^;]*/g;

export function asField({ option, value }) {
  const { title } = OPTIONS.find(({ name }) => name === option);
  return typeof value === "string" ? `“${title}: ${value}”` : `“${title}”`;
}

/** For text that does not say where its options are: an error, a notice, or an old warning. */
export const inPageWords = (message) =>
  message.replace(CLAUSE_WITH_COMMAND, "").replace(FLAG, (whole, flag, next) => {
    const known = OPTIONS.find((it) => (it.singular ?? it.name) === flag.replaceAll("-", "_"));
    if (!known) return whole;
    const isValue = known.choices.includes(next) || (known.kind === "pair" && next?.includes(","));
    const value = isValue && next !== "A,B" ? next : null;
    return asField({ option: known.name, value }) + (next && !isValue ? ` ${next}` : "");
  });

/** For a diagnostic. */
export function worded({ message, remedies }) {
  if (remedies.length === 0) return inPageWords(message);
  const characters = [...message]; // A remedy's place counts code points.
  for (const remedy of [...remedies].reverse()) {
    characters.splice(remedy.start, remedy.end - remedy.start, asField(remedy));
  }
  return characters.join("");
}
