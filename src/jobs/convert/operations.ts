import type { Cloud } from "../../cloud.js";
import { expected } from "../../codec/option-parsers.js";
import type { OptionSpec, OptionSpecs } from "../../codec/option-spec.js";
import { fail, quote } from "../../errors.js";
import type * as Ops from "../../ops/index.js";
import type { Vector3 } from "../../ops/positions.js";
import type { Task } from "../../pool/task.js";

/** One operation on a whole cloud, as plain data. Each does what the flag of its name does. */
export type Operation =
  /** Keeps the points whose `field` lies in a range, ends included. */
  | { op: "pass"; field: string; min?: number | bigint; max?: number | bigint }
  /** Keeps the points in a box. */
  | { op: "crop"; min: Vector3; max: Vector3 }
  /** Keeps the centroid of each voxel. */
  | { op: "voxel"; size: number }
  /** Keeps at most `count` points, spread evenly through space. */
  | { op: "maxPoints"; count: number }
  /** Drops the points that are so many standard deviations farther than usual from their `k` neighbours. */
  | { op: "removeOutliers"; k: number; deviations: number }
  /** Adds normals and curvature, from the `k` nearest points. */
  | { op: "normals"; k: number };

interface Kind<Own> {
  readonly value: string;
  readonly help: string;
  /** What the flag's text must be. */
  readonly text: string;
  /** The members that its data may have, beside `op`. */
  readonly keys: readonly string[];
  /** What the data must have. */
  readonly members: string;
  read(text: string): Omit<Own, "op"> | undefined;
  isValid(operation: Own): boolean;
  /** It is handed the module, which only then has to be loaded. */
  apply(ops: typeof Ops, cloud: Cloud, operation: Own): Cloud;
}

/** A number, an infinity, `open` for no text, or else NaN. */
function bound(text: string, open: number): number {
  return text.trim() === "" ? open : Number(text.replace(/inf(inity)?$/i, "Infinity"));
}

// A time in nanoseconds has more digits than a double.
function exactBound(text: string, open: number): number | bigint {
  return /^[+-]?\d{16,}$/.test(text) ? BigInt(text) : bound(text, open);
}

const isCountFrom = (least: number, count: number): boolean => Number.isSafeInteger(count) && count >= least;

// JSON makes null of an infinity, and null compares as 0.
function isRange(...[min, max]: [number | bigint, number | bigint]): boolean {
  return [min, max].every((end) => typeof end === "number" || typeof end === "bigint") && min <= max;
}

const KINDS: { readonly [Own in Operation as Own["op"]]: Kind<Own> } = {
  pass: {
    value: "field:min:max",
    help: "keep the points in a field's range; an end may be left empty",
    text: "FIELD:MIN:MAX with MIN up to MAX, as in z:-0.5:0.8",
    keys: ["field", "min", "max"],
    members: "a field, and a min up to its max",
    read(text) {
      const [, field, min = "", max = ""] = /^(.+):([^:]*):([^:]*)$/s.exec(text) ?? [];
      return { field, min: exactBound(min, -Infinity), max: exactBound(max, Infinity) };
    },
    isValid: ({ field, min = -Infinity, max = Infinity }) => typeof field === "string" && isRange(min, max),
    apply: (ops, cloud, { field, min = -Infinity, max = Infinity }) => ops.selectRange(cloud, field, [min, max]),
  },
  crop: {
    value: "x0:y0:z0:x1:y1:z1",
    help: "keep the points in a box, from its least corner to its greatest",
    text: "X0:Y0:Z0:X1:Y1:Z1 with the least corner first, as in -5:-5:0:5:5:2",
    keys: ["min", "max"],
    members: "a min of three numbers, each up to that of its max",
    read(text) {
      const ends = text.split(":").map((end, i) => bound(end, i < 3 ? -Infinity : Infinity));
      const [x0, y0, z0, x1, y1, z1] = ends;
      return ends.length === 6 ? { min: [x0, y0, z0], max: [x1, y1, z1] } : undefined;
    },
    isValid: ({ min, max }) => [0, 1, 2].every((axis) => isRange(min?.[axis], max?.[axis])),
    apply: (ops, cloud, box) => ops.selectBox(cloud, box),
  },
  voxel: {
    value: "size",
    help: "keep the centroid of each voxel",
    text: "a number above 0",
    keys: ["size"],
    members: "a size above 0",
    read: (text) => ({ size: Number(text) }),
    isValid: ({ size }) => Number.isFinite(size) && size > 0,
    apply: (ops, cloud, { size }) => ops.voxelGrid(cloud, size),
  },
  maxPoints: {
    value: "N",
    help: "keep at most N points, spread evenly through space",
    text: "a whole number from 1",
    keys: ["count"],
    members: "a whole count from 1",
    read: (text) => ({ count: Number(text) }),
    isValid: ({ count }) => isCountFrom(1, count),
    apply: (ops, cloud, { count }) => ops.thinToCount(cloud, count),
  },
  removeOutliers: {
    value: "K:STD",
    help: "drop points that are STD deviations farther than usual from K neighbours",
    text: "K:STD with a whole K from 1, as in 50:1.0",
    keys: ["k", "deviations"],
    members: "a whole k from 1, and deviations",
    read(text) {
      const [k, deviations = "", ...rest] = text.split(":");
      return rest.length > 0 ? undefined : { k: Number(k), deviations: bound(deviations, Number.NaN) };
    },
    isValid: ({ k, deviations }) => isCountFrom(1, k) && Number.isFinite(deviations),
    apply: (ops, cloud, { k, deviations }) => ops.removeStatisticalOutliers(cloud, k, deviations),
  },
  normals: {
    value: "K",
    help: "add normals and curvature, from the K nearest points",
    text: "a whole number from 3",
    keys: ["k"],
    members: "a whole k from 3",
    read: (text) => ({ k: Number(text) }),
    isValid: ({ k }) => isCountFrom(3, k),
    apply: (ops, cloud, { k }) => ops.estimateNormals(cloud, { k }),
  },
};

