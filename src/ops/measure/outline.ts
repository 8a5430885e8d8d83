import { orient2d } from "robust-predicates";

/** The corners of the convex hull of the points' x and y, counter-clockwise. One or two where it has no area. */
export function outlineOf(xyz: Float64Array): number[] {
  const compare = (a: number, b: number): number => xyz[3 * a] - xyz[3 * b] || xyz[3 * a + 1] - xyz[3 * b + 1];
  const sorted = Array.from({ length: xyz.length / 3 }, (_, i) => i).sort(compare);
  const distinct = sorted.filter((point, i) => i === 0 || compare(sorted[i - 1], point) !== 0);
  if (distinct.length < 3) return distinct;
  return [...leftTurningChain(xyz, distinct), ...leftTurningChain(xyz, distinct.reverse())];
}

// Half of Andrew's monotone chain, without its last point, which starts the other half.
function leftTurningChain(xyz: Float64Array, points: readonly number[]): number[] {
  // `orient2d` takes y as pointing down.
  const turnsLeft = (a: number, b: number, c: number): boolean =>
    orient2d(xyz[3 * a], xyz[3 * a + 1], xyz[3 * b], xyz[3 * b + 1], xyz[3 * c], xyz[3 * c + 1]) < 0;
  const chain: number[] = [];
  for (const point of points) {
    while (chain.length > 1 && !turnsLeft(chain[chain.length - 2], chain[chain.length - 1], point)) chain.pop();
    chain.push(point);
  }
  return chain.slice(0, -1);
}

/** The direction, in x and y, of a side of the smallest rectangle around an outline's corners. */
export function tightestDirection(corners: Float64Array): [x: number, y: number] {
  const count = corners.length / 3;
  const reach = (i: number, x: number, y: number): number =>
    corners[3 * (i % count)] * x + corners[3 * (i % count) + 1] * y;
  const climb = (from: number, x: number, y: number): number => {
    let i = from;
    while (i < from + count && reach(i + 1, x, y) >= reach(i, x, y)) i++;
    return i;
  };
  let best: [number, number] = [1, 0];
  let least = Infinity;
  // Rotating calipers: that rectangle lies along an edge, and its other three contacts only ever move forward.
  for (let edge = 0, front = 0, top = 0, back = 0; edge < count; edge++) {
    const [dx, dy] = [reach(edge + 1, 1, 0) - reach(edge, 1, 0), reach(edge + 1, 0, 1) - reach(edge, 0, 1)];
    const [x, y] = [dx / Math.hypot(dx, dy), dy / Math.hypot(dx, dy)];
    front = climb(Math.max(front, edge + 1), x, y);
    top = climb(Math.max(top, front), -y, x);
    back = climb(Math.max(back, top), -x, -y);
    const area = (reach(front, x, y) - reach(back, x, y)) * (reach(top, -y, x) - reach(edge, -y, x));
    if (area < least) [best, least] = [[x, y], area];
  }
  return best;
}
