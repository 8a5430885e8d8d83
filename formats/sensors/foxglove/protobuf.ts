import { dataViewOf } from "../../../src/bytes/allocate.js";
import { ByteReader } from "../../../src/bytes/byte-reader.js";
import { decodeText } from "../../../src/bytes/text.js";
import { fail } from "../../../src/errors.js";
import type { FoxglovePointCloudLike } from "./decode.js";

const VARINT = 0;
const FIXED64 = 1;
const SIZED = 2;
const FIXED32 = 5;
const NOTHING = new Uint8Array(0);

function varint(reader: ByteReader): bigint {
  let value = 0n;
  for (let shift = 0n; shift < 70n; shift += 7n) {
    const byte = reader.uint8("a Protobuf number");
    value |= BigInt(byte & 0x7f) << shift;
    if (byte < 0x80) return value;
  }
  return fail("bad-data", `the Protobuf number that ends at byte ${reader.at} has over 10 bytes`);
}

/** A Protobuf message's values by field number. An absent one is zero or empty, and of repeats the last counts. */
class Values {
  readonly #entries: { field: number; kind: number; value: bigint | Uint8Array }[] = [];

  constructor(bytes: Uint8Array) {
    const reader = new ByteReader(bytes);
    while (reader.remaining > 0) {
      const key = Number(varint(reader));
      const [field, kind] = [Math.floor(key / 8), key % 8];
      const what = `Protobuf field ${field}`;
      let value: bigint | Uint8Array;
      if (kind === VARINT) value = varint(reader);
      else if (kind === FIXED32) value = BigInt(reader.uint32(what));
      else if (kind === FIXED64) value = reader.bytes(8, what);
      else if (kind === SIZED) value = reader.bytes(Number(varint(reader)), what);
      else fail("bad-data", `${what} has the unknown wire type ${kind}, before byte ${reader.at}`);
      this.#entries.push({ field, kind, value });
    }
  }

  integer(field: number): number {
    return Number(BigInt.asIntN(64, this.#all<bigint>(field, VARINT, FIXED32).at(-1) ?? 0n));
  }

  double(field: number): number {
    const bytes = this.#all<Uint8Array>(field, FIXED64).at(-1);
    return bytes ? dataViewOf(bytes).getFloat64(0, true) : 0;
  }

  bytes(field: number): Uint8Array {
    return this.#all<Uint8Array>(field, SIZED).at(-1) ?? NOTHING;
  }

  message(field: number): Values {
    return new Values(this.bytes(field));
  }

  messages(field: number): Values[] {
    return this.#all<Uint8Array>(field, SIZED).map((bytes) => new Values(bytes));
  }

  #all<T extends bigint | Uint8Array>(field: number, ...kinds: number[]): T[] {
    const entries = this.#entries.filter((entry) => entry.field === field);
    const other = entries.find(({ kind }) => !kinds.includes(kind));
    if (other) fail("bad-data", `Protobuf field ${field} has wire type ${other.kind}; is it a foxglove.PointCloud?`);
    return entries.map(({ value }) => value as T);
  }
}

/** A `foxglove.PointCloud` in Protobuf as an object. Its data is a view of `bytes`. */
export function readFoxgloveProtobuf(bytes: Uint8Array): FoxglovePointCloudLike {
  const cloud = new Values(bytes);
  const [time, pose] = [cloud.message(1), cloud.message(3)];
  const [p, q] = [pose.message(1), pose.message(2)];
  return {
    timestamp: { seconds: time.integer(1), nanos: time.integer(2) },
    frame_id: decodeText(cloud.bytes(2)),
    pose: {
      position: { x: p.double(1), y: p.double(2), z: p.double(3) },
      orientation: { x: q.double(1), y: q.double(2), z: q.double(3), w: q.double(4) },
    },
    point_stride: cloud.integer(4),
    fields: cloud
      .messages(5)
      .map((field) => ({ name: decodeText(field.bytes(1)), offset: field.integer(2), type: field.integer(3) })),
    data: cloud.bytes(6),
  };
}
