import type { Cloud } from "../../src/cloud.js";
import { fromColumns } from "../../src/columns.js";
import { Datatype, isFloat } from "../../src/datatype.js";
import { isColour, type Layout } from "../../src/field.js";
import * as presets from "../../src/typed/presets.js";
import { bitsOfFloat, writeBits } from "../naive.js";
import { FILLER } from "../spellings/parts.js";

/** x and z repeat each other from afar, and y has long runs: LZF finds matches of every distance and length. */
function repeating(points: number, height = 1): Cloud {
  const [x, y, z] = [0, 1, 2].map(() => new Float32Array(points));
  for (let i = 0; i < points; i++) [x[i], y[i], z[i]] = [(i % 97) / 4, 1 + Math.floor(i / 100), (i % 89) / 4];
  return fromColumns({ x, y, z }, { height });
}

/** Clouds whose sizes overflow a byte. */
export function largeSamples(): Record<string, Cloud> {
  const descriptor = { values: Float32Array.from({ length: 308 }, (_, i) => i / 2), count: 308 };
  const one = Float32Array.of(1);
  return {
    wide: repeating(700),
    tall: repeating(260, 260),
    "long-array": fromColumns({ x: one, y: one, z: one, vfh: descriptor, intensity: one }),
  };
}

/** Clouds whose width or row step overflows two bytes. They are no vectors, since their JSON would take megabytes. */
export function veryLargeSamples(): Record<string, Cloud> {
  return { "long-rows": repeating(11_000, 2), "very-wide": repeating(65_540) };
}

/** Four points of a layout, with no value twice in a point. */
function filled({ fields: members, pointStep }: Layout): Cloud {
  const fields = members.map(({ name, offset, datatype, count }) => ({ name, offset, datatype, count }));
  const [width, rowStep] = [4, 4 * pointStep];
  const data = new Uint8Array(rowStep).fill(FILLER);
  const cloud = { fields, width, height: 1, pointStep, rowStep, data, isBigEndian: false, isDense: false };
  for (const [i, field] of fields.entries()) {
    const fraction = field.datatype === Datatype.FLOAT64 ? 1_700_000_000.125 : 0.5;
    const bitsOf = (value: number): bigint =>
      isFloat(field.datatype) && !isColour(field) ? bitsOfFloat(value + fraction, field.datatype) : BigInt(value);
    writeBits(
      cloud,
      field,
      [1, 2, 3, 4].map((point) => bitsOf(10 * i + point)),
    );
  }
  return cloud;
}

/** A cloud in the layout of each real driver. RoboSense's is Hesai's. */
export function driverSamples(): Record<string, Cloud> {
  return {
    "driver-pcl": filled(presets.PointXYZRGB),
    "driver-velodyne": filled(presets.VelodyneXYZIRT),
    "driver-velodyne-old": filled(presets.VelodyneXYZIR),
    "driver-ouster": filled(presets.OusterPoint),
    "driver-livox": filled(presets.LivoxPoint),
    "driver-hesai": filled(presets.HesaiXYZIRT),
    "driver-autoware": filled(presets.AutowareXYZIRCAEDT),
  };
}
