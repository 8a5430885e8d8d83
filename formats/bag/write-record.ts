import { concatBytes } from "../../src/bytes/allocate.js";
import { ByteWriter } from "../../src/bytes/byte-writer.js";
import { encodeText } from "../../src/bytes/text.js";
import { fail } from "../../src/errors.js";
import { formatStamp, splitStamp } from "../../src/stamp.js";

/** The `name=value` pairs of a header. A number is a uint32. */
export type Pairs = Readonly<Record<string, string | number | Uint8Array>>;

/** A header's pairs, each after its length. */
export function encodePairs(pairs: Pairs): Uint8Array {
  const writer = new ByteWriter();
  for (const [name, value] of Object.entries(pairs)) {
    const bytes = typeof value === "number" ? new ByteWriter(4).uint32(value).finish() : value;
    writer.sized(concatBytes([encodeText(`${name}=`), typeof bytes === "string" ? encodeText(bytes) : bytes]));
  }
  return writer.finish();
}

/** All of a record but its data. */
export function recordHead(op: number, pairs: Pairs, dataLength: number): Uint8Array {
  if (dataLength >= 2 ** 32) fail("limit", `a record of a bag holds less than 4 GiB, not ${dataLength} bytes`);
  return new ByteWriter()
    .sized(encodePairs({ op: Uint8Array.of(op), ...pairs }))
    .uint32(dataLength)
    .finish();
}

/** A whole record, in two pieces. */
export function record(op: number, pairs: Pairs, data: Uint8Array): Uint8Array[] {
  return [recordHead(op, pairs, data.length), data];
}

/** A position in the file, as a header holds it. */
export function positionBytes(position: number): Uint8Array {
  return new ByteWriter(8).uint64(position).finish();
}

/** A time, as a bag holds it. */
export function timeBytes(time: bigint): Uint8Array {
  const [seconds, nanoseconds] = splitStamp(time);
  if (seconds !== seconds >>> 0) fail("out-of-range", `a bag has no time ${formatStamp(time)}`);
  return new ByteWriter(8).uint32(seconds).uint32(nanoseconds).finish();
}
