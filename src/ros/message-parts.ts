import { bytesOf } from "../bytes/allocate.js";
import { fromBase64 } from "../bytes/base64.js";
import type { CloudMetadata } from "../cloud.js";
import type { Channel } from "../codec/container.js";
import { fail } from "../errors.js";
import type { RosTimeLike } from "./time.js";
import { stampOf } from "./time.js";
import type { Wire } from "./wire.js";

/** A `std_msgs/Header` as any ROS client spells it. */
export interface HeaderLike {
  stamp?: RosTimeLike;
  frame_id?: string;
}

/** The bytes of a message object. A string is base64. */
export type BytesLike = ArrayBufferView | ArrayBuffer | readonly number[] | string;

/** The stamp and frame of a header. */
export function headerMetadata(header: HeaderLike | undefined): CloudMetadata {
  return {
    ...(header?.frame_id != null && { frameId: String(header.frame_id) }),
    ...(header?.stamp != null && { stamp: stampOf(header.stamp) }),
  };
}

/** The ROS wire of a channel, if it has one. */
export function wireOf({ encoding }: Channel): Wire | undefined {
  return encoding === "ros1" || encoding === "cdr" ? encoding : undefined;
}

/** Bytes in any of their forms, shared where they are a typed array or a buffer. */
export function bytesFrom(data: BytesLike): Uint8Array {
  if (typeof data === "string") return fromBase64(data);
  return Array.isArray(data) ? Uint8Array.from(data) : bytesOf(data as ArrayBufferView);
}

const KINDS = {
  number: (value: unknown) => typeof value === "number",
  count: (value: unknown) => Number.isInteger(value) && (value as number) >= 0,
  string: (value: unknown) => typeof value === "string",
  list: (value: unknown) => Array.isArray(value) || ArrayBuffer.isView(value),
  value: (value: unknown) => value != null,
};

/** Refuses an object that lacks one of these members, or has it as another kind. */
export function requireMembers<T>(value: T, what: string, kinds: { [K in keyof T]?: keyof typeof KINDS }): void {
  for (const key in kinds) {
    const kind = kinds[key] as keyof typeof KINDS;
    if (!KINDS[kind](value?.[key])) fail("bad-data", `expected ${what}, but it has no ${kind} for ${key}`);
  }
}
