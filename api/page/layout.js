// Places vertices so that distances in the plane follow distances in the graph.
//
// Each component starts from its distances to three far-apart vertices, and is then improved by
// stress majorisation, at O(n²) a round. There is no randomness: a graph always looks the same.

const ROUNDS = 120;
const PAIR_BUDGET = 4e7; // large components get fewer rounds
const SPREAD_ROUNDS = 8;
const SLICE_MS = 12;

/** Resolves to an [x, y] for each vertex, in units of about one edge, for a frame of that shape. */
export async function layOut(size, edges, aspect, signal) {
  const neighbours = Array.from({ length: size }, () => []);
  for (const [u, v] of edges) {
    neighbours[u].push(v);
    neighbours[v].push(u);
  }
  const breathe = breather(signal);
  const points = new Array(size);
  const parts = [];
  for (let first = 0; first < size; first++) {
    if (points[first]) continue;
    const members = [...distancesFrom(first, neighbours).keys()];
    const distances = [];
    for (const member of members) {
      const reached = distancesFrom(member, neighbours);
      distances.push(Uint16Array.from(members, (other) => reached.get(other)));
      await breathe();
    }
    const part = turned(await relaxed(distances, breathe), aspect);
    members.forEach((member, at) => (points[member] = part[at]));
    parts.push(part);
  }
  pack(parts, aspect);
  return points;
}

/** The width and height of points whose least coordinates are 0. */
export const extent = (points) =>
  [0, 1].map((axis) => Math.max(...points.map((point) => point[axis])));

/** Pushes apart the points that are closer than `gap`, as near-twins end up, within the frame. */
export function spread(points, gap, width, height) {
  for (let round = 0; round < SPREAD_ROUNDS; round++) {
    points.forEach((p, v) => {
      for (let u = 0; u < v; u++) {
        const q = points[u], dx = p[0] - q[0], dy = p[1] - q[1];
        if (dx * dx + dy * dy >= gap * gap) continue;
        const push = (gap / (Math.hypot(dx, dy) || gap) - 1) / 2;
        p[0] += dx * push;
        p[1] += dy * push;
        q[0] -= dx * push;
        q[1] -= dy * push;
      }
    });
  }
  const inside = (value, size) => Math.round(Math.max(gap, Math.min(size - gap, value)));
  return points.map(([x, y]) => [inside(x, width), inside(y, height)]);
}

/** Lets the browser handle input whenever the work has run for a while. */
function breather(signal) {
  let since = performance.now();
  return async () => {
    if (performance.now() - since < SLICE_MS) return;
    await new Promise((resolve) => setTimeout(resolve));
    signal.throwIfAborted();
    since = performance.now();
  };
}

function distancesFrom(start, neighbours) {
  const reached = new Map([[start, 0]]);
  for (const [v, distance] of reached) {
    for (const u of neighbours[v]) if (!reached.has(u)) reached.set(u, distance + 1);
  }
  return reached;
}

function firstGuess(distances) {
  const farthest = (row) => distances[row.indexOf(Math.max(...row))];
  const a = farthest(distances[0]);
  const b = farthest(a);
  const c = farthest(a.map((d, v) => Math.min(d, b[v])));
  // The small turn for each vertex parts twins, which would otherwise never leave each other.
  return [
    Float64Array.from(a, (d, v) => (d - b[v]) / 2 + 0.3 * Math.cos(2.4 * v)),
    Float64Array.from(a, (d, v) => c[v] - (d + b[v]) / 2 + 0.3 * Math.sin(2.4 * v)),
  ];
}

async function relaxed(distances, breathe) {
  const size = distances.length;
  if (size === 1) return [[0, 0]];
  const [x, y] = firstGuess(distances);
  for (let round = Math.min(ROUNDS, PAIR_BUDGET / size ** 2); round > 0; round--) {
    for (let v = 0; v < size; v++) settle(v, distances[v], x, y);
    await breathe();
  }
  return Array.from(x, (_, v) => [x[v], y[v]]);
}

/** Moves v to the weighted mean of the places where each other vertex would have it. */
function settle(v, distance, x, y) {
  let sumX = 0, sumY = 0, total = 0;
  for (let u = 0; u < x.length; u++) {
    if (u === v) continue;
    const dx = x[v] - x[u], dy = y[v] - y[u];
    const stretch = distance[u] / (Math.sqrt(dx * dx + dy * dy) || 1);
    const weight = 1 / (distance[u] * distance[u]);
    sumX += weight * (x[u] + dx * stretch);
    sumY += weight * (y[u] + dy * stretch);
    total += weight;
  }
  x[v] = sumX / total;
  y[v] = sumY / total;
}

/** Lays the longest direction along the frame's longer side, and moves the corner to 0, 0. */
function turned(points, aspect) {
  const mean = (value) => points.reduce((sum, point) => sum + value(point), 0) / points.length;
  const cx = mean(([x]) => x), cy = mean(([, y]) => y);
  const slant = 2 * mean(([x, y]) => (x - cx) * (y - cy));
  const excess = mean(([x, y]) => (x - cx) ** 2 - (y - cy) ** 2);
  const angle = Math.atan2(slant, excess) / 2 + (aspect < 1 ? Math.PI / 2 : 0);
  const cos = Math.cos(angle), sin = Math.sin(angle);
  const moved = points.map(([x, y]) => [x * cos + y * sin, y * cos - x * sin]);
  const [left, top] = [0, 1].map((axis) => Math.min(...moved.map((point) => point[axis])));
  return moved.map(([x, y]) => [x - left, y - top]);
}

/** Shifts the components onto shelves, tallest first. */
function pack(parts, aspect) {
  const boxes = parts.map((points) => {
    const [width, height] = extent(points);
    return { points, width: width + 1, height: height + 1 };
  });
  boxes.sort((one, other) => other.height - one.height);
  const area = boxes.reduce((sum, box) => sum + box.width * box.height, 0);
  const shelfWidth = Math.max(Math.sqrt(area * aspect), ...boxes.map((box) => box.width));
  let left = 0, top = 0, bottom = 0;
  for (const { points, width, height } of boxes) {
    if (left + width / 2 > shelfWidth) [left, top] = [0, bottom];
    for (const point of points) {
      point[0] += left;
      point[1] += top;
    }
    left += width;
    bottom = Math.max(bottom, top + height);
  }
}
