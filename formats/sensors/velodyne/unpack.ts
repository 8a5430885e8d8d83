import { allocate, dataViewOf } from "../../../src/bytes/allocate.js";
import { fail } from "../../../src/errors.js";
import type { VelodyneCalibration } from "../../shared/lidar/lasers.js";
import type { RangeOptions } from "../../shared/range-options.js";
import { channelsOf, type LaserChannel } from "./channels.js";
import type { Arrangement, Timing } from "./models.js";
import type { VelodyneOptions } from "./options.js";
import { azimuthOf, BLOCK_BYTES, BLOCKS, bankOf, FULL_TURN, READINGS, turnBetween } from "./packet.js";

// The layout of VelodyneXYZIRT.
const [X, Y, Z, INTENSITY, RING, TIME, POINT_STEP] = [0, 4, 8, 12, 16, 18, 22];

const RADIANS_PER_UNIT = (2 * Math.PI) / FULL_TURN;
// No sensor turns this far in a cycle: a larger step is the gap in a limited field of view.
const LARGEST_STEP = 200;
// The distances in metres at which the maker takes a two-point calibration.
const [NEAR_X, NEAR_Y, FAR] = [2.4, 1.93, 25.04];

/** Turns packets into XYZIRT points, one after another. */
export class Unpacker {
  count = 0;
  readonly #bytes: Uint8Array;
  readonly #points: DataView;
  readonly #calibration: Required<VelodyneCalibration>;
  readonly #channels = new Map<Timing, LaserChannel[]>();
  readonly #returns: VelodyneOptions["returns"];
  readonly #min: number;
  readonly #max: number;
  #step = 0;

