import { bytesOf } from "../../../src/bytes/allocate.js";
import { decodeDocument } from "../../../src/bytes/text.js";
import { isAngleTable, parseAngleTable } from "./angle-table.js";
import type { LidarCalibration } from "./lasers.js";
import { parseOusterMetadata } from "./ouster-metadata.js";
import { parseVelodyneFile } from "./velodyne-file.js";

/** Reads a lidar's calibration: Velodyne's YAML or `db.xml`, Ouster's JSON, or Hesai's or RoboSense's CSV of angles. */
export async function parseCalibration(file: Uint8Array | ArrayBuffer | string): Promise<LidarCalibration> {
  const text = decodeDocument(typeof file === "string" ? file : bytesOf(file)).replace(/\r\n?/g, "\n");
  // JSON is YAML too, so a Velodyne's file may start with a brace.
  if (text.trimStart().startsWith("{") && !text.includes("lasers")) return parseOusterMetadata(text);
  return isAngleTable(text) ? parseAngleTable(text) : parseVelodyneFile(text);
}
