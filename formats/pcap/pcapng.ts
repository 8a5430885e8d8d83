import { dataViewOf } from "../../src/bytes/allocate.js";
import { ByteReader } from "../../src/bytes/byte-reader.js";
import { fail } from "../../src/errors.js";
import type { LinkFrame, RecordReader } from "./records.js";

/** The type of the block that starts a pcapng file. It reads the same in both byte orders. */
export const SECTION = 0x0a0d0d0a;

const [INTERFACE, OLD_PACKET, SIMPLE_PACKET, PACKET] = [1, 2, 3, 6];
const [TIME_RESOLUTION, TIME_OFFSET] = [9, 14];
const BYTE_ORDER_MARK = 0x1a2b3c4d;
const MOST_INTERFACES = 1024;
const SECOND = 1_000_000_000n;

interface Interface {
  linkType: number;
  ticksPerSecond: bigint;
  offset: bigint;
}

/** The reader of pcapng blocks, given what the section has declared so far. */
export function pcapngReader(sectionIsLittle = true, interfaces: readonly Interface[] = []): RecordReader {
  const isLittle = (view: DataView, at: number): boolean =>
    view.getUint32(at) === SECTION ? view.getUint32(at + 8, true) === BYTE_ORDER_MARK : sectionIsLittle;
  return {
    headBytes: 12,
    lengthOf: (view, at) => view.getUint32(at + 4, isLittle(view, at)),
    read(record) {
      const view = dataViewOf(record);
      const little = isLittle(view, 0);
      const closing = view.getUint32(record.length - 4, little);
      if (closing !== record.length) fail("corrupt", `its length is given as ${record.length} and as ${closing}`);
      const type = view.getUint32(0, little);
      if (type === SECTION) return pcapngReader(little);
      const body = new ByteReader(record.subarray(8, -4));
      body.littleEndian = little;
      if (type !== INTERFACE) return readFrame(type, body, interfaces);
      if (interfaces.length === MOST_INTERFACES) fail("limit", `there are more than ${MOST_INTERFACES} interfaces`);
      return pcapngReader(little, [...interfaces, readInterface(body)]);
    },
  };
}

function readInterface(body: ByteReader): Interface {
  const found = { linkType: body.uint16("the link type"), ticksPerSecond: 1_000_000n, offset: 0n };
  body.bytes(6, "the snapshot length");
  while (body.remaining >= 4) {
    const code = body.uint16("an option");
    const length = body.uint16("an option");
    const end = body.at + length + (-length & 3);
    if (code === TIME_OFFSET) found.offset = BigInt.asIntN(64, body.uint64("the time offset")) * SECOND;
    if (code === TIME_RESOLUTION) {
      const power = body.uint8("the time resolution");
      found.ticksPerSecond = (power & 0x80 ? 2n : 10n) ** BigInt(power & 0x7f);
    }
    body.at = end;
  }
  return found;
}

function readFrame(type: number, body: ByteReader, interfaces: readonly Interface[]): LinkFrame | undefined {
  const declared = (id: number): Interface => interfaces[id] ?? fail("bad-data", `interface ${id} is not declared`);
  if (type === SIMPLE_PACKET) {
    const length = Math.min(body.uint32("the frame's length"), body.remaining);
    return { linkType: declared(0).linkType, time: 0n, data: body.bytes(length, "the frame") };
  }
  if (type !== PACKET && type !== OLD_PACKET) return undefined;
  const { linkType, ticksPerSecond, offset } = declared(body[type === PACKET ? "uint32" : "uint16"]("the interface"));
  body.at = 4;
  const ticks = (BigInt(body.uint32("the time")) << 32n) | BigInt(body.uint32("the time"));
  const time = offset + (ticks * SECOND) / ticksPerSecond;
  if (time < 0n || time >= 2n ** 32n * SECOND)
    fail("bad-data", `its time, ${time / SECOND} s, is not from 1970 to 2106`);
  const length = body.uint32("the frame's length");
  body.uint32("the frame's original length");
  return { linkType, time, data: body.bytes(length, "the frame") };
}
