import * as core from "../../../dist/index.js";
import { OUSTER_METADATA, readTurns } from "../../lidars.js";
import { groundColumns, readSweeps } from "../../velodyne.js";

/** @import { Task } from "../../types.js" */

/** @type {Task} */
export function velodyne({ input }) {
  const sweeps = readSweeps(input);
  return { run: () => sweeps.map((packets) => core.fromVelodyneScan(packets)), columns: groundColumns };
}

function positions(clouds) {
  const axis = (name) => [name, clouds.flatMap((cloud) => [...core.column(cloud, name)])];
  return Object.fromEntries(["x", "y", "z"].map(axis));
}

/** @type {Task} */
export async function ouster({ input }) {
  const [sweeps, calibration] = [readTurns("ouster", input), await core.parseCalibration(OUSTER_METADATA)];
  return { run: () => sweeps.map((packets) => core.fromOusterPackets(packets, { calibration })), columns: positions };
}

/** @type {Task} */
export function hesai({ input }) {
  const sweeps = readTurns("hesai", input);
  return { run: () => sweeps.map((packets) => core.fromHesaiScan(packets)), columns: positions };
}
