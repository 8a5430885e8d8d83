import { type Command, InvalidArgumentError } from "commander";
import type { Cloud } from "../src/cloud.js";
import type * as Ops from "../src/ops/index.js";
import { positiveNumber } from "./arguments.js";

/** One flag's operation. It is handed the module, which only then has to be loaded. */
type Step = (ops: typeof Ops, cloud: Cloud) => Cloud;

/** The operations that were asked for, in the order of their flags. */
export interface OpFlags {
  steps?: Step[];
}

const FLAGS: [flag: string, description: string, parse: (text: string) => Step][] = [
  ["--pass <field:min:max>", "keep the points in a field's range; an end may be left empty", pass],
  ["--crop <x0:y0:z0:x1:y1:z1>", "keep the points in a box, from its least corner to its greatest", crop],
  ["--voxel <size>", "keep the centroid of each voxel", voxel],
  ["--max-points <N>", "keep at most N points, spread evenly through space", maxPoints],
  ["--remove-outliers <K:STD>", "drop points that are STD deviations farther than usual from K neighbours", outliers],
  ["--normals <K>", "add normals and curvature, from the K nearest points", normals],
];

/** Adds the flags that change each cloud. They may repeat. */
export function addOpFlags(command: Command): Command {
  command.optionsGroup("Operations, applied to each cloud in the order given:");
  for (const [flag, description, parse] of FLAGS) {
    command.option(flag, description, (text) => {
      command.setOptionValue("steps", [...(command.opts<OpFlags>().steps ?? []), parse(text)]);
      return text;
    });
  }
  return command.optionsGroup("Options:");
}

/** The `edit` of a conversion that takes these steps. */
export async function editOf(steps: OpFlags["steps"]): Promise<((cloud: Cloud) => Cloud) | undefined> {
  if (!steps) return undefined;
  const ops = await import("../src/ops/index.js");
  return (cloud) => steps.reduce((result, step) => step(ops, result), cloud);
}

function pass(text: string): Step {
  const [, field, from = "", to = ""] = /^(.+):([^:]*):([^:]*)$/s.exec(text) ?? [];
  // A time in nanoseconds has more digits than a double.
  const exact = (end: string, open: number): number | bigint =>
    /^[+-]?\d{16,}$/.test(end) ? BigInt(end) : bound(end, open);
  const range = [exact(from, -Infinity), exact(to, Infinity)] as const;
  if (!field || !(range[0] <= range[1])) expected("FIELD:MIN:MAX with MIN up to MAX, as in z:-0.5:0.8");
  return (ops, cloud) => ops.selectRange(cloud, field, range);
}

function crop(text: string): Step {
  const bounds = text.split(":").map((end, i) => bound(end, i < 3 ? -Infinity : Infinity));
  const [x0, y0, z0, x1, y1, z1] = bounds;
  if (bounds.length !== 6 || !(x0 <= x1 && y0 <= y1 && z0 <= z1)) {
    expected("X0:Y0:Z0:X1:Y1:Z1 with the least corner first, as in -5:-5:0:5:5:2");
  }
  return (ops, cloud) => ops.selectBox(cloud, { min: [x0, y0, z0], max: [x1, y1, z1] });
}

function voxel(text: string): Step {
  const leaf = positiveNumber(text);
  return (ops, cloud) => ops.voxelGrid(cloud, leaf);
}

function maxPoints(text: string): Step {
  const count = countFrom(1, text) ?? expected("a whole number from 1");
  return (ops, cloud) => ops.thinToCount(cloud, count);
}

function outliers(text: string): Step {
  const [first, second = "", ...rest] = text.split(":");
  const [k, deviations] = [countFrom(1, first), bound(second, Number.NaN)];
  if (!k || !Number.isFinite(deviations) || rest.length > 0) expected("K:STD with a whole K from 1, as in 50:1.0");
  return (ops, cloud) => ops.removeStatisticalOutliers(cloud, k, deviations);
}

function normals(text: string): Step {
  const k = countFrom(3, text) ?? expected("a whole number from 3");
  return (ops, cloud) => ops.estimateNormals(cloud, { k });
}

/** A number, an infinity, `open` for no text, or else NaN. */
function bound(text: string, open: number): number {
  return text.trim() === "" ? open : Number(text.replace(/inf(inity)?$/i, "Infinity"));
}

function countFrom(least: number, text: string): number | undefined {
  return Number.isSafeInteger(Number(text)) && Number(text) >= least ? Number(text) : undefined;
}

function expected(what: string): never {
  throw new InvalidArgumentError(`Expected ${what}.`);
}
