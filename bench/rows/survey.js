// Nothing in npm or Debian 12 is known to write these formats, so survey/ does, and the peers' reading checks it.
import { readFileSync, writeFileSync } from "node:fs";
import { runOnce } from "../contenders.js";
import { fromScene, scene } from "../inputs.js";
import { readsWithin, writesWithin } from "../survey/checks.js";
import { GRID_STEP } from "../survey/las.js";
import { within } from "../targets.js";

/** @import { Job } from "../types.js" */

/** Half a step, and the rounding to float32 of the columns that are checked. */
const ON_THE_GRID = GRID_STEP / 2 + 1e-5;
/** The scene's extent lets LAS store steps of a tenth of this. */
const MICROMETRE = 1e-6;

/** @returns {Job[]} */
export function surveyJobs(/** @type {number} */ points) {
  const onTheGrid = readsWithin(ON_THE_GRID, "user_data");
  const ourLas = fromScene(points, "ours", "las", (input, output) =>
    runOnce(["pointfield"], { task: "write", input, output, encoding: "binary" }),
  );
  return [
    read(points, "las", ["copc", "loaders.gl"], onTheGrid, within(4, "read the file")),
    {
      name: "LAS write",
      task: "write",
      input: scene(points),
      sample: ourLas,
      output: "out.las",
      check: writesWithin(MICROMETRE),
      contenders: ["pointfield", "write the bytes"],
      targets: [within(4, "write the bytes")],
    },
    read(points, "laz", ["copc", "loaders.gl"], onTheGrid),
    read(points, "e57", ["web-e57"], readsWithin(0, "rowIndex")),
  ];
}

/** @returns {Job} */
function read(points, format, peers, check, ...targets) {
  const input = fromScene(points, "scene", format, async (scenePath, output) => {
    const writer = await import(`../survey/${format}.js`);
    writeFileSync(output, writer[`${format}File`](readFileSync(scenePath)));
  });
  const contenders = ["pointfield", ...peers, "read the file"];
  return { name: `${format.toUpperCase()} read`, task: "read", input, check, contenders, targets };
}
