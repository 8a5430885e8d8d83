import * as core from "../../../dist/index.js";
import { groundColumns, readSweeps } from "../../velodyne.js";

/** @import { Task } from "../../types.js" */

/** @type {Task} */
export function velodyne({ input }) {
  const sweeps = readSweeps(input);
  return { run: () => sweeps.map((packets) => core.fromVelodyneScan(packets)), columns: groundColumns };
}
