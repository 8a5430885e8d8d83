import { messageDecoder } from "../../../../src/ros/messages/decode.js";
import { channelTranslator } from "../../../../src/ros/messages/translate.js";

export const RULE = "=".repeat(80);

/** Bytes from hexadecimal digits, with any spaces. */
export const hex = (digits) => new Uint8Array(Buffer.from(digits.replaceAll(" ", ""), "hex"));
export const toHex = (bytes) => Buffer.from(bytes).toString("hex");
export const textOf = ({ definition }) => new TextDecoder().decode(definition.data);

export function channelOf(encoding, text, type = "my_msgs/Thing", rest = {}) {
  const language = encoding === "cdr" ? "ros2msg" : "ros1msg";
  const definition = text === undefined ? undefined : { encoding: language, data: new TextEncoder().encode(text) };
  return { topic: "/t", type, encoding, definition, metadata: {}, ...rest };
}

export const decode = async (channel, bytes) => (await messageDecoder(channel))(bytes);

/** A translator, with the losses that it has reported so far. */
export async function translator(channel, profile) {
  const losses = [];
  return { ...(await channelTranslator(channel, profile, (loss) => losses.push(loss))), losses };
}
