import { fail } from "../../../src/errors.js";
import { type ChannelTable, PANDAR_40P, PANDAR_64, QT_64, QT_128, XT_32M, xtTable } from "./tables.js";

/** A model's packet, which is blocks of an azimuth and a reading for each channel, then a tail. Places are in bytes. */
export interface HesaiLayout {
  readonly name: string;
  /** Without optional trailers. */
  readonly bytes: number;
  readonly blocks: number;
  readonly blockBytes: number;
  readonly readingBytes: number;
  /** The first block's azimuth. */
  readonly azimuthAt: number;
  /** The unit of distance in millimetres, where it is not always 4. */
  readonly unitAt?: number;
  readonly modeAt: number;
  readonly dateAt: number;
  readonly microsecondsAt: number;
  /** Microseconds from the packet's time to one of its firings, given how many come before and after it. */
  firingTime(before: number, after: number): number;
  readonly table: ChannelTable;
}

function xt(name: string, blocks: number, table: ChannelTable): HesaiLayout {
  const blockBytes = 2 + 4 * table.elevations.length;
  const tail = 12 + blocks * blockBytes;
  const places = { azimuthAt: 12, unitAt: 9, modeAt: tail + 10, dateAt: tail + 13, microsecondsAt: tail + 19 };
  return {
    name,
    bytes: tail + 24,
    blocks,
    blockBytes,
    readingBytes: 4,
    ...places,
    firingTime: (_, after) => -50 * after,
    table,
  };
}

// By the packet's version, channels and blocks. The two oldest have no version.
const MODELS: Readonly<Record<string, HesaiLayout>> = {
  "40P": {
    name: "Pandar40P",
    bytes: 1262,
    blocks: 10,
    blockBytes: 124,
    readingBytes: 3,
    azimuthAt: 2,
    modeAt: 1254,
    dateAt: 1256,
    microsecondsAt: 1250,
    firingTime: (_, after) => -28.58 - 55.56 * after,
    table: PANDAR_40P,
  },
  "64": {
    name: "Pandar64",
    bytes: 1194,
    blocks: 6,
    blockBytes: 194,
    readingBytes: 3,
    azimuthAt: 8,
    unitAt: 5,
    modeAt: 1186,
    dateAt: 1188,
    microsecondsAt: 1182,
    firingTime: (_, after) => -42.58 - 55.56 * after,
    table: PANDAR_64,
  },
  "3.1 64 4": {
    name: "QT64",
    bytes: 1068,
    blocks: 4,
    blockBytes: 258,
    readingBytes: 4,
    azimuthAt: 12,
    unitAt: 9,
    modeAt: 1060,
    dateAt: 1062,
    microsecondsAt: 1056,
    firingTime: (before) => 25.71 + 166.67 * before,
    table: QT_64,
  },
  "3.2 128 2": {
    name: "QT128",
    bytes: 1095,
    blocks: 2,
    blockBytes: 514,
    readingBytes: 4,
    azimuthAt: 12,
    unitAt: 9,
    modeAt: 1073,
    dateAt: 1076,
    microsecondsAt: 1082,
    firingTime: (before) => 9 + 111.11 * before,
    table: QT_128,
  },
  "6.1 16 8": xt("XT16", 8, xtTable(16)),
  "6.1 32 8": xt("XT32", 8, xtTable(32)),
  "6.1 32 6": xt("XT32M", 6, XT_32M),
};
const UNREAD: Readonly<Record<string, string>> = {
  "1.3": "Pandar128",
  "1.4": "OT128 or Pandar128",
  "4.1": "AT128",
  "4.3": "AT128",
  "4.7": "ATX",
  "7.1": "FT120",
};
const SHORTEST_PACKET = 500;

// A Velodyne's packets start as a Pandar40P's do, but are shorter.
const isPandar40P = (data: Uint8Array): boolean =>
  data[0] === 0xff && data[1] === 0xee && (data.length === 1262 || data.length === 1266);

/** Whether a payload is a data packet of any Hesai model, read or not. */
export function isHesaiPacket(data: Uint8Array): boolean {
  return isPandar40P(data) || (data[0] === 0xee && data[1] === 0xff && data.length >= SHORTEST_PACKET);
}

/** The model that a packet names, if it is one that is read. */
export function findModel(data: Uint8Array): HesaiLayout | undefined {
  if (!isHesaiPacket(data)) return undefined;
  if (isPandar40P(data)) return MODELS["40P"];
  return MODELS[data[2] === 64 && data[3] === 6 ? "64" : `${data[2]}.${data[3]} ${data[6]} ${data[7]}`];
}

/** The model of a whole packet, or an error that says what it is. */
export function modelOf(data: Uint8Array): HesaiLayout {
  if (!isHesaiPacket(data)) fail("bad-data", `its ${data.length} bytes are no Hesai data packet`);
  const model = findModel(data);
  if (!model) {
    const version = `${data[2]}.${data[3]}`;
    const known = Object.values(MODELS)
      .map(({ name }) => name)
      .sort()
      .join(", ");
    fail(
      "unsupported",
      `Hesai's ${UNREAD[version] ?? "model"} with packets of version ${version} is not read, only ${known}`,
    );
  }
  if (data.length < model.bytes)
    fail("bad-data", `it has ${data.length} bytes, but a ${model.name} sends at least ${model.bytes}`);
  return model;
}
