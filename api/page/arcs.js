// The paths of a directed graph's arcs and of their heads.

const BEND = 0.12; // of an arc's length
const LEAST_BEND = 9;
const MOST_BEND = 26;

/**
 * `at` has each vertex's place, and `radiusOf(v)` its size. Returns a function that gives an arc's
 * `line` and `head`. The two arcs of a two-way pair bend apart, and a loop stands above its vertex.
 */
export function arcShapes(arcs, at, radiusOf, headLength) {
  const present = new Set(arcs.map(String));
  const text = (point) => point.map((value) => value.toFixed(1)).join(",");

  function toward([x, y], [toX, toY], distance) {
    const share = distance / (Math.hypot(toX - x, toY - y) || 1);
    return [x + (toX - x) * share, y + (toY - y) * share];
  }

  function controls(u, v) {
    const [x, y] = at[u], dx = at[v][0] - x, dy = at[v][1] - y;
    const reach = 2.4 * headLength + 2 * radiusOf(u);
    if (u === v) return [[x - 0.75 * reach, y - reach], [x + 0.75 * reach, y - reach]];
    const length = Math.hypot(dx, dy) || 1;
    const bend = present.has(`${v},${u}`)
      ? Math.max(LEAST_BEND, Math.min(MOST_BEND, BEND * length)) / length
      : 0;
    return [1 / 3, 2 / 3].map((share) => [x + share * dx - bend * dy, y + share * dy + bend * dx]);
  }

  return ([u, v]) => {
    const [first, last] = controls(u, v);
    const tip = toward(at[v], last, radiusOf(v) + 1);
    const base = toward(at[v], last, radiusOf(v) + 1 + headLength);
    const across = [0.4 * (base[1] - tip[1]), 0.4 * (tip[0] - base[0])];
    const corner = (side) => text(base.map((value, axis) => value + side * across[axis]));
    return {
      line: `M${at[u]}C${text(first)} ${text(last)} ${text(base)}`,
      head: `M${text(tip)}L${corner(1)}L${corner(-1)}z`,
    };
  };
}
