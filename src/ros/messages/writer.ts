import type { Profile } from "../../codec/options.js";
import { WireWriter } from "../wire.js";
import { CDR_HEADER } from "./reader.js";
import type { MessageMember, Struct } from "./schema.js";

/** Writes the parts of one message, little-endian. */
export class MessageWriter extends WireWriter {
  readonly #isCdr: boolean;

  constructor(profile: Profile, capacity?: number) {
    super(profile === "ros2" ? "cdr" : "ros1", false, capacity);
    this.#isCdr = profile === "ros2";
  }

  /** Follows the members of a struct. ROS 2 gives an empty one a byte. */
  endStruct({ members }: Struct): void {
    if (this.#isCdr && members.length === 0) this.uint8(0);
  }

  /** Says how many elements follow, where the definition does not. */
  count({ length }: MessageMember, count: number): void {
    if (length === "any") this.uint32(count);
  }

  /** Writes the little-endian bytes of numbers of one size. */
  numbers(size: number, bytes: Uint8Array): void {
    if (this.#isCdr && bytes.length > 0) this.extend((CDR_HEADER - this.length) & (size - 1));
    this.bytes(bytes);
  }

  /** Writes the bytes of a string. */
  textBytes(bytes: Uint8Array): void {
    if (this.#isCdr)
      this.uint32(bytes.length + 1)
        .bytes(bytes)
        .uint8(0);
    else this.sized(bytes);
  }

  /** Writes a member as zeros, empty strings and empty arrays. */
  blank(member: MessageMember): void {
    const { element, length = 1 } = member;
    this.count(member, 0);
    for (let i = 0; length !== "any" && i < length; i++) {
      if (element.kind === "number") this.numbers(element.info.size, new Uint8Array(element.info.size));
      else if (element.kind === "struct") {
        for (const inner of element.struct.members) this.blank(inner);
        this.endStruct(element.struct);
      } else if (element.kind === "string") this.text("");
      else this.uint32(0);
    }
  }
}
