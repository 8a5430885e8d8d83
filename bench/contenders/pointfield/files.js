import * as files from "../../../dist/node.js";
import { columns, sceneCloud } from "./scene.js";

/** @import { Task } from "../../types.js" */

/** @type {Task} */
export const read = ({ input, jobs }) => ({ run: () => files.readCloud(input, { jobs }), columns });

/** @type {Task} */
export function write({ input, output, encoding, jobs }) {
  const cloud = sceneCloud(input);
  return { run: () => files.writeCloud(output, cloud, { encoding, jobs }) };
}
