import type { Channel } from "../../codec/container.js";
import { fail, located, PointfieldError, quote } from "../../errors.js";
import { protobufType } from "./descriptors.js";
import { readProtobuf } from "./read.js";
import type { ProtoStruct } from "./schema.js";
import { writeProtobuf } from "./write.js";

/** The type of a Protobuf channel's messages, from its descriptors or else the standard ones. Throws `unsupported`. */
export function protobufTypeOf({ topic, type, definition }: Channel): ProtoStruct {
  try {
    if (definition?.encoding && definition.encoding !== "protobuf") {
      fail("unsupported", `its definition is in ${quote(definition.encoding)}, not in "protobuf"`);
    }
    return protobufType(type, definition?.data);
  } catch (error) {
    throw located(error, `topic ${quote(topic)} (${quote(type)})`);
  }
}

/** A function from a Protobuf channel's bytes to plain objects. */
export function protobufDecoder(channel: Channel): (data: Uint8Array) => unknown {
  const struct = protobufTypeOf(channel);
  return (data) => readProtobuf(struct, data);
}

/** The inverse of `protobufDecoder`. */
export function protobufEncoder(channel: Channel): (message: unknown) => Uint8Array {
  const struct = protobufTypeOf(channel);
  return (message) => writeProtobuf(struct, message);
}

/**
 * A decoder whose objects have the members of a standard type. The standard descriptors stand in for stored ones that
 * cannot be read, or that spell names otherwise, as protobuf.js does with `frameId`.
 */
export function standardDecoder(channel: Channel): (data: Uint8Array) => unknown {
  const standard = protobufTypeOf({ ...channel, definition: undefined });
  let struct = standard;
  try {
    const stored = protobufTypeOf(channel);
    if (hasMembersOf(stored, standard)) struct = stored;
  } catch (error) {
    if (!(error instanceof PointfieldError)) throw error;
  }
  return (data) => readProtobuf(struct, data);
}

function hasMembersOf(own: ProtoStruct, standard: ProtoStruct): boolean {
  return standard.members.every(({ name, element }) => {
    const found = own.members.find((member) => member.name === name)?.element;
    if (element.kind !== "struct") return found?.kind === element.kind;
    return found?.kind === "struct" && hasMembersOf(found.struct, element.struct);
  });
}
