// Calls to the API. Addresses are relative, so the page also works under a proxy's prefix.

import { inPageWords } from "./messages.js";

const UNREACHABLE = "The service does not answer.";

export class ServiceError extends Error {
  constructor(message, status = null) {
    super(message);
    this.status = status;
  }

  get mayPass() {
    return this.status === null || this.status >= 500;
  }
}

export function address(path, query = {}) {
  const given = Object.entries(query).filter(([, value]) => (value ?? "") !== "");
  return given.length ? `${path}?${new URLSearchParams(given)}` : path;
}

export const get = async (path, query, signal) =>
  (await request(address(path, query), { signal })).value;

/** Resolves to {value, version}. A change that is sent with that version overwrites no other. */
export const getVersioned = (path) => request(path, {});

export async function send(method, path, body, version) {
  const headers = { "Content-Type": "application/json", ...(version && { "If-Match": version }) };
  return (await request(path, { method, ...(body && { headers, body: JSON.stringify(body) }) })).value;
}

/** Sends changes to the thing at `path`. After each, and after a refusal, its view is behind. */
export const changerOf = (path, onChanged) => async (method, route, body) => {
  let isGone = false;
  try {
    const value = await send(method, path + route, body);
    isGone = method === "DELETE";
    return value;
  } finally {
    if (!isGone) onChanged();
  }
};

/** Not `fetch`, which cannot report how much was sent. */
export function upload(path, form, onProgress, signal) {
  return new Promise((resolve, reject) => {
    const call = new XMLHttpRequest();
    call.upload.onprogress = (event) => onProgress(event.loaded, event.total);
    call.onload = () => resolve(call);
    call.onabort = () => reject(signal.reason);
    call.onerror = () =>
      reject(new ServiceError("The upload broke off: the service or a file is out of reach."));
    signal.onabort = () => call.abort();
    call.open("POST", path);
    call.send(form);
  }).then((call) => answer(call.status, call.responseText));
}

/** Resolves to its root element. Not `fetch`, as the page's policy lets no script parse markup. */
export function getSvg(url, signal) {
  return new Promise((resolve, reject) => {
    signal.throwIfAborted();
    const call = new XMLHttpRequest();
    call.onload = () => resolve(call);
    call.onabort = () => reject(signal.reason);
    call.onerror = () => reject(new ServiceError(UNREACHABLE));
    signal.addEventListener("abort", () => call.abort());
    call.open("GET", url);
    call.send();
  }).then((call) =>
    call.status === 200 ? call.responseXML.documentElement : answer(call.status, call.responseText));
}

async function request(url, options) {
  let response, text;
  try {
    response = await fetch(url, options);
    text = await response.text();
  } catch {
    options.signal?.throwIfAborted();
    throw new ServiceError(UNREACHABLE);
  }
  return { value: answer(response.status, text), version: response.headers.get("ETag") };
}

function answer(status, text) {
  if (status < 300) return text ? parseExactly(text) : null;
  if (status === 401) location.reload(); // the sign-in ran out, and this address now asks for it
  throw new ServiceError(reason(status, text), status);
}

function reason(status, text) {
  try {
    return inPageWords(JSON.parse(text).error.message);
  } catch {
    return `The service answered with status ${status}.`; // a proxy's own page
  }
}

/** Numbers too long for a double stay as written: rounding would merge labels and alter weights. */
function parseExactly(text) {
  const long = /[\d.]{16}/;
  if (!JSON.rawJSON || !long.test(text)) return JSON.parse(text);
  return JSON.parse(text, (_, value, { source }) =>
    typeof value === "number" && long.test(source) ? JSON.rawJSON(source) : value);
}
