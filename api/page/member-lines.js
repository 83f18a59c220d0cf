// Vertices, arcs and weights, one on each line. The rules are those of formats/member_files.py.

import { h } from "./dom.js";
import { field, toast } from "./widgets.js";

const WEIGHED = [/^("(?:[^"]|"")*")[\s,;]+(.+)$/, /^(.+)[\t;](.+)$/, /^(.+),(.+)$/, /^(.+)\s(.+)$/];
const HEADING = /^(?!(?:nan?|inf|infinity|none|null)$)[\p{L}_]/iu;

export const quoted = (label) => `"${label.replaceAll('"', '""')}"`;

const unquoted = (text) =>
  (/^"(?:[^"]|"")*"$/.test(text) ? text.slice(1, -1).replaceAll('""', '"') : text);

export const linesIn = (text) => text.split(/\r\n?|\n/).filter((line) => line.trim());

const entriesIn = (text) =>
  linesIn(text).map((line) => line.trim()).filter((line) => !line.startsWith("#"));

export const labelsInFile = (text) => entriesIn(text).map(unquoted).join("\n");

/** A line with no weight gets an empty one, for the service to refuse. */
export const weightsIn = (text) =>
  entriesIn(text)
    .map((line) => WEIGHED.map((it) => it.exec(line)).find(Boolean)?.slice(1) ?? [line, ""])
    .map((pair) => pair.map((part) => unquoted(part.trim())))
    .filter(([, weight], at) => at > 0 || !HEADING.test(weight));

export const weightLine = ([label, weight]) =>
  `${/^[\s#]|\s$|[",;\t]/.test(label) ? quoted(label) : label},${weight}`;

function decoded(bytes) {
  const encoding = { "255,254": "utf-16le", "254,255": "utf-16be" }[bytes.subarray(0, 2)];
  try {
    return new TextDecoder(encoding, { fatal: true }).decode(bytes);
  } catch {
    return new TextDecoder("windows-1252").decode(bytes);
  }
}

/** A field of lines, which a file can fill. `typed` turns the file's text into the field's. */
export function linesField({ name, title }, lines, hint, typed = (text) => text) {
  const area =
    h("textarea", { name, rows: 2, autocapitalize: "none", spellcheck: "false" }, lines.join("\n"));

  async function onchange({ target: { files: [file] } }) {
    const text = await file.arrayBuffer().then((it) => decoded(new Uint8Array(it)), () => "\0");
    if (text.includes("\0")) return toast(`${file.name} cannot be read as text.`, "bad");
    if (entriesIn(text).length === 0) return toast(`${file.name} lists nothing.`, "bad");
    area.value = typed(text);
    area.dispatchEvent(new Event("input", { bubbles: true }));
  }

  const element = field(title, area, hint);
  const onclick = () => h("input", { type: "file", onchange }).click();
  element.append(
    h("button", { type: "button", title: `Fill in “${title}”`, onclick }, "Load a file"));
  element.classList.add("lines");
  return element;
}
