import { dataViewOf } from "../../src/bytes/allocate.js";
import { fail } from "../../src/errors.js";
import type { RecordReader } from "./records.js";

/** The size of a pcap file's header. */
export const FILE_HEADER_BYTES = 24;

const RECORD_HEAD_BYTES = 16;
const NANOSECONDS_BY_MAGIC = new Map([
  [0xa1b2c3d4, 1000],
  [0xa1b23c4d, 1],
]);

/** The reader of the records that follow a pcap file's header. */
export function classicReader(header: DataView): RecordReader {
  const little = NANOSECONDS_BY_MAGIC.has(header.getUint32(0, true));
  const unit =
    NANOSECONDS_BY_MAGIC.get(header.getUint32(0, little)) ??
    fail("bad-header", `the file starts with 0x${header.getUint32(0).toString(16)}, which is neither pcap nor pcapng`);
  const linkType = header.getUint32(20, little) & 0xffff;
  return {
    headBytes: RECORD_HEAD_BYTES,
    lengthOf: (view, at) => RECORD_HEAD_BYTES + view.getUint32(at + 8, little),
    read(record) {
      const view = dataViewOf(record);
      const time = BigInt(view.getUint32(0, little)) * 1_000_000_000n + BigInt(view.getUint32(4, little) * unit);
      return { linkType, time, data: record.subarray(RECORD_HEAD_BYTES) };
    },
  };
}
