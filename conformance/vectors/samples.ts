import { type Cloud, headerOf } from "../../src/cloud.js";
import { type ColumnInput, fromColumns, type NewCloudOptions } from "../../src/columns.js";
import type { Column } from "../../src/datatype.js";
import { fieldSize } from "../../src/field.js";
import { pack, repack } from "../../src/kernels/repack.js";
import { fromLatin1 } from "../latin1.js";
import { driverSamples, largeSamples } from "./real-samples.js";

// Each sample is the plain cloud with one thing changed, so that a failure has one cause. Unless a sample is about
// digits, its values are short in decimal and exact in binary.

const XYZ = {
  x: Float32Array.of(1.5, -2.25, 3, 4),
  y: Float32Array.of(5, 6.5, -7, 8),
  z: Float32Array.of(9, 10, 11.75, -12),
};

function xyzWith(columns: Record<string, Column | ColumnInput>, options?: NewCloudOptions): Cloud {
  return fromColumns({ ...XYZ, ...columns }, options);
}

function floatBits(...bits: number[]): ColumnInput {
  return { values: Uint32Array.from(bits), type: "float32" };
}

/** A cloud whose binary data starts with these bytes. */
function startingWith(text: string): Cloud {
  const cloud = xyzWith({});
  cloud.data.set(fromLatin1(text));
  return cloud;
}

function placed(cloud: Cloud, offsets: readonly number[], tail = 0): Cloud {
  const fields = cloud.fields.map((field, i) => ({ ...field, offset: offsets[i] }));
  const pointStep = Math.max(...fields.map((field) => field.offset + fieldSize(field))) + tail;
  return repack(cloud, cloud.fields, { fields, pointStep });
}

function withPaddedRows(cloud: Cloud): Cloud {
  const rowStep = cloud.rowStep + 4;
  const data = new Uint8Array(rowStep * cloud.height).fill(0xaa);
  for (let row = 0; row < cloud.height; row++) {
    data.set(cloud.data.subarray(row * cloud.rowStep, (row + 1) * cloud.rowStep), row * rowStep);
  }
  return { ...cloud, rowStep, data };
}

/** The clouds behind the vectors, by name. `plain` is four points of float32 x, y and z. */
export function samples(): Record<string, Cloud> {
  const plain = xyzWith({});
  const organized = xyzWith({}, { height: 2 });
  const counts = Float32Array.of(1, 2, 3, 4);
  const viewpoint = { position: { x: 1, y: 2, z: 3 }, orientation: { x: 0.5, y: -0.5, z: 0.5, w: 0.5 } };
  return {
    plain,
    empty: { ...headerOf(plain, { width: 0, height: 1 }), data: new Uint8Array() },
    organized,
    intensity: xyzWith({ intensity: counts }),
    int8: xyzWith({ value: Int8Array.of(-128, -1, 0, 127) }),
    uint8: xyzWith({ value: Uint8Array.of(0, 1, 128, 255) }),
    int16: xyzWith({ value: Int16Array.of(-32768, -1, 0, 32767) }),
    uint16: xyzWith({ value: Uint16Array.of(0, 1, 32768, 65535) }),
    int32: xyzWith({ value: Int32Array.of(-(2 ** 31), -1, 2 ** 24 + 1, 2 ** 31 - 1) }),
    uint32: xyzWith({ value: Uint32Array.of(0, 2 ** 24 + 1, 2 ** 31, 2 ** 32 - 1) }),
    int64: xyzWith({ value: BigInt64Array.of(2n ** 53n + 1n, -(2n ** 63n), -1n, 2n ** 63n - 1n) }),
    uint64: xyzWith({ value: BigUint64Array.of(1_700_000_000_000_000_007n, 0n, 2n ** 63n, 2n ** 64n - 1n) }),
    bool: xyzWith({ value: { values: Uint8Array.of(0, 1, 1, 0), type: "bool" } }),
    float64: fromColumns({
      x: Float64Array.of(500000.123456789, 0.1, 3, 4),
      y: Float64Array.of(5400000.987654321, 6.5, -7, 8),
      z: Float64Array.from(XYZ.z),
    }),
    array: xyzWith({ value: { values: Float32Array.from({ length: 12 }, (_, i) => i / 2), count: 3 } }),
    "array-first": fromColumns({ value: { values: Float32Array.of(...counts, ...counts), count: 2 }, ...XYZ }),
    "xyz-last": fromColumns({ intensity: counts, z: XYZ.z, y: XYZ.y, x: XYZ.x }),
    normals: xyzWith({
      normal_x: Float32Array.of(1, 0, 0, -1),
      normal_y: Float32Array.of(0, 1, 0, 0),
      normal_z: Float32Array.of(0, 0, 1, 0),
    }),
    rgb: xyzWith({ rgb: floatBits(0xff_0000, 0x00_ff00, 0x00_00ff, 0x12_3456) }),
    "rgb-nan": xyzWith({ rgb: floatBits(0xff80_0001, 0xff90_2030, 0xffff_ffff, 0xff80_0000) }),
    rgba: xyzWith({ rgba: Uint32Array.of(0xffff_0000, 0x8000_ff00, 0x0000_00ff, 0x7812_3456) }),
    "nine-digits": xyzWith({ x: Float32Array.of(0.1, 1 / 3, 16_777_215, 1000.00006) }),
    nan: xyzWith({ x: floatBits(0x3f80_0000, 0x7fc0_0000, 0x4000_0000, 0x7fc0_0000) }),
    "nan-payload": xyzWith({ x: floatBits(0x7fc0_1234, 0x7f80_0001, 0xffc0_0000, 0x3f80_0000) }),
    infinity: xyzWith({ x: Float32Array.of(1, Infinity, -Infinity, 2) }),
    "negative-zero": xyzWith({ x: Float32Array.of(1, -0, 0, 2) }),
    subnormal: xyzWith({ x: floatBits(0x3f80_0000, 1, 0x007f_ffff, 0x8000_0001) }),
    "one-point": fromColumns({ x: XYZ.x.slice(0, 1), y: XYZ.y.slice(0, 1), z: XYZ.z.slice(0, 1) }),
    // Each word starts and ends alike, so that big-endian data starts so too.
    "leading-newline": startingWith("\n\r \n"),
    "leading-return": startingWith("\r\n\n\r"),
    "leading-space": startingWith(" \t\n "),
    "header-in-data": startingWith("\nend_header\nDATA ascii\n "),
    viewpoint: xyzWith({}, { viewpoint }),
    header: xyzWith({}, { stamp: 1_700_000_000_000_000_007n, frameId: "base_link" }),
    "non-ascii-frame": xyzWith({}, { frameId: "tête_点" }),
    gaps: placed(plain, [0, 8, 16], 12),
    unsorted: placed(plain, [8, 0, 4]),
    unaligned: placed(plain, [1, 5, 9]),
    "row-padded": withPaddedRows(organized),
    "big-endian": pack(plain, plain.fields, true),
    ...largeSamples(),
    ...driverSamples(),
  };
}
