import { counted, fail, quote } from "../../../src/errors.js";
import type { LidarCalibration, VelodyneLaser } from "./lasers.js";

const RADIANS = Math.PI / 180;
const cellsOf = (line: string): string[] => line.split(/[,;\t]/).map((cell) => cell.replaceAll('"', "").trim());
const isNumber = (cell: string): boolean => cell !== "" && Number.isFinite(Number(cell));
const isRow = (line: string): boolean => cellsOf(line).slice(0, 2).filter(isNumber).length === 2;

/** A laser from degrees, with its azimuth clockwise as most makers count it. */
export function laserAt(elevation: number, azimuth: number): VelodyneLaser {
  return {
    elevation: elevation * RADIANS,
    rotation: 0 - azimuth * RADIANS,
    distanceOffset: 0,
    verticalOffset: 0,
    horizontalOffset: 0,
  };
}

/** Whether a text is rows of numbers, after at most two lines of headings. */
export function isAngleTable(text: string): boolean {
  return !/^\s*<|lasers\s*:/.test(text) && text.trim().split(/\n+/, 3).some(isRow);
}

/** Hesai's rows of channel (from 1), elevation and azimuth, or RoboSense's of the two angles alone. */
export function parseAngleTable(text: string): LidarCalibration {
  const lines = text.split(/\r\n?|\n/).map((line, i) => ({ line, place: `line ${i + 1} of the calibration` }));
  const start = lines.findIndex(({ line }) => isRow(line));
  if (start < 0) fail("bad-data", "the calibration lists no angles");
  // Some of Hesai's files end with a SHA-256 of the rest.
  const rows = lines.slice(start).filter(({ line }) => !/^[\s,;\0]*$|^[\da-f]{64}[\s,]*$/i.test(line));
  const hasChannels = Boolean(cellsOf(rows[0].line)[2]);
  const lasers: VelodyneLaser[] = [];
  for (const [index, { line, place }] of rows.entries()) {
    const cells = [...(hasChannels ? [] : [`${index + 1}`]), ...cellsOf(line)].slice(0, 3);
    if (cells.filter(isNumber).length < 3) fail("bad-data", `${place} is ${quote(line)}, not a channel's angles`);
    const [channel, elevation, azimuth] = cells.map(Number);
    if (!Number.isInteger(channel) || channel < 1 || channel > rows.length || lasers[channel - 1]) {
      fail("bad-data", `${place} has channel ${channel}; each of 1 to ${rows.length} must come once`);
    }
    if (Math.abs(elevation) > 90) fail("bad-data", `${place} has an elevation of ${elevation} degrees`);
    lasers[channel - 1] = laserAt(elevation, azimuth);
  }
  return { lasers };
}

/** The lasers of a calibration, which must be a table for this model. */
export function lasersFor(model: string, count: number, given: LidarCalibration): readonly VelodyneLaser[] {
  if (!Array.isArray(given.lasers)) fail("bad-argument", "`calibration` must be what parseCalibration gives");
  if (given.ouster) fail("bad-argument", `\`calibration\` is an Ouster's, but the packets are from a ${model}`);
  if (given.lasers.length === count) return given.lasers;
  return fail(
    "bad-argument",
    `\`calibration\` has ${counted(given.lasers.length, "laser")}, but a ${model} has ${count}`,
  );
}
