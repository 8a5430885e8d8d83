import type { Cloud } from "../../../src/cloud.js";
import { fromColumns } from "../../../src/columns.js";
import { fail } from "../../../src/errors.js";
import { type HeaderLike, headerMetadata, requireMembers } from "../../../src/ros/message-parts.js";
import type { RangeOptions } from "../../shared/range-options.js";
import { checkedRange } from "../../shared/range-options.js";

/** A `sensor_msgs/LaserScan`. JSON has null for a reading that is not finite. */
export interface LaserScanLike {
  header?: HeaderLike;
  angle_min: number;
  angle_increment: number;
  time_increment?: number;
  range_min: number;
  range_max: number;
  ranges: ArrayLike<number | null>;
  intensities?: ArrayLike<number | null>;
}

/**
 * The readings with `range_min <= r < range_max`, with the fields of `laser_geometry`: x, y, z, `intensity` where
 * the scan has it, the beam's `index`, and `stamps` in seconds since the scan's stamp.
 */
export function fromLaserScan(scan: LaserScanLike, options: RangeOptions = {}): Cloud {
  requireMembers(scan, "a LaserScan", {
    angle_min: "number",
    angle_increment: "number",
    range_min: "number",
    range_max: "number",
    ranges: "list",
  });
  const { ranges, intensities = [], time_increment: interval = 0 } = scan;
  if (intensities.length > 0 && intensities.length !== ranges.length) {
    fail("bad-data", `the scan has ${ranges.length} ranges, but ${intensities.length} intensities`);
  }
  const { min, max } = checkedRange(options.range);
  const beams = new Int32Array(ranges.length);
  const x = new Float32Array(ranges.length);
  const y = new Float32Array(ranges.length);
  let kept = 0;
  for (let beam = 0; beam < ranges.length; beam++) {
    const range = ranges[beam] ?? NaN;
    if (!(range >= scan.range_min && range < scan.range_max && range >= min && range <= max)) continue;
    const angle = scan.angle_min + beam * scan.angle_increment;
    x[kept] = range * Math.cos(angle);
    y[kept] = range * Math.sin(angle);
    beams[kept++] = beam;
  }
  const index = beams.subarray(0, kept);
  const columns = {
    x: x.subarray(0, kept),
    y: y.subarray(0, kept),
    z: new Float32Array(kept),
    ...(intensities.length > 0 && { intensity: Float32Array.from(index, (beam) => intensities[beam] ?? NaN) }),
    index,
    stamps: Float32Array.from(index, (beam) => beam * interval),
  };
  return fromColumns(columns, headerMetadata(scan.header));
}
