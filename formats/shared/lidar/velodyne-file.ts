import { fail, messageOf, printable, quote } from "../../../src/errors.js";
import type { VelodyneCalibration, VelodyneLaser } from "./lasers.js";

/** How one form of the file names and measures things. */
interface Dialect {
  keys: Record<Exclude<keyof VelodyneLaser, "nearOffsets"> | "id" | "nearX" | "nearY" | "resolution", string>;
  radians: number;
  metres: number;
  /** The switch that a two-point calibration needs, if the form has one. */
  twoPointKey?: string;
}

const YAML: Dialect = {
  keys: {
    id: "laser_id",
    elevation: "vert_correction",
    rotation: "rot_correction",
    distanceOffset: "dist_correction",
    verticalOffset: "vert_offset_correction",
    horizontalOffset: "horiz_offset_correction",
    nearX: "dist_correction_x",
    nearY: "dist_correction_y",
    resolution: "distance_resolution",
  },
  radians: 1,
  metres: 1,
  twoPointKey: "two_pt_correction_available",
};

const XML: Dialect = {
  keys: {
    id: "id_",
    elevation: "vertCorrection_",
    rotation: "rotCorrection_",
    distanceOffset: "distCorrection_",
    verticalOffset: "vertOffsetCorrection_",
    horizontalOffset: "horizOffsetCorrection_",
    nearX: "distCorrectionX_",
    nearY: "distCorrectionY_",
    resolution: "distLSB_",
  },
  radians: Math.PI / 180,
  metres: 0.01,
};

/** Reads a Velodyne calibration: the ROS driver's YAML, or the maker's `db.xml`. */
export function parseVelodyneFile(text: string): Promise<VelodyneCalibration> {
  return text.trimStart().startsWith("<") ? fromXml(text.trim()) : fromYaml(text);
}

async function fromYaml(text: string): Promise<VelodyneCalibration> {
  const { parse } = await import("yaml");
  const root = parsing("YAML", () => parse(text, { logLevel: "error", merge: true }));
  const lasers = member(root, "lasers");
  if (!Array.isArray(lasers)) fail("bad-data", 'the calibration is neither YAML with a list of "lasers" nor a db.xml');
  const declared = numberAt(root, "num_lasers", "the calibration", lasers.length);
  if (declared !== lasers.length) fail("bad-data", `num_lasers is ${declared}, but ${lasers.length} are listed`);
  return calibrationOf(root, lasers, YAML);
}

async function fromXml(text: string): Promise<VelodyneCalibration> {
  const { XMLParser } = await import("fast-xml-parser");
  const parser = new XMLParser({ processEntities: false, parseTagValue: false });
  const document = parsing("XML", () => parser.parse(text, true));
  const root = member(member(document, "boost_serialization"), "DB");
  const itemsOf = (name: string): unknown[] => [member(member(root, name), "item") ?? []].flat();
  const lasers = itemsOf("points_").map((item) => member(item, "px"));
  // The files of smaller sensors are filled up to 64 with disabled lasers.
  const used = itemsOf("enabled_").lastIndexOf("1") + 1 || lasers.length;
  return calibrationOf(root, lasers.slice(0, Math.ceil(used / 16) * 16), XML);
}

function calibrationOf(root: unknown, entries: unknown[], dialect: Dialect): VelodyneCalibration {
  const { keys, metres } = dialect;
  if (entries.length === 0) fail("bad-data", "the calibration lists no lasers");
  const lasers: VelodyneLaser[] = [];
  for (const [index, entry] of entries.entries()) {
    const place = `entry ${index} of the calibration`;
    const id = numberAt(entry, keys.id, place);
    if (!Number.isInteger(id) || id < 0 || id >= entries.length || lasers[id]) {
      fail("bad-data", `${place} has ${keys.id} ${id}; each of 0 to ${entries.length - 1} must come once`);
    }
    lasers[id] = laserOf(entry, place, dialect);
  }
  const resolution = numberAt(root, keys.resolution, "the calibration", 0) * metres;
  return resolution > 0 ? { lasers, distanceResolution: resolution } : { lasers };
}

function laserOf(entry: unknown, place: string, { keys, radians, metres, twoPointKey }: Dialect): VelodyneLaser {
  const length = (key: string): number => numberAt(entry, key, place, 0) * metres;
  const laser = {
    elevation: numberAt(entry, keys.elevation, place) * radians,
    rotation: numberAt(entry, keys.rotation, place) * radians,
    distanceOffset: length(keys.distanceOffset),
    verticalOffset: length(keys.verticalOffset),
    horizontalOffset: length(keys.horizontalOffset),
  };
  if (Math.abs(laser.elevation) > Math.PI / 2) {
    fail("bad-data", `${keys.elevation} of ${place} is beyond the vertical; YAML takes radians, and db.xml degrees`);
  }
  const nearOffsets = { x: length(keys.nearX), y: length(keys.nearY) };
  const isOn = !twoPointKey || /^(true|yes|on|1)$/i.test(String(member(entry, twoPointKey)));
  return isOn && (nearOffsets.x !== 0 || nearOffsets.y !== 0) ? { ...laser, nearOffsets } : laser;
}

function parsing(language: string, parse: () => unknown): unknown {
  try {
    return parse();
  } catch (error) {
    return fail("bad-data", `the calibration is not valid ${language}: ${printable(messageOf(error).split("\n")[0])}`);
  }
}

function member(parent: unknown, key: string): unknown {
  return typeof parent === "object" && parent !== null ? (parent as Record<string, unknown>)[key] : undefined;
}

function numberAt(parent: unknown, key: string, place: string, fallback?: number): number {
  const value = member(parent, key);
  if (value === undefined) return fallback ?? fail("bad-data", `${place} has no ${key}`);
  const number = typeof value === "number" || (typeof value === "string" && value.trim()) ? Number(value) : Number.NaN;
  if (!Number.isFinite(number)) fail("bad-data", `${key} of ${place} is ${quote(String(value))}, not a number`);
  return number;
}
