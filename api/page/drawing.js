// Shows the service's drawing of a result, with the tools to look at it.

import { h, show } from "./dom.js";
import { address, getSvg } from "./http.js";
import { checkbox, download, empty, panel, toast } from "./widgets.js";

const MOST_PIXELS_PER_UNIT = 2; // Zooming ends when the smallest labels are twice their own size.
const LEAST_MAX_ZOOM = 4;

/** `path` is the result's. Returns the panel, and `load`, which fills it. */
export function drawingPanel(result, path, signal) {
  const frame = h("div", { class: "frame", tabindex: 0, role: "group", "aria-label": "Drawing" },
    h("p", { class: "empty" }, "Drawing…"));
  const save = download("SVG", `${path}/drawing`);
  const tools = h("div", { class: "tools" });
  let zoom = 1, latest;

  async function fetchDrawing(witness) {
    const url = (latest = address(`${path}/drawing`, { witness: witness || null }));
    const drawing = await getSvg(url, signal);
    if (url !== latest) return;
    const { scrollLeft, scrollTop } = frame;
    drawing.querySelector(":scope > title").remove(); // or it would be a tooltip everywhere
    frame.style.setProperty("--width", drawing.getAttribute("width"));
    frame.style.setProperty("--height", drawing.getAttribute("height"));
    show(frame, drawing);
    frame.scrollTo(scrollLeft, scrollTop);
    save.href = url;
  }

  async function onWitness({ target }) {
    try {
      await fetchDrawing(target.checked);
    } catch (error) {
      target.checked = !target.checked;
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
      await fetchDrawing(false);
    } catch (error) {
      if (error.status !== 409) throw error;
      return show(frame, empty("No drawing", error.message));
    }
    const hasWitness = result.chordal_bipartite === false && !result.cycle;
    show(tools,
      result.fvs_size > 0 && checkbox("Remove the set",
        { onchange: ({ target }) => frame.classList.toggle("forest", target.checked) }),
      hasWitness && checkbox("Why not chordal bipartite", { onchange: onWitness }),
      zoomButton("−", "Zoom out", 1 / 2),
      zoomButton("+", "Zoom in", 2),
      save);
  }

  return { element: panel("Drawing", tools, frame), load };
}