  constructor(
    packets: number,
    calibration: Required<VelodyneCalibration>,
    { range, returns = "both" }: VelodyneOptions & RangeOptions,
  ) {
    if (!["both", "strongest", "last"].includes(returns)) {
      fail("bad-argument", `for a Velodyne, \`returns\` must be "both", "strongest" or "last", not ${returns}`);
    }
    this.#min = range?.min ?? 0;
    this.#max = range?.max ?? Number.POSITIVE_INFINITY;
    if (!(this.#min <= this.#max)) fail("bad-argument", `the range from ${this.#min} to ${this.#max} is empty`);
    this.#bytes = allocate(packets * BLOCKS * READINGS * POINT_STEP);
    this.#points = dataViewOf(this.#bytes);
    this.#calibration = calibration;
    this.#returns = returns;
  }

  /** The points so far. */
  get data(): Uint8Array {
    return this.#bytes.subarray(0, this.count * POINT_STEP);
  }

  /** Adds the points of a packet that begins `time` seconds after the cloud's stamp. `next` is the one after it. */
  add(data: Uint8Array, arrangement: Arrangement, time: number, next: Uint8Array | undefined): void {
    const { timing, blocksPerCycle, cycles, hasConfidence } = arrangement;
    const channels = this.#channels.get(timing) ?? channelsOf(this.#calibration.lasers, timing);
    this.#channels.set(timing, channels);
    this.#step = meanStep(data, arrangement, next) ?? this.#step;
    const step = this.#step * RADIANS_PER_UNIT;
    for (let block = 0; block < cycles * blocksPerCycle; block++) {
      if (hasConfidence && block % 3 === 2) continue;
      const bank = bankOf(data, block);
      if (bank < 0 || bank * READINGS >= channels.length) {
        const flag = [...data.subarray(block * BLOCK_BYTES).subarray(0, 2)].map((byte) => byte.toString(16)).join(" ");
        fail("bad-data", `block ${block} starts with bytes ${flag}, which flag none of this model's lasers`);
      }
      if (azimuthOf(data, block) > FULL_TURN) {
        fail("bad-data", `block ${block} has an azimuth of ${azimuthOf(data, block) / 100} degrees`);
      }
      if (this.#returns !== "both" && !holdsFirstEchoes(block, arrangement)) continue;
      const start = time + (Math.floor(block / blocksPerCycle) * timing.cycleTime) / 1e6;
      this.#addBlock(data, block, arrangement, channels, step, start);
    }
  }

  // Unless all echoes are wanted, each reading competes with its rivals: the same firing's readings in later blocks.
  #addBlock(
    data: Uint8Array,
    block: number,
    { echoes, echoStep }: Arrangement,
    channels: LaserChannel[],
    step: number,
    time: number,
  ): void {
    const points = this.#points;
    const min = this.#min;
    const max = this.#max;
    const resolution = this.#calibration.distanceResolution;
    const firstChannel = bankOf(data, block) * READINGS;
    const rivals = this.#returns === "both" ? 0 : echoes - 1;
    const toRival = echoStep * BLOCK_BYTES;
    const wantsLast = this.#returns === "last";
    // Negating the integer would give -0 once a turn, for which V8 throws away its compiled code.
    const azimuth = azimuthOf(data, block) * -RADIANS_PER_UNIT;
    const sinBlock = Math.sin(azimuth);
    const cosBlock = Math.cos(azimuth);
    let to = this.count * POINT_STEP;

    for (let reading = 0; reading < READINGS; reading++) {
      let at = block * BLOCK_BYTES + 4 + 3 * reading;
      let units = data[at] | (data[at + 1] << 8);
      for (let rival = at + toRival, left = rivals; left > 0; left--, rival += toRival) {
        const rivalUnits = data[rival] | (data[rival + 1] << 8);
        // The last echo is the farthest. Its block does not tell, since models differ in which they send first.
        if (wantsLast ? rivalUnits > units : rivalUnits !== 0 && (units === 0 || data[rival + 2] > data[at + 2])) {
          at = rival;
          units = rivalUnits;
        }
      }
      if (units === 0) continue;
      const channel = channels[firstChannel + reading];
      const { laser, sinElevation, cosElevation, sinRotation, cosRotation } = channel;
      const distance = units * resolution + laser.distanceOffset;
      if (distance < min || distance > max) continue;

      // The turn since the block's azimuth is so small that two terms of each series are exact in float32.
      const turn = -step * channel.phase;
      const sinTurn = turn - turn * turn * turn * (1 / 6);
      const cosTurn = 1 - turn * turn * 0.5;
      const sinHead = sinBlock * cosTurn + cosBlock * sinTurn;
      const cosHead = cosBlock * cosTurn - sinBlock * sinTurn;
      const sin = sinHead * cosRotation + cosHead * sinRotation;
      const cos = cosHead * cosRotation - sinHead * sinRotation;

      const { verticalOffset, horizontalOffset, nearOffsets } = laser;
      const level = distance * cosElevation - verticalOffset * sinElevation;
      let x = level * cos - horizontalOffset * sin;
      let y = level * sin + horizontalOffset * cos;
      let z = distance * sinElevation + verticalOffset * cosElevation;
      if (nearOffsets !== undefined && distance < FAR) {
        // The maker's y points ahead, and its x to the side.
        const ahead = ((nearOffsets.y - laser.distanceOffset) * (FAR - Math.abs(x))) / (FAR - NEAR_Y);
        const aside = ((nearOffsets.x - laser.distanceOffset) * (FAR - Math.abs(y))) / (FAR - NEAR_X);
        x += ahead * cosElevation * cos;
        y += aside * cosElevation * sin;
        z += ahead * sinElevation;
      }
      points.setFloat32(to + X, x, true);
      points.setFloat32(to + Y, y, true);
      points.setFloat32(to + Z, z, true);
      points.setFloat32(to + INTENSITY, data[at + 2], true);
      points.setUint16(to + RING, channel.ring, true);
      points.setFloat32(to + TIME, time + channel.time, true);
      to += POINT_STEP;
    }
    this.count = to / POINT_STEP;
  }
}

function holdsFirstEchoes(block: number, { echoes, echoStep, hasConfidence }: Arrangement): boolean {
  return block % (echoes * echoStep + Number(hasConfidence)) < echoStep;
}

// How far the sensor turns in a cycle. A packet that holds only one needs the next to tell.
function meanStep(data: Uint8Array, { blocksPerCycle, cycles }: Arrangement, next?: Uint8Array): number | undefined {
  if (cycles === 1) {
    const step = next && turnBetween(azimuthOf(data, 0), azimuthOf(next, 0));
    return step !== undefined && step <= LARGEST_STEP ? step : undefined;
  }
  let sum = 0;
  let steps = 0;
  for (let block = blocksPerCycle; block < cycles * blocksPerCycle; block += blocksPerCycle) {
    const step = turnBetween(azimuthOf(data, block - blocksPerCycle), azimuthOf(data, block));
    if (step > LARGEST_STEP) continue;
    sum += step;
    steps++;
  }
  return steps > 0 ? sum / steps : undefined;
}
