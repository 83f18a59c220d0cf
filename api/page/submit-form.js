// Turns chosen or dropped files into a job. There is one form, so an upload outlives its view.

import { h, refresh, show } from "./dom.js";
import { EXAMPLES } from "./examples.js";
import { checkFields, clearFault, showFault } from "./form-faults.js";
import { upload } from "./http.js";
import { priorityField, tagsField, tagsOf } from "./job-fields.js";
import { describeOptions, listsAsFiles, solverFields, solverOptionsOf } from "./solver-fields.js";
import { jobTitle, plural, shortened } from "./text.js";
import { action, field, toast } from "./widgets.js";

const NAME_LENGTH = 80;

const picker = h("input", { type: "file", multiple: true, hidden: true, onchange: submitPicked });
const options = h("details", {});
const chosen = h("span", { class: "quiet" });
const uploads = h("div", { class: "uploads" });
const trouble = h("div");

const showOptions = (values) =>
  show(options,
    h("summary", {}, "Options", chosen),
    h("div", { class: "fields" },
      field("Name", h("input", { name: "name", maxlength: 200, placeholder: "The file's name" })),
      tagsField(),
      priorityField(),
      solverFields(values)));

const showChosen = () => show(chosen, describeOptions(solverOptionsOf(new FormData(submitForm))));

showOptions();

export const submitForm = h("form",
  {
    class: "panel submit",
    "aria-label": "New job",
    onsubmit: (event) => event.preventDefault(),
    oninput: showChosen,
    onkeydown: checkOnEnter,
  },
  h("div", { class: "dropzone" },
    h("strong", {}, "Drop graph files here to solve them"),
    h("p", {}, "Edge lists, graph6, matrices, GraphML, JSON and more; folders and archives too."),
    h("button", { type: "button", class: "primary", onclick: () => picker.click() },
      "Choose files"),
    picker),
  h("div", { class: "tools examples", role: "group", "aria-label": "Examples" },
    h("span", { class: "quiet" }, "Or try an example:"),
    EXAMPLES.map((example) => action(example.title, () => submitExample(example)))),
  uploads, trouble, options);

/** Goes to the form, with these values and the remedies'. A remedy may leave its value open. */
export function prepareSubmission(values, remedies) {
  const set = remedies.map(({ option, value }) => [option, value ?? values[option]]);
  const { option, value } = remedies.at(-1);
  showOptions({ ...values, ...Object.fromEntries(set) });
  showChosen();
  options.open = true;
  addEventListener("hashchange", () => submitForm.elements[option].focus?.(), { once: true });
  location.hash = "#/";
  toast(value === null ? "Fill in the option, then choose the file again." : "Choose the file again.");
}

/** Files submit the form, and Enter does not. It shows what would stand in their way. */
function checkOnEnter({ key, target }) {
  if (key !== "Enter" || target.tagName !== "INPUT") return;
  try {
    checkFields(submitForm);
  } catch (error) {
    showFault(submitForm, error.message, trouble);
  }
}

function submitPicked() {
  const files = [...picker.files].map((file) => [file, file.name]);
  picker.value = ""; // or the same file could not be picked twice
  if (files.length > 0) submitFiles(files);
}

/** It has its own options, as those of the form are meant for the visitor's files. */
async function submitExample({ title, file, text, directed = false }) {
  const form = new FormData();
  form.set("name", `Example: ${title}`);
  form.set("directed", directed);
  form.set("file", new Blob([text]), file);
  const job = await upload("v1/jobs", form, () => {}, new AbortController().signal);
  if (submitForm.isConnected) location.hash = `#/jobs/${job.id}`;
}

/** `files` is a list of [file, name], or a promise of one. */
export async function submitFiles(files) {
  const row = h("div", { class: "upload" });
  const stop = new AbortController();
  clearFault(submitForm);
  uploads.append(row);
  try {
    const job = await createJob(await files, row, stop);
    submitForm.elements.name.value = "";
    if (submitForm.isConnected && uploads.children.length === 1) location.hash = `#/jobs/${job.id}`;
    else toast(`Submitted ${jobTitle(job)}.`);
  } catch (error) {
    const outcome = "Nothing was submitted. ";
    if (stop.signal.aborted) toast("The upload was stopped.");
    else if (submitForm.isConnected) showFault(submitForm, error.message, trouble, outcome);
    else toast(outcome + error.message, "bad");
  }
  row.remove();
}

function createJob(files, row, stop) {
  if (files.length === 0) throw new Error("The folder has no files.");
  checkFields(submitForm);
  const name = nameOf(files);

  // Once all is sent, the service makes the job whether or not anyone waits for the answer.
  function report(sent, size) {
    const sending = sent < size;
    refresh(row,
      h("bdi", {}, sending ? `Sending ${name}` : `Reading ${name}`),
      h("progress", { "aria-label": "Upload", max: size, value: sending && sent }),
      sending && action("Stop", () => stop.abort()));
  }

  report(0, 1);
  return upload("v1/jobs", jobForm(files, name), report, stop.signal);
}

function nameOf(files) {
  const tops = [...new Set(files.map(([, name]) => name.split("/")[0]))];
  const first = shortened(tops[0].replace(/\p{Cc}/gu, " "), NAME_LENGTH);
  return tops.length === 1 ? first : `${first} and ${plural(tops.length - 1, "other")}`;
}

function jobForm(files, name) {
  const form = new FormData(submitForm);
  form.set("name", form.get("name").trim() || name);
  for (const tag of tagsOf(form)) form.append("tag", tag);
  form.delete("tags");
  listsAsFiles(form);
  for (const [file, source] of files) form.append("file", file, source);
  return form;
}
