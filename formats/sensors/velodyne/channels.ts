import { counted, fail } from "../../../src/errors.js";
import type { VelodyneCalibration, VelodyneLaser } from "../../shared/lidar/lasers.js";
import { MODELS, type Timing } from "./models.js";
import type { VelodyneModel } from "./options.js";
import { READINGS } from "./packet.js";

/** All that the readings of one channel share, worked out once. In metres and seconds. */
export interface LaserChannel {
  readonly ring: number;
  readonly time: number;
  /** The part of a cycle's turn that is done when it fires. */
  readonly phase: number;
  readonly sinElevation: number;
  readonly cosElevation: number;
  readonly sinRotation: number;
  readonly cosRotation: number;
  readonly laser: VelodyneLaser;
}

const RADIANS = Math.PI / 180;

/** The calibration to decode with: the given one, if it fits the model, or the nominal one. */
export function calibrationFor(name: VelodyneModel, given?: VelodyneCalibration): Required<VelodyneCalibration> {
  const { lasers: count, angles, resolution } = MODELS[name];
  if (given) {
    if (!Array.isArray(given.lasers)) fail("bad-argument", "calibration must be what parseCalibration gives");
    if ("ouster" in given) fail("bad-argument", "`calibration` is an Ouster's, but the packets are a Velodyne's");
    if (given.lasers.length !== count) {
      const has = counted(given.lasers.length, "laser");
      fail(
        "bad-argument",
        `the calibration has ${has}, but model ${name} has ${count}; check \`calibration\` and \`model\``,
      );
    }
    // The driver's own file for the VLS-128 states a unit that the sensor does not use.
    const stated = name === "VLS-128" ? undefined : given.distanceResolution;
    return { lasers: given.lasers, distanceResolution: stated ?? resolution };
  }
  if (!angles)
    fail("bad-argument", `every ${name} has angles of its own: give its db.xml or YAML with \`calibration\``);
  const lasers = Array.from({ length: count }, (_, laser) => {
    const [elevation, rotation] = angles(laser).map((degrees) => degrees * RADIANS);
    return { elevation, rotation, distanceOffset: 0, verticalOffset: 0, horizontalOffset: 0 };
  });
  return { lasers, distanceResolution: resolution };
}

/** A channel for each reading of a cycle. Sixteen lasers fire twice. */
export function channelsOf(lasers: readonly VelodyneLaser[], timing: Timing): LaserChannel[] {
  const upwards = [...lasers.keys()].sort((a, b) => lasers[a].elevation - lasers[b].elevation);
  return Array.from({ length: Math.max(lasers.length, READINGS) }, (_, channel) => {
    const laser = lasers[channel % lasers.length];
    return {
      ring: upwards.indexOf(channel % lasers.length),
      time: timing.firingTime(channel) / 1e6,
      phase: timing.firingTime(channel) / timing.cycleTime,
      sinElevation: Math.sin(laser.elevation),
      cosElevation: Math.cos(laser.elevation),
      sinRotation: Math.sin(laser.rotation),
      cosRotation: Math.cos(laser.rotation),
      laser,
    };
  });
}