const kindOf = (op: Operation["op"]): Kind<Operation> => KINDS[op] as Kind<Operation>;

function flagOf(op: Operation["op"]): OptionSpec<Operation> {
  const { value, help, text: wanted, read, isValid } = kindOf(op);
  function parse(text: string): Operation {
    const operation = { op, ...(read(text) ?? expected(wanted)) } as Operation;
    return isValid(operation) ? operation : expected(wanted);
  }
  return { group: "Operations, applied to each cloud in the order given", value, help, parse };
}

const NAMES = Object.keys(KINDS) as Operation["op"][];

/** A flag for each kind of operation. */
export const OPERATION_FLAGS: OptionSpecs = Object.fromEntries(NAMES.map((op) => [op, flagOf(op)]));

/** Refuses an operation that no cloud could go through. */
export function checkOperations(operations: readonly Operation[]): void {
  if (!Array.isArray(operations)) fail("bad-argument", '`operations` is a list, as in [{ op: "voxel", size: 0.05 }]');
  for (const [i, operation] of operations.entries()) {
    const place = `item ${i} of \`operations\``;
    const op = operation?.op;
    if (!NAMES.includes(op))
      fail("bad-argument", `${place} has the op ${quote(String(op))}, not one of ${NAMES.join(", ")}`);
    const { keys } = kindOf(op);
    const stray = Object.keys(operation).find((key) => key !== "op" && !keys.includes(key));
    if (stray) fail("bad-argument", `${place} has ${quote(stray)}, but ${op} takes ${keys.join(", ")}`);
    if (!kindOf(op).isValid(operation)) fail("bad-argument", `${place} is ${op}, which needs ${kindOf(op).members}`);
  }
}

/** The cloud after each operation in turn. */
export const OPERATE: Task<{ cloud: Cloud; operations: readonly Operation[] }, Cloud> = {
  name: "operate",
  async run({ cloud, operations }) {
    const ops = await import("../../ops/index.js");
    return operations.reduce((result, operation) => kindOf(operation.op).apply(ops, result, operation), cloud);
  },
};

/** In one pass of an operation over a cloud. */
const POINTS_PER_MS = 1e4;

/** About how long these operations take. */
export function millisecondsOf(operations: readonly Operation[], points: number): number {
  const passesOf = (operation: Operation): number =>
    "k" in operation ? operation.k : operation.op === "maxPoints" ? 10 : 1;
  return (operations.reduce((sum, operation) => sum + passesOf(operation), 0) * points) / POINTS_PER_MS;
}
