import { ByteReader } from "../bytes/byte-reader.js";
import { ByteWriter } from "../bytes/byte-writer.js";
import { fail } from "../errors.js";

/** How a message is serialized: as ROS 1 does, or as ROS 2's CDR. */
export type Wire = "ros1" | "cdr";

// CDR differs from ROS 1 in three ways: four opening bytes that give the byte order, values aligned to their size,
// and a NUL after each string.
const CDR_BIG_ENDIAN = 0;
const CDR_LITTLE_ENDIAN = 1;

function isCdr(wire: Wire): boolean {
  if (wire !== "ros1" && wire !== "cdr") fail("bad-argument", `wire must be "ros1" or "cdr", not ${wire}`);
  return wire === "cdr";
}

/** Reads the bytes, 32-bit words and strings of a message. */
export class WireReader extends ByteReader {
  /** With no reader alive, each full collection would drop their hidden class, and the optimised code with it. */
  static readonly lasting = new WireReader(new Uint8Array(0), "ros1");
  readonly #isCdr: boolean;

  constructor(bytes: Uint8Array, wire: Wire) {
    super(bytes);
    this.#isCdr = isCdr(wire);
    if (!this.#isCdr) return;
    const kind = this.view.getUint16(this.skip(4, "the CDR header"));
    if (kind > CDR_LITTLE_ENDIAN) {
      fail("unsupported", `the message starts with encapsulation ${kind}, not with plain CDR (0 or 1)`);
    }
    this.littleEndian = kind === CDR_LITTLE_ENDIAN;
  }

  override uint32(what: string): number {
    if (this.#isCdr) this.at += -this.at & 3;
    return super.uint32(what);
  }

  override sizedText(what: string): string {
    return super.sizedText(what, this.#isCdr);
  }

  /** A time. Its seconds are signed in ROS 2 alone. */
  time(what: string): { sec: number; nanosec: number } {
    const seconds = this.uint32(what);
    return { sec: this.#isCdr ? seconds | 0 : seconds, nanosec: this.uint32(what) };
  }

  /** The `std_msgs/Header` that opens a message. */
  header(): { stamp: { sec: number; nanosec: number }; frame_id: string } {
    if (!this.#isCdr) this.uint32("header.seq");
    return { stamp: this.time("header.stamp"), frame_id: this.sizedText("header.frame_id") };
  }
}

/** Writes the bytes, 32-bit words and strings of a message. */
export class WireWriter extends ByteWriter {
  readonly #isCdr: boolean;

  constructor(wire: Wire, bigEndian: boolean, capacity?: number) {
    super(capacity);
    this.#isCdr = isCdr(wire);
    if (bigEndian && !this.#isCdr) fail("bad-argument", "the ROS 1 wire is always little-endian");
    this.littleEndian = !bigEndian;
    if (this.#isCdr) this.bytes(Uint8Array.of(0, bigEndian ? CDR_BIG_ENDIAN : CDR_LITTLE_ENDIAN, 0, 0));
  }

  override uint32(value: number): this {
    if (value !== value >>> 0) fail("out-of-range", `a message has 32 bits for each size, too few for ${value}`);
    if (this.#isCdr) this.extend(-this.length & 3);
    return super.uint32(value);
  }

  text(text: string): this {
    return this.sized(this.#isCdr ? `${text}\0` : text);
  }
}
