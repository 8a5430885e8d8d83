import { Las } from "copc";
import { memorySink, writeCloud } from "../../../index.js";

/** Record lengths of point formats 0 to 10, from the specification. */
export const LENGTHS = [20, 28, 26, 34, 57, 63, 30, 36, 38, 59, 67];

export function record(user, id, payload, isExtended = false) {
  const head = Buffer.alloc(isExtended ? 60 : 54);
  head.write(user, 2);
  head.writeUInt16LE(id, 18);
  head.writeUInt16LE(payload.length, 20);
  return Buffer.concat([head, Buffer.from(payload)]);
}

/** A LAS file around these point bytes, in steps of 0.01 from 1000, 2000 and 3000. */
export function lasFile({ minor = 4, format = 0, length = LENGTHS[format], points, count, vlrs = [], evlrs = [] }) {
  const head = Buffer.alloc([227, 227, 227, 235, 375][minor]);
  const start = head.length + Buffer.concat(vlrs).length;
  head.write("LASF");
  head.set([1, minor], 24);
  head.writeUInt16LE(head.length, 94);
  head.writeUInt32LE(start, 96);
  head.writeUInt32LE(vlrs.length, 100);
  head[104] = format;
  head.writeUInt16LE(length, 105);
  head.writeUInt32LE(count ?? points.length / length, minor === 4 ? 247 : 107);
  for (const [i, value] of [0.01, 0.01, 0.01, 1000, 2000, 3000].entries()) head.writeDoubleLE(value, 131 + 8 * i);
  if (evlrs.length > 0) {
    head.writeUInt32LE(start + points.length, 235);
    head.writeUInt32LE(evlrs.length, 243);
  }
  return Buffer.concat([head, ...vlrs, points, ...evlrs]);
}

export function noise(length, seed = 1) {
  let state = seed;
  return Buffer.alloc(length).map(() => {
    state = (state * 48271) % 0x7fffffff;
    return state >> 8;
  });
}

/**
 * A LAZ file of point format 3 with three chunks, each a record of `records` twice. In LASzip's arithmetic code,
 * zero bytes pick each model's first symbol, which means "as before".
 */
export function lazFile(records, size = 42) {
  const settings = Buffer.alloc(52);
  const words = { 0: 2, 12: 2, 32: 3, 34: 6, 36: 20, 38: 2, 40: 7, 42: 8, 44: 2, 46: 8, 48: 6, 50: 2 };
  for (const [at, word] of Object.entries(words)) settings.writeUInt16LE(word, Number(at));
  const vlr = record("laszip encoded", 22204, settings);
  const chunks = [0, 1, 2].map((i) => Buffer.concat([records.subarray(34 * i, 34 * i + 34)], size));
  const offset = Buffer.alloc(8);
  offset.writeUInt32LE(227 + vlr.length + 8 + 3 * size);
  // The first size is symbol 6 of 33, its width, and then symbol size - 1 of 64.
  const start = (symbol) => ((Math.floor(2 ** 31 / 33) * symbol) >>> 16) * (2 ** 17 - 1);
  const table = Buffer.alloc(15);
  table.writeUInt32LE(3, 4);
  table.writeUInt32BE(start(6) + (size - 1) * 512 * ((start(7) - start(6)) >>> 15), 8);
  const points = Buffer.concat([offset, ...chunks, table]);
  return lasFile({ minor: 2, format: 0x83, length: 34, count: 6, vlrs: [vlr], points });
}

export async function written(cloud) {
  const sink = memorySink("out.las");
  const { losses } = await writeCloud(sink, cloud);
  return { file: Buffer.from(sink.bytes()), losses };
}

/** A LAS file as the copc package reads it. */
export async function readByCopc(file) {
  const header = Las.Header.parse(Buffer.concat([file], Math.max(file.length, 375)));
  const get = async (from, to) => new Uint8Array(file.subarray(from, to));
  const vlrs = await Las.Vlr.walk(get, header);
  const described = Las.Vlr.find(vlrs, "LASF_Spec", 4);
  const extraBytes = described && Las.ExtraBytes.parse(await Las.Vlr.fetch(get, described));
  const end = header.pointDataOffset + header.pointCount * header.pointDataRecordLength;
  const view = Las.View.create(await get(header.pointDataOffset, end), header, extraBytes);
  const values = (name) => Array.from({ length: header.pointCount }, (_, i) => view.getter(name)(i));
  return { header, vlrs, values };
}
