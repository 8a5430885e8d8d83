import protobuf from "protobufjs";
import descriptor from "protobufjs/ext/descriptor/index.js";

/** A type as protobuf.js compiles it from these texts, and its descriptors. */
export function compile(type, texts, { keepCase = true, change = (_) => {} } = {}) {
  const root = protobuf.Root.fromJSON(protobuf.common.get("google/protobuf/timestamp.proto"));
  for (const text of [texts].flat()) protobuf.parse(text, root, { keepCase });
  const set = root.resolveAll().toDescriptor(/"(proto\d|20\d\d)"/.exec(texts)[1]);
  change(set);
  const definition = new Uint8Array(descriptor.FileDescriptorSet.encode(set).finish());
  const theirs = root.lookupType(type);
  return {
    theirs,
    type: { type, definition, wire: "protobuf" },
    encode: (message) => new Uint8Array(theirs.encode(theirs.fromObject(message)).finish()),
    channel: (topic) => ({
      ...{ topic, type, encoding: "protobuf", metadata: {} },
      definition: { encoding: "protobuf", data: definition },
    }),
  };
}
