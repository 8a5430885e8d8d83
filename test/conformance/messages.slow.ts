import { parse } from "@foxglove/rosmsg";
import * as ros1 from "@foxglove/rosmsg-serialization";
import * as ros2 from "@foxglove/rosmsg2-serialization";
import { expect, test } from "vitest";
import { checkMessageCodec } from "../../conformance/index.js";
import { messageCodec } from "../../index.js";

test("our own codec keeps the laws on both wires", async () => {
  await expect(checkMessageCodec(messageCodec)).resolves.toBeUndefined();
});

test("Foxglove's serializers confirm the bytes that the laws expect", async () => {
  const foxglove = ({ definition, wire }) => {
    const { MessageReader, MessageWriter } = wire === "cdr" ? ros2 : ros1;
    const types = parse(definition, { ros2: wire === "cdr" });
    const [reader, writer] = [new MessageReader(types), new MessageWriter(types)];
    return { decode: (bytes) => reader.readMessage(bytes), encode: (message) => writer.writeMessage(message) };
  };
  const without = ["bound-checks", "cut-off-checks"];
  const reader = (type) => ({ decode: foxglove(type).decode });
  await checkMessageCodec(reader, { without });
  // Its CDR writer takes a string's characters for its bytes.
  await checkMessageCodec(foxglove, { without: [...without, "non-ascii"] });
  await expect(checkMessageCodec(foxglove, { wire: "cdr", without })).rejects.toThrow(/^encodesTheWire.*"é"/s);
});
