import { bytesOf } from "../../bytes/allocate.js";
import { fail, located } from "../../errors.js";
import { type LossOptions, LossReport, reportingLosses } from "../../report.js";
import { encodeStruct } from "./encode.js";
import { md5Of } from "./md5.js";
import type { MessageCodec, MessageTranslator, MessageType } from "./message-type.js";
import { guardingWire } from "./other-wire.js";
import { printMsg } from "./print-msg.js";
import { structDecoder } from "./quick-reader.js";
import { type Resolved, typeNameIn } from "./resolve.js";
import { resolveType } from "./resolve-type.js";
import { layoutTranslator } from "./translate.js";

/** What `messageCodec` gives. */
export async function codecOf(given: MessageType): Promise<MessageCodec> {
  const resolved = await resolveType(given);
  const { type } = given;
  if ("protobuf" in resolved) {
    const { readProtobuf } = await import("../protobuf/read.js");
    const { writeProtobuf } = await import("../protobuf/write.js");
    return {
      decode: naming(type, (bytes) => readProtobuf(resolved.protobuf, bytesOf(bytes))),
      encode: naming(type, (message) => writeProtobuf(resolved.protobuf, message)),
    };
  }
  const read = structDecoder(resolved.profile, resolved.layouts);
  return {
    decode: naming(type, guardingWire(resolved, read)),
    encode: naming(type, (message) => encodeFitting(resolved, message)),
  };
}

/** What `messageTranslator` gives. */
export async function translatorOf(given: MessageType, options: LossOptions): Promise<MessageTranslator> {
  const source = await resolveType(given);
  if ("protobuf" in source) fail("unsupported", "only messages of ROS 1 and ROS 2 are translated, not Protobuf");
  const profile = source.profile === "ros1" ? "ros2" : "ros1";
  const report = new LossReport(options);
  const { target, translate } = layoutTranslator(source, profile, report.add);
  report.enforce();
  // Under `strict`, each message is judged by its own losses.
  const move = (data: Uint8Array): Uint8Array =>
    report.isStrict ? reportingLosses(options, (add) => translate(data, add)) : translate(data, report.add);
  return {
    type: typeNameIn(target.name, profile),
    definition: printMsg(target, profile),
    ...(profile === "ros1" ? { wire: "ros1", md5sum: md5Of(target) } : { wire: "cdr" }),
    translate: naming(given.type, guardingWire(source, move)),
  };
}

/** The same function, with the type in front of its errors. */
function naming<Given, Result>(type: string, job: (given: Given) => Result): (given: Given) => Result {
  return (given) => {
    try {
      return job(given);
    } catch (error) {
      throw located(error, type);
    }
  };
}

/** A message in the newest version of its type that has its members. Where none does, that of the newest is the error. */
function encodeFitting({ profile, layouts }: Resolved, message: unknown): Uint8Array {
  const errors: unknown[] = [];
  for (const layout of layouts) {
    try {
      return encodeStruct(layout, profile, message);
    } catch (error) {
      errors.push(error);
    }
  }
  throw errors[0];
}
