import type { Cloud } from "../../cloud.js";
import { checkCount } from "../arguments.js";
import { type Positions, positionsOf } from "../positions.js";
import { takeFinite } from "../select/choose.js";
import { type Cells, extentOf, groupByCell } from "./cells.js";

// A grid may have this many times the cells that were asked for. The surplus is skipped evenly.
const SURPLUS = 1.1;
const MOST_GRIDS = 24;

/**
 * `count` of the cloud's own points, or all finite ones if there are fewer, spread evenly through space: dense
 * parts lose the most. They keep their order.
 */
export function thinToCount(cloud: Cloud, count: number): Cloud {
  checkCount("the number of points", count);
  const positions = positionsOf(cloud);
  if (positions.count <= count) return takeFinite(cloud, positions.indices);
  const cells = gridWithAtLeast(positions, count);
  const chosen = new Uint32Array(count).map((_, i) => {
    const share = (i + 0.5) / count;
    if (!cells) return positions.indices[Math.floor(share * positions.count)];
    const cell = Math.floor(share * cells.count);
    return positions.indices[cells.members[(cells.starts[cell] + cells.starts[cell + 1]) >>> 1]];
  });
  return takeFinite(cloud, chosen.sort());
}

/** The coarsest grid found with `count` cells or more. There is none where too many points coincide. */
function gridWithAtLeast(positions: Positions, count: number): Cells | undefined {
  const extent = extentOf(positions);
  const size = Math.max(...extent.map(([min, max]) => max - min));
  if (!(size > 1e-200 && size < 1e200)) return undefined;
  let [fine, coarse] = [size * 2 ** -160, 2 * size];
  let leaf = size / Math.sqrt(count);
  let best: Cells | undefined;
  for (let tried = 0; tried < MOST_GRIDS; tried++) {
    const cells = groupByCell(positions, extent, [leaf, leaf, leaf], false);
    if (cells.count >= count) [best, fine] = [cells, leaf];
    else coarse = leaf;
    if (best && best.count <= SURPLUS * count) break;
    // On a surface, the cells grow with the square of their fineness. Where that guess keeps failing, bisect.
    const guess = leaf * Math.sqrt(cells.count / (count * Math.sqrt(SURPLUS)));
    leaf = tried < MOST_GRIDS / 3 && guess > fine && guess < coarse ? guess : Math.sqrt(fine) * Math.sqrt(coarse);
  }
  return best;
}
