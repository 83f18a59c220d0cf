// Keeps part of the page up to date.

import { show } from "./dom.js";
import { ServiceError } from "./http.js";
import { problem } from "./widgets.js";

export const BUSY_MS = 600;
export const IDLE_MS = 5000;
const RETRY_MS = 2000;

/**
 * Runs `step(signal)` now, and again after the pause that it returns, if any, until `signal` ends
 * it. Failures are shown in `trouble`. Returns a function that starts over at once.
 */
export function poll(step, trouble, signal) {
  let round, timer;

  function stop() {
    round?.abort();
    clearTimeout(timer);
  }

  async function run() {
    stop();
    if (signal.aborted) return;
    const own = (round = new AbortController());
    const started = performance.now();
    let pause;
    try {
      pause = await step(own.signal);
      show(trouble);
    } catch (error) {
      if (own.signal.aborted) return;
      const again = error instanceof ServiceError && error.mayPass;
      pause = again && RETRY_MS;
      const message = again ? `${error.message} Trying again…` : error.message;
      if (trouble.textContent !== message) show(trouble, problem(message));
    }
    if (!pause || own.signal.aborted) return;
    // A slow answer is asked for less often, so watching a large job does not hold it up.
    timer = setTimeout(whenVisible, Math.max(pause, 4 * (performance.now() - started)));
  }

  function whenVisible() {
    if (!document.hidden) run();
    else document.addEventListener("visibilitychange", run, { once: true, signal });
  }

  signal.addEventListener("abort", stop);
  run();
  return run;
}
