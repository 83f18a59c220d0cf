// Shows the service's drawing of a result, with the tools to look at it.

import { h, show } from "./dom.js";
import { address, getSvg } from "./http.js";
import { answerOf } from "./set-kinds.js";
import { action, checkbox, download, empty, panel, toast } from "./widgets.js";

const MOST_PIXELS_PER_UNIT = 2; // Zooming ends when the smallest labels are twice their own size.
const LEAST_MAX_ZOOM = 4;
const MOST_UNASKED = 1_000_000; // The service reads all vertices and edges to find the cycles.

/** `path` is the result's. Returns the panel, and `load` if it is to be filled at once. */
export function drawingPanel(result, path, signal) {
  const frame = h("div", { class: "frame", tabindex: 0, role: "group", "aria-label": "Drawing" },
    h("p", { class: "empty" }, "Drawing…"));
  const save = download("SVG", `${path}/drawing`);
  const tools = h("div", { class: "tools" });
  const choices = { witness: null, full_size: null };
  let zoom = 1, latest;

  async function fetchDrawing() {
    const url = (save.href = latest = address(`${path}/drawing`, choices));
    const drawing = await getSvg(url, signal);
    if (url !== latest) return;
    const { scrollLeft, scrollTop } = frame;
    drawing.querySelector(":scope > title").remove(); // or it would be a tooltip everywhere
    frame.style.setProperty("--width", drawing.getAttribute("width"));
    frame.style.setProperty("--height", drawing.getAttribute("height"));
    show(frame, drawing);
    frame.scrollTo(scrollLeft, scrollTop);
  }

  async function onChoice({ target }) {
    choices[target.name] = target.checked || null;
    try {
      await fetchDrawing();
    } catch (error) {
      choices[target.name] = (target.checked = !target.checked) || null;
      save.href = address(`${path}/drawing`, choices);
      if (!signal.aborted) toast(error.message, "bad");
    }
  }

  function zoomBy(factor) {
    const before = zoom, drawing = frame.firstChild;
    const pixelsPerUnit = drawing.getScreenCTM().a / zoom;
    const most = Math.max(LEAST_MAX_ZOOM, MOST_PIXELS_PER_UNIT / pixelsPerUnit);
    if (zoom * factor < 1 || zoom * factor > most) return;
    zoom *= factor;
    const centred = (start, length) => ((start + length / 2) * zoom) / before - length / 2;
    const left = centred(frame.scrollLeft, frame.clientWidth);
    const top = centred(frame.scrollTop, frame.clientHeight);
    frame.classList.toggle("zoomed", zoom > 1);
    frame.style.setProperty("--zoom", zoom);
    frame.scrollTo(left, top);
  }

  const zoomButton = (sign, name, factor) =>
    h("button", { type: "button", "aria-label": name, onclick: () => zoomBy(factor) }, sign);

  async function load() {
    try {
      await fetchDrawing();
    } catch (error) {
      if (error.status !== 409) throw error;
      return frame.replaceWith(empty("No drawing", error.message));
    }
    frame.classList.toggle("bare", !frame.querySelector(".vertex"));
    const hasWitness = result.chordal_bipartite === false && !result.cycle;
    show(tools,
      answerOf(result).size > 0 && checkbox("Remove the set",
        { onchange: ({ target }) => frame.classList.toggle("forest", target.checked) }),
      hasWitness && checkbox("Why not chordal bipartite", { name: "witness", onchange: onChoice }),
      frame.firstChild.hasAttribute("data-fitted") &&
        checkbox("Full size", { name: "full_size", onchange: onChoice }),
      zoomButton("−", "Zoom out", 1 / 2),
      zoomButton("+", "Zoom in", 2),
      save);
  }

  const element = panel("Drawing", tools, frame);
  if (result.vertices + result.edges <= MOST_UNASKED) return { element, load };
  const waiting = frame.firstChild;
  show(frame, empty("A very large graph", "It takes a while to find the part that lies on cycles."));
  show(tools, action("Draw that part", () => (show(frame, waiting), load())));
  return { element };
}
