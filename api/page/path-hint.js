// Says what a schedule's path matches now, so that a mistyped one does not go unnoticed.

import { send } from "./http.js";
import { count, plural } from "./text.js";

const MOST_COUNTED = 1000;

/** Resolves to {isEmpty, text}. */
export async function pathHint(path) {
  try {
    const { files, first, others } = await send("POST", "v1/schedules/match", { path });
    if (files === 0) {
      const held = others.length > 0 ? `files such as ${others.join(", ")}` : "no file";
      return { isEmpty: true, text: `No file matches this path yet. The data folder has ${held}.` };
    }
    const amount = files < MOST_COUNTED ? plural(files, "file") : `${count(files)} files or more`;
    const more = files > first.length ? ", …" : "";
    return { isEmpty: false, text: `It matches ${amount}: ${first.join(", ")}${more}` };
  } catch (error) {
    return { isEmpty: !error.mayPass, text: error.message.replace(/^path: /, "") };
  }
}
