import { dataViewOf } from "../../../src/bytes/allocate.js";
import { counted, fail } from "../../../src/errors.js";
import type { Warn } from "../../../src/report.js";
import type { OusterFormat } from "../../shared/lidar/lasers.js";
import type { LidarPacket } from "../../shared/lidar/packets.js";
import {
  COLUMN_HEAD_BYTES,
  frameOf,
  HEADER_BYTES,
  isOfOtherUnit,
  LEGACY_HEAD_BYTES,
  sizesOf,
  trimmed,
} from "./packet.js";

/** A sweep's columns, by their measurement ids. */
export interface Columns {
  /** The packet of each, or undefined where it is missing. */
  readonly packets: readonly (DataView | undefined)[];
  /** Where its pixels start there. */
  readonly offsets: Int32Array;
  /** Nanoseconds from `start`. */
  readonly times: Uint32Array;
  /** The earliest column's time, by the sensor's clock. */
  readonly start: bigint;
}

/** Finds the valid columns of the first packet's frame, and warns of those that are missing. */
export function gatherColumns(
  given: readonly LidarPacket[],
  format: OusterFormat,
  onWarning: Warn | undefined,
): Columns {
  const { columns, columnsPerPacket, profile } = format;
  const sizes = sizesOf(format);
  const isLegacy = profile === "LEGACY";
  const packets = new Array<DataView | undefined>(columns).fill(undefined);
  const [offsets, clocks] = [new Int32Array(columns), new BigUint64Array(columns)];
  const frame = given.length > 0 ? frameOf(trimmed(given[0].data)) : "";
  let strays = 0;
  for (const [index, packet] of given.entries()) {
    const data = trimmed(packet.data);
    if (data.length !== sizes.packet) {
      const problem = `packet ${index} has ${data.length} bytes, but ${profile} with ${format.pixelShifts.length} rows has ${sizes.packet}`;
      if (index > 0) fail("bad-data", problem);
      fail("bad-argument", `${problem}; give this sensor's metadata with \`calibration\``);
    }
    if (frameOf(data) !== frame) {
      strays++;
      continue;
    }
    const view = dataViewOf(data);
    for (let n = 0, at = isLegacy ? 0 : HEADER_BYTES; n < columnsPerPacket; n++, at += sizes.column) {
      if ((data[isLegacy ? at + sizes.column - 4 : at + 10] & 1) === 0) continue;
      const id = view.getUint16(at + 8, true);
      if (id >= columns) {
        fail(
          "bad-data",
          `packet ${index} has column ${id}, but the metadata has ${columns} in a sweep; check \`calibration\``,
        );
      }
      packets[id] = view;
      offsets[id] = at + (isLegacy ? LEGACY_HEAD_BYTES : COLUMN_HEAD_BYTES);
      clocks[id] = view.getBigUint64(at, true);
    }
  }
  if (given.length > 0 && isOfOtherUnit(given[0].data, format)) {
    const message = `the packets are not from unit ${format.serialNumber}, whose metadata is used; check \`calibration\``;
    onWarning?.({ code: "uncalibrated", message });
  }
  if (strays > 0) onWarning?.({ code: "ignored", message: `left out ${counted(strays, "packet")} of another sweep` });
  warnOfGaps(packets, format, onWarning);
  return { packets, offsets, ...timesOf(clocks, onWarning) };
}

function timesOf(clocks: BigUint64Array, onWarning: Warn | undefined): Pick<Columns, "times" | "start"> {
  let start = 0n;
  for (const clock of clocks) if (clock !== 0n && (start === 0n || clock < start)) start = clock;
  const times = new Uint32Array(clocks.length);
  let hasJumped = false;
  for (let id = 0; id < clocks.length; id++) {
    const since = clocks[id] === 0n ? 0 : Number(clocks[id] - start);
    if (since < 2 ** 32) times[id] = since;
    else hasJumped = true;
  }
  if (hasJumped)
    onWarning?.({ code: "ignored", message: "the sensor's clock jumps within the sweep, so some times are 0" });
  return { times, start };
}

// A recording's first and last sweeps lack an end as a matter of course, so holes get a warning of their own.
function warnOfGaps(
  packets: Columns["packets"],
  { columnWindow: [first, last] }: OusterFormat,
  onWarning: Warn | undefined,
): void {
  const inWindow = packets.filter((_, id) => (first <= last ? id >= first && id <= last : id >= first || id <= last));
  const missing = inWindow.filter((packet) => !packet).length;
  if (missing === 0) return;
  const holes = inWindow.slice(inWindow.findIndex(Boolean), inWindow.findLastIndex(Boolean) + 1).includes(undefined);
  const cause = holes ? "packets were lost" : "the sweep is partial";
  onWarning?.({
    code: "incomplete",
    message: `${cause}: ${missing} of its ${inWindow.length} columns are missing, and stay NaN`,
  });
}
