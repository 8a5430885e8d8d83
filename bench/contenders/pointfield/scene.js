import { readFileSync } from "node:fs";
import * as core from "../../../dist/index.js";
import { FIELDS, POINT_STEP } from "../../scene.js";

export function columns(cloud) {
  return Object.fromEntries(cloud.fields.map(({ name }) => [name, core.column(cloud, name)]));
}

export function sceneCloud(path) {
  const data = readFileSync(path);
  const shape = { width: data.length / POINT_STEP, height: 1, pointStep: POINT_STEP, rowStep: data.length };
  return { fields: FIELDS, ...shape, isBigEndian: false, isDense: true, data };
}
