// Shows the view that the address names.

import { show } from "./dom.js";
import { onDrop } from "./dropping.js";
import { send } from "./http.js";
import { jobView } from "./job-view.js";
import { jobsView } from "./jobs-view.js";
import { resultView } from "./result-view.js";
import { scheduleView } from "./schedule-view.js";
import { schedulesView } from "./schedules-view.js";
import { NEEDS_TOKEN, READ_ONLY } from "./service.js";
import { submitFiles } from "./submit-form.js";
import { action, empty, heading, toast } from "./widgets.js";

// A view is called with {main, id, query, signal}. The signal ends when the view is left.
const ROUTES = [
  [/^\/?$/, "jobs", jobsView],
  [/^\/jobs\/(\d+)$/, "jobs", jobView],
  [/^\/results\/(\d+)$/, "jobs", resultView],
  [/^\/schedules$/, "schedules", schedulesView],
  [/^\/schedules\/(\d+)$/, "schedules", scheduleView],
  [/^/, null, unknownView],
];

const main = document.querySelector("main");
let visit;

function unknownView() {
  show(main, heading([["Jobs", "#/"]], "Not found"), empty("No such page", "Check the address."));
}

function route() {
  visit?.abort();
  visit = new AbortController();
  const [path, search] = location.hash.slice(1).split("?");
  const [pattern, section, view] = ROUTES.find(([pattern]) => pattern.test(path));
  for (const link of document.querySelectorAll("[data-section]")) {
    link.ariaCurrent = link.dataset.section === section ? "true" : null;
  }
  const query = new URLSearchParams(search);
  view({ main, id: pattern.exec(path)[1], query, signal: visit.signal });
}

async function signOut() {
  await send("DELETE", "v1/session");
  location.reload();
}

addEventListener("hashchange", () => {
  route();
  scrollTo(0, 0);
  main.focus({ preventScroll: true });
});
onDrop((files) => {
  if (READ_ONLY) return toast("This token may only read.", "bad");
  location.hash = "#/";
  submitFiles(files);
});
if (NEEDS_TOKEN) document.querySelector(".masthead").append(action("Sign out", signOut));
route();
