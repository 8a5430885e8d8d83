import { allocateUnfilled } from "../../../src/bytes/allocate.js";
import { type Cloud, headerOf } from "../../../src/cloud.js";
import { fail, quote } from "../../../src/errors.js";
import { checkLimit } from "../../../src/limits.js";
import type { PacketOptions } from "../../shared/lidar/options.js";
import { openScan, type PacketScanLike } from "../../shared/lidar/packets.js";
import { checkedRange } from "../../shared/range-options.js";
import { gatherColumns } from "./columns.js";
import { PIXEL_BYTES } from "./packet.js";
import { type Echo, OUSTER_POINT, unpackImage } from "./unpack.js";

/**
 * The cloud of one sweep of an Ouster's lidar packets, as its ROS driver gives it: organized, destaggered, in the sensor
 * frame, with NaN for no return. Second returns are further rows. It needs the sensor's metadata as `calibration`.
 *
 * @example const cloud = fromOusterPackets(payloads, { calibration: await parseCalibration(json) });
 */
export function fromOusterPackets(scan: PacketScanLike, options: PacketOptions): Cloud {
  const { calibration, returns = "both", limits, onWarning } = options ?? {};
  const { packets, metadata } = openScan(scan, options ?? {});
  const format = calibration?.ouster;
  if (!calibration || !format) {
    return fail("bad-argument", "Ouster packets need the sensor's metadata: give its JSON file with `calibration`");
  }
  if (!PIXEL_BYTES.has(format.profile)) {
    const known = [...PIXEL_BYTES.keys()].join(", ");
    fail("unsupported", `Ouster's profile ${quote(format.profile)} is not read, only ${known}; check \`calibration\``);
  }
  const isDual = format.profile.endsWith("DUAL");
  if (returns === "second" && !isDual)
    fail("bad-argument", `\`returns\` is "second", but ${format.profile} has one return`);
  const echoes: Echo[] = !isDual ? ["first"] : returns === "both" ? ["first", "second"] : [returns];
  const imageBytes = calibration.lasers.length * format.columns * OUSTER_POINT.pointStep;
  checkLimit("maxDecompressedBytes", echoes.length * imageBytes, "the size of the sweep", limits);

  const columns = gatherColumns(packets, format, onWarning);
  const data = allocateUnfilled(echoes.length * imageBytes);
  for (const [i, echo] of echoes.entries()) {
    unpackImage(
      data.subarray(i * imageBytes, (i + 1) * imageBytes),
      columns,
      calibration.lasers,
      format,
      echo,
      checkedRange(options.range),
    );
  }
  const header = headerOf(OUSTER_POINT, { width: format.columns, height: echoes.length * calibration.lasers.length });
  return {
    ...header,
    frameId: metadata.frameId ?? "os_sensor",
    stamp: metadata.stamp ?? columns.start,
    isDense: false,
    data,
  };
}
