import { dataViewOf } from "../../src/bytes/allocate.js";
import { fail } from "../../src/errors.js";
import type { Batches } from "../../src/kernels/read-rows.js";
import type { Scan } from "./document.js";
import { type E57Pages, sizeAt } from "./pages.js";
import { ValueStream, type Values } from "./value-stream.js";

/** Some of a scan's records, as the values of each member. */
export interface Records {
  count: number;
  values: Map<string, Values>;
}

const SECTION = { bytes: 32, points: 1, lengthAt: 8, dataOffsetAt: 16 };
const PACKET = { bytes: 4, index: 0, data: 1, empty: 2, lengthAt: 2, streamsAt: 4, lengthsAt: 6 };

/** The records of a scan's binary section, at most `most` at a time. */
export function* readRecords(pages: E57Pages, scan: Scan, most: number): Batches<Records> {
  if (scan.count === 0) return;
  const start = pages.logical(scan.fileOffset);
  const section = yield* pages.read(start, SECTION.bytes, "its binary section");
  if (section[0] !== SECTION.points) fail("bad-data", `there is no section of points at byte ${scan.fileOffset}`);
  const end = start + sizeAt(section, SECTION.lengthAt);
  const streams = scan.members.map((member) => new ValueStream(member));
  let at = pages.logical(sizeAt(section, SECTION.dataOffsetAt));

  for (let left = scan.count; left > 0; ) {
    const count = streams.reduce((least, stream) => Math.min(least, stream.available), Math.min(left, most));
    if (count > 0) {
      yield { count, values: new Map(streams.map((stream) => [stream.member.name, stream.take(count)])) };
      left -= count;
      continue;
    }
    if (at >= end) fail("truncated", `its section ends after ${scan.count - left} of its ${scan.count} points`);
    const what = `the packet at byte ${pages.physical(at)}`;
    const head = yield* pages.read(at, PACKET.bytes, what);
    const length = dataViewOf(head).getUint16(PACKET.lengthAt, true) + 1;
    if (at < start + SECTION.bytes || at + length > end) fail("bad-data", `${what} lies outside its section`);
    if (head[0] === PACKET.data) {
      const pieces = splitPacket(yield* pages.read(at, length, what), streams.length + scan.texts.length, what);
      if (pieces.length > 0) for (const stream of streams) stream.append(pieces[stream.member.stream]);
    } else if (head[0] !== PACKET.index && head[0] !== PACKET.empty) {
      fail("bad-data", `${what} has the unknown type ${head[0]}`);
    }
    at += length;
  }
}

function splitPacket(packet: Uint8Array, streams: number, what: string): Uint8Array[] {
  const view = dataViewOf(packet);
  const count = packet.length < PACKET.lengthsAt ? 0 : view.getUint16(PACKET.streamsAt, true);
  // libE57Format writes a packet without streams where it has no data.
  if (count === 0 && packet.length >= PACKET.lengthsAt) return [];
  if (count !== streams) fail("bad-data", `${what} has ${count} streams, but the prototype has ${streams} members`);
  const pieces: Uint8Array[] = [];
  let at = PACKET.lengthsAt + 2 * count;
  for (let i = 0; i < count && at <= packet.length; i++) {
    const length = view.getUint16(PACKET.lengthsAt + 2 * i, true);
    pieces.push(packet.subarray(at, at + length));
    at += length;
  }
  return at <= packet.length ? pieces : fail("bad-data", `${what} has ${packet.length} bytes, too few for its streams`);
}
