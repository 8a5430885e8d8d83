import type { Wire } from "../wire.js";

/** A message type on a wire. */
export interface MessageType {
  /** `"sensor_msgs/Imu"`, `"sensor_msgs/msg/Imu"` or `"foxglove.PointCloud"`. */
  readonly type: string;
  /**
   * `.msg` or IDL text with that of the types that it uses, or the bytes of a Protobuf `FileDescriptorSet`.
   * A standard type needs none.
   */
  readonly definition?: string | ArrayBufferView | ArrayBuffer;
  readonly wire: Wire | "protobuf";
}

/** What is encoded as a `T`: a plain array serves for a typed one, and a safe integer for a bigint. */
export type MessageInput<T> = T extends bigint
  ? bigint | number
  : T extends ArrayBufferView & ArrayLike<infer Element>
    ? T | readonly MessageInput<Element>[]
    : T extends object
      ? { readonly [Name in keyof T]: MessageInput<T[Name]> }
      : T;

/** Turns the messages of one type from bytes to plain objects and back. `T` is a claim, and is not checked. */
export interface MessageCodec<T = unknown> {
  /** Arrays of single bytes are views of `bytes`. Throws where the bytes do not fit the definition. */
  decode(bytes: ArrayBufferView | ArrayBuffer): T;
  /** Throws where a member is missing, unknown or outside its type. */
  encode(message: MessageInput<T>): Uint8Array;
}

/** A type as the other ROS has it, and the way there for its messages. */
export interface MessageTranslator extends MessageType {
  /** The `.msg` text, with that of every type that it uses. */
  readonly definition: string;
  readonly wire: Wire;
  /** What a ROS 1 publisher announces. ROS 2 has none. */
  readonly md5sum?: string;
  translate(bytes: ArrayBufferView | ArrayBuffer): Uint8Array;
}

/** Whether an input is a message type, and no file. */
export function isMessageType(input: unknown): input is MessageType {
  return "wire" in Object(input);
}
