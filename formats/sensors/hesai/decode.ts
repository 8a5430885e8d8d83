import { dataViewOf } from "../../../src/bytes/allocate.js";
import { decodeDocument } from "../../../src/bytes/text.js";
import type { Cloud } from "../../../src/cloud.js";
import { fail, located } from "../../../src/errors.js";
import { laserAt, lasersFor, parseAngleTable } from "../../shared/lidar/angle-table.js";
import { bestEcho, cloudOf, echoChoice, roomFor, XYZIRT } from "../../shared/lidar/blocks.js";
import type { LidarCalibration } from "../../shared/lidar/lasers.js";
import type { PacketOptions } from "../../shared/lidar/options.js";
import {
  isTablePacket,
  type LidarPacket,
  openScan,
  type PacketScanLike,
  packetTimes,
} from "../../shared/lidar/packets.js";
import { checkedRange } from "../../shared/range-options.js";
import { type HesaiLayout, modelOf } from "./models.js";

const { x: X, y: Y, z: Z, intensity: INTENSITY, ring: RING, time: TIME, step: POINT_STEP } = XYZIRT;
const FULL_TURN = 36000;
const TABLE_TEXT_AT = 8;
// For each channel: the parts of its direction that are ahead, to the left and up, and its firing time.
const BEAM_NUMBERS = 4;

/**
 * The XYZIRT cloud of a Hesai's packets, in the maker's axes: azimuth zero is +y. `ring` is the channel, from 0.
 *
 * @example const cloud = fromHesaiScan(message, { calibration: await parseCalibration(csv) });
 */
export function fromHesaiScan(scan: PacketScanLike, options: PacketOptions = {}): Cloud {
  const { packets: all, metadata } = openScan(scan, options);
  const packets = all.filter(({ data }) => !isTablePacket(data));
  if (packets.length === 0) return cloudOf(roomFor(0, options), 0, metadata);
  let index = 0;
  const placed = <T>(step: (packet: LidarPacket) => T): T[] => {
    try {
      return packets.map((packet, i) => {
        index = i;
        return step(packet);
      });
    } catch (error) {
      throw located(error, `packet ${index}`);
    }
  };
  const models = placed(({ data }) => modelOf(data));
  const [model] = models;
  const other = models.find((each) => each !== model);
  if (other) fail("bad-data", `packets of a ${model.name} and of a ${other.name} are mixed`);
  const beams = beamsOf(model, options.calibration ?? tableIn(all), options);
  const views = packets.map(({ data }) => dataViewOf(data));
  const clocks = views.map(
    (view) => view.getUint8(model.dateAt + 5) * 1e6 + view.getUint32(model.microsecondsAt, true),
  );
  const times = packetTimes(packets, clocks, metadata.stamp, options.onWarning);
  const points = roomFor(packets.length * model.blocks * model.table.elevations.length, options);
  const range = checkedRange(options.range);
  let end = 0;
  placed(() => {
    end = unpack(views[index], model, beams, times[index], options.returns, range, points, end);
  });
  return cloudOf(points, end, metadata);
}

/** The table of angles that the older driver puts among the packets. */
function tableIn(packets: readonly LidarPacket[]): LidarCalibration | undefined {
  const text = packets.find(({ data }) => isTablePacket(data))?.data.subarray(TABLE_TEXT_AT);
  return text && parseAngleTable(decodeDocument(text.includes(0) ? text.subarray(0, text.indexOf(0)) : text));
}

function beamsOf(
  { name, table }: HesaiLayout,
  given: LidarCalibration | undefined,
  { onWarning }: PacketOptions,
): Float64Array {
  const { elevations, azimuths, firingTimes } = table;
  const lasers = given
    ? lasersFor(name, elevations.length, given)
    : elevations.map((elevation, i) => laserAt(elevation, azimuths[i]));
  if (!given) {
    const message = `the nominal angles of a ${name} can be 0.2 degrees off: give the unit's CSV with \`calibration\``;
    onWarning?.({ code: "uncalibrated", message });
  }
  const beams = new Float64Array(lasers.length * BEAM_NUMBERS);
  for (const [i, { elevation, rotation }] of lasers.entries()) {
    const level = Math.cos(elevation);
    beams.set(
      [level * Math.cos(rotation), level * Math.sin(rotation), Math.sin(elevation), firingTimes[i] / 1e6],
      i * BEAM_NUMBERS,
    );
  }
  return beams;
}

function echoesOf(mode: number): number {
  if (mode < 0x33 || mode > 0x3e) fail("bad-data", `its return mode is 0x${mode.toString(16)}, which no model has`);
  return mode <= 0x38 ? 1 : mode === 0x3d ? 3 : 2;
}

/** Writes a packet's points from byte `start` on, and returns their end. */
function unpack(
  view: DataView,
  model: HesaiLayout,
  beams: Float64Array,
  time: number,
  returns: PacketOptions["returns"],
  { min, max }: { min: number; max: number },
  points: DataView,
  start: number,
): number {
  const { blocks, blockBytes, readingBytes } = model;
  const echoes = echoesOf(view.getUint8(model.modeAt));
  if (blocks % echoes !== 0) fail("bad-data", `its ${blocks} blocks cannot hold ${echoes} returns of each firing`);
  const { only, rivals } = echoChoice(echoes, returns);
  const unit = (model.unitAt === undefined ? 4 : view.getUint8(model.unitAt)) / 1000;
  if (unit === 0) fail("bad-data", "its unit of distance is 0");
  const channels = beams.length / BEAM_NUMBERS;
  let to = start;
  for (let block = 0; block < blocks; block++) {
    if (only !== undefined && block % echoes !== only) continue;
    const head = model.azimuthAt + block * blockBytes;
    const azimuth = view.getUint16(head, true);
    if (azimuth > FULL_TURN) fail("bad-data", `block ${block} has an azimuth of ${azimuth / 100} degrees`);
    const sin = Math.sin((azimuth * 2 * Math.PI) / FULL_TURN);
    const cos = Math.cos((azimuth * 2 * Math.PI) / FULL_TURN);
    const fired = time + model.firingTime(Math.floor(block / echoes), Math.floor((blocks - 1 - block) / echoes)) / 1e6;
    for (let channel = 0; channel < channels; channel++) {
      let at = head + 2 + channel * readingBytes;
      if (rivals > 0) at = bestEcho(view, at, rivals, blockBytes, returns === "last", true);
      const distance = view.getUint16(at, true) * unit;
      if (distance === 0 || distance < min || distance > max) continue;
      const beam = channel * BEAM_NUMBERS;
      const ahead = distance * beams[beam];
      const left = distance * beams[beam + 1];
      points.setFloat32(to + X, ahead * sin - left * cos, true);
      points.setFloat32(to + Y, ahead * cos + left * sin, true);
      points.setFloat32(to + Z, distance * beams[beam + 2], true);
      points.setFloat32(to + INTENSITY, view.getUint8(at + 2), true);
      points.setUint16(to + RING, channel, true);
      points.setFloat32(to + TIME, fired + beams[beam + 3], true);
      to += POINT_STEP;
    }
  }
  return to;
}
