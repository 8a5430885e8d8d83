import { fail, messageOf, printable } from "../../../src/errors.js";
import { laserAt } from "./angle-table.js";
import type { LidarCalibration } from "./lasers.js";

// Where a key may stand beside the top level, which is where older firmware has most of them.
const SECTIONS = [
  "lidar_data_format",
  "data_format",
  "beam_intrinsics",
  "lidar_intrinsics",
  "sensor_info",
  "config_params",
];
const LIDAR_TO_SENSOR = [-1, 0, 0, 0, 0, -1, 0, 0, 0, 0, 1, 36.18, 0, 0, 0, 1];
const BEAM_ORIGINS: Readonly<Record<string, number>> = { "OS-0-": 27.67, "OS-1-": 15.806, "OS-2-": 13.762 };
const FIRST_BEAM_ORIGIN = 12.163;
// Several times what any sensor has.
const [MOST_ROWS, MOST_COLUMNS] = [512, 8192];

type Members = Record<string, unknown> | null | undefined;

/** Reads an Ouster's metadata, in its flat or its nested form. */
export function parseOusterMetadata(text: string): LidarCalibration {
  const root = parseJson(text);
  const find = (key: string): unknown =>
    [...SECTIONS.map((name) => root?.[name] as Members), root]
      .map((part) => part?.[key])
      .find((value) => value != null);
  const refuse = (key: string, wanted: string): never =>
    fail(
      "bad-data",
      find(key) === undefined ? `the Ouster metadata has no ${key}` : `${key} of the Ouster metadata is not ${wanted}`,
    );
  function list(
    key: string,
    length: number,
    fallback?: number[],
    isValid: (value: unknown) => boolean = Number.isFinite,
  ): number[] {
    const values = [find(key) ?? fallback].flat(2);
    return values.length === length && values.every(isValid)
      ? (values as number[])
      : refuse(key, `a list of ${length} valid numbers`);
  }
  function count(key: string, most: number, fallback: number): number {
    const value = Number(find(key) ?? fallback);
    return Number.isInteger(value) && value >= 1 && value <= most ? value : refuse(key, `from 1 to ${most}`);
  }

  const rows = count(
    "pixels_per_column",
    MOST_ROWS,
    (find("beam_altitude_angles") as unknown[] | undefined)?.length ?? 64,
  );
  const [altitudes, azimuths] = [list("beam_altitude_angles", rows), list("beam_azimuth_angles", rows)];
  const columns = count("columns_per_frame", MOST_COLUMNS, Number.parseInt(String(find("lidar_mode")), 10));
  const origin = list("lidar_origin_to_beam_origin_mm", 1, [
    BEAM_ORIGINS[String(find("prod_line")).slice(0, 5)] ?? FIRST_BEAM_ORIGIN,
  ]);
  const beam = find("beam_to_lidar_transform") === undefined ? undefined : list("beam_to_lidar_transform", 16);
  const shifts = altitudes.map((_, row) => Math.round((3 * (3 - (row % 4)) * columns) / 512));
  const isColumn = (value: unknown): boolean =>
    Number.isInteger(value) && Number(value) >= 0 && Number(value) < columns;
  const serialNumber = Number(find("prod_sn"));
  return {
    lasers: altitudes.map((altitude, row) => laserAt(altitude, azimuths[row])),
    ouster: {
      profile: String(find("udp_profile_lidar") ?? "LEGACY"),
      ...(serialNumber > 0 && { serialNumber }),
      columns,
      columnsPerPacket: count("columns_per_packet", columns, 16),
      columnWindow: list("column_window", 2, [0, columns - 1], isColumn),
      pixelShifts: list("pixel_shift_by_row", rows, shifts, Number.isSafeInteger),
      beamOrigin: beam ? [beam[3], beam[11]] : [origin[0], 0],
      lidarToSensor: list("lidar_to_sensor_transform", 16, LIDAR_TO_SENSOR),
    },
  };
}

function parseJson(text: string): Members {
  try {
    return JSON.parse(text.replaceAll("\0", ""));
  } catch (error) {
    return fail("bad-data", `the Ouster metadata is not valid JSON: ${printable(messageOf(error))}`);
  }
}
