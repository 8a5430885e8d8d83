import { allocateUnfilled, dataViewOf } from "../../../src/bytes/allocate.js";
import { type Cloud, type CloudMetadata, headerOf } from "../../../src/cloud.js";
import { fail } from "../../../src/errors.js";
import { checkLimit } from "../../../src/limits.js";
import { VelodyneXYZIRT } from "../../../src/typed/presets.js";
import type { PacketOptions } from "./options.js";

/** The offsets of `VelodyneXYZIRT`, and its size. */
export const XYZIRT = { x: 0, y: 4, z: 8, intensity: 12, ring: 16, time: 18, step: 22 } as const;

/** Room for this many XYZIRT points. */
export function roomFor(points: number, { limits }: PacketOptions): DataView {
  checkLimit("maxDecompressedBytes", points * XYZIRT.step, "the size of the sweep", limits);
  return dataViewOf(allocateUnfilled(points * XYZIRT.step));
}

/** The cloud of the points before byte `end`. */
export function cloudOf(points: DataView, end: number, metadata: CloudMetadata): Cloud {
  const room = new Uint8Array(points.buffer, points.byteOffset, points.byteLength).fill(0, end);
  const header = headerOf(VelodyneXYZIRT, { width: end / XYZIRT.step, height: 1 });
  return { ...header, ...metadata, isDense: true, data: room.subarray(0, end) };
}

/** Which of the consecutive blocks that hold one firing's echoes are read, and how many later ones compete with it. */
export function echoChoice(
  echoes: number,
  returns: PacketOptions["returns"] = "both",
): { only?: number; rivals: number } {
  if (returns === "second" && echoes < 2)
    fail("bad-argument", '`returns` is "second", but the packets hold one return');
  if (returns === "both") return { rivals: 0 };
  return { only: Number(returns === "second"), rivals: returns === "strongest" || returns === "last" ? echoes - 1 : 0 };
}

/** Where the farthest or else the strongest of a reading and its rivals lies. Each is a u16 distance and an intensity. */
export function bestEcho(
  view: DataView,
  first: number,
  rivals: number,
  stride: number,
  wantsLast: boolean,
  isLittle: boolean,
): number {
  let best = first;
  for (let at = first + stride; at <= first + rivals * stride; at += stride) {
    const [own, other] = [view.getUint16(best, isLittle), view.getUint16(at, isLittle)];
    if (wantsLast ? other > own : other > 0 && (own === 0 || view.getUint8(at + 2) > view.getUint8(best + 2)))
      best = at;
  }
  return best;
}
