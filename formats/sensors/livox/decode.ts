import { allocate, dataViewOf } from "../../../src/bytes/allocate.js";
import { type Cloud, headerOf } from "../../../src/cloud.js";
import { Datatype } from "../../../src/datatype.js";
import { counted, fail } from "../../../src/errors.js";
import { packedLayout } from "../../../src/field.js";
import { type HeaderLike, headerMetadata, requireMembers } from "../../../src/ros/message-parts.js";
import { type Wire, WireReader } from "../../../src/ros/wire.js";
import { LivoxPoint } from "../../../src/typed/presets.js";
import type { RangeOptions } from "../../shared/range-options.js";
import { checkedRange } from "../../shared/range-options.js";

/** A Livox `CustomMsg`. */
export interface LivoxLike {
  header?: HeaderLike;
  /** Nanoseconds. */
  timebase: bigint | number;
  points: readonly {
    offset_time: number;
    x: number;
    y: number;
    z: number;
    reflectivity: number;
    tag: number;
    line: number;
  }[];
}

const POINT_BYTES = 19;

/**
 * The cloud of a Livox `CustomMsg`, in the driver's own PointCloud2 layout (`LivoxPoint`) followed by `offset_time`:
 * the driver's float64 `timestamp` is too coarse for nanoseconds since the epoch.
 */
export function fromLivox(message: LivoxLike, options: RangeOptions = {}): Cloud {
  requireMembers(message, "a Livox CustomMsg", { timebase: "value", points: "list" });
  const { min, max } = checkedRange(options.range);
  const layout = packedLayout([...LivoxPoint.fields, { name: "offset_time", datatype: Datatype.UINT32, count: 1 }]);
  const data = allocate(message.points.length * layout.pointStep);
  const view = dataViewOf(data);
  const timebase = Number(message.timebase);
  let at = 0;
  for (const point of message.points) {
    if (typeof point?.offset_time !== "number") fail("bad-data", "a point of the Livox message has no offset_time");
    const { x, y, z } = point;
    if (options.range) {
      const distance = Math.sqrt(x * x + y * y + z * z);
      if (!(distance >= min && distance <= max)) continue;
    }
    view.setFloat32(at, x ?? NaN, true);
    view.setFloat32(at + 4, y ?? NaN, true);
    view.setFloat32(at + 8, z ?? NaN, true);
    view.setFloat32(at + 12, point.reflectivity, true);
    data[at + 16] = point.tag;
    data[at + 17] = point.line;
    view.setFloat64(at + 18, timebase + point.offset_time, true);
    view.setUint32(at + 26, point.offset_time, true);
    at += layout.pointStep;
  }
  const shape = { width: at / layout.pointStep, height: 1 };
  return { ...headerOf(layout, shape), ...headerMetadata(message.header), data: data.subarray(0, at) };
}

/** A serialized `CustomMsg` as an object. Its layout is fixed, and a .db3 file often has no definition of it. */
export function readLivox(bytes: Uint8Array, wire: Wire): LivoxLike {
  const reader = new WireReader(bytes, wire);
  const header = reader.header();
  // CDR aligns from the end of its four opening bytes.
  if (wire === "cdr") reader.at += (4 - reader.at) & 7;
  const timebase = reader.uint64("timebase");
  reader.bytes(8, "point_num, lidar_id and rsvd");
  const length = reader.uint32("points");
  const step = wire === "cdr" ? POINT_BYTES + 1 : POINT_BYTES;
  const view = dataViewOf(reader.bytes(length && (length - 1) * step + POINT_BYTES, counted(length, "point")));
  const { littleEndian, remaining } = reader;
  if (remaining > (wire === "cdr" ? 7 : 0)) {
    fail("bad-data", `${remaining} bytes follow the ${counted(length, "point")}; is it a Livox CustomMsg?`);
  }
  const points: LivoxLike["points"][number][] = [];
  for (let at = 0; at < view.byteLength; at += step) {
    points.push({
      offset_time: view.getUint32(at, littleEndian),
      x: view.getFloat32(at + 4, littleEndian),
      y: view.getFloat32(at + 8, littleEndian),
      z: view.getFloat32(at + 12, littleEndian),
      reflectivity: view.getUint8(at + 16),
      tag: view.getUint8(at + 17),
      line: view.getUint8(at + 18),
    });
  }
  return { header, timebase, points };
}
