import { expectTypeOf } from "vitest";
import {
  type Cloud,
  type Entry,
  type Message,
  messageCodec,
  type OpenedInput,
  openRecording,
  type Query,
  type Recording,
  type TopicEntry,
  writeRecording,
} from "../../../../node.js";

interface Imu {
  stamp: bigint;
  covariance: Float64Array;
  turn: { z: number };
}
interface Note {
  data: string;
}
interface Topics {
  "/imu": Imu;
  "/note": Note;
  "/json": unknown;
}
declare const cloud: Cloud;
declare const query: Query;

const typed = await openRecording<Topics>("drive.bag");

// A topic narrows the messages, in the query or afterwards.
for await (const { message, topic } of typed.messages({ topic: "/imu", every: 2 })) {
  expectTypeOf(message).toEqualTypeOf<Imu>();
  expectTypeOf(topic).toEqualTypeOf<"/imu">();
}
for await (const { message } of typed.messages({ topic: ["/imu", "/note"] })) {
  expectTypeOf(message).toEqualTypeOf<Imu | Note>();
}
for await (const { topic, message } of typed.messages()) {
  if (topic === "/note") expectTypeOf(message).toEqualTypeOf<Note>();
  if (topic === "/json") expectTypeOf(message).toBeUnknown();
}
for await (const each of typed.cloudMessages()) {
  expectTypeOf([each.cloud, each.topic, each.index, each.logTime] as const).toEqualTypeOf<
    readonly [Cloud, keyof Topics, number, bigint]
  >();
}

// @ts-expect-error
typed.messages({ topic: "/imo" });
// @ts-expect-error
typed.messages({ topic: ["/imu", "/imo"] });
// @ts-expect-error
typed.rawMessages({ topic: "/imo" });
// @ts-expect-error
typed.clouds({ topic: "/imo" });
// @ts-expect-error
typed.cloud({ topic: "/imo" });
// @ts-expect-error
typed.cloudMessages({ topic: "/imo" });
// @ts-expect-error
typed.transforms({ topic: "/imo" });

// Entries are checked by their topic.
const logged = { type: "a/B", logTime: 1n };
await writeRecording<Topics>("a.mcap", [
  { ...logged, topic: "/imu", message: { stamp: 1, covariance: [1, 2], turn: { z: 0 } } },
  { ...logged, topic: "/note", message: { data: "" } },
  { topic: "/json", cloud },
]);
await writeRecording<Topics>("a.mcap", typed.messages());
await writeRecording<Topics>("a.mcap", typed.rawMessages());
await writeRecording<Topics>("a.mcap", typed.cloudMessages());
await writeRecording("a.mcap", typed.messages());
// @ts-expect-error
await writeRecording<Topics>("a.mcap", [{ ...logged, topic: "/imu", message: { data: "" } }]);
// @ts-expect-error
await writeRecording<Topics>("a.mcap", [{ ...logged, topic: "/imo", message: { data: "" } }]);
// @ts-expect-error
await writeRecording<Topics>("a.mcap", [{ topic: "/imo", cloud }]);
for await (const entry of typed.messages({ topic: "/note" })) {
  ({ ...entry, message: { data: "" } }) satisfies TopicEntry<Topics>;
  // @ts-expect-error
  ({ ...entry, message: { data: 1 } }) satisfies TopicEntry<Topics>;
}

const codec = await messageCodec<Imu>({ type: "a/Imu", wire: "cdr" });
expectTypeOf(codec.decode(new DataView(new ArrayBuffer(0)))).toEqualTypeOf<Imu>();
// @ts-expect-error
codec.encode({ stamp: 1n, covariance: ["1"], turn: { z: 0 } });

// Without topics, any name and any claim serve.
const plain = await openRecording("drive.bag");
expectTypeOf(plain.messages(query)).toEqualTypeOf<AsyncIterable<Message>>();
expectTypeOf(plain.messages<Imu>({ topic: "/any" })).toEqualTypeOf<AsyncIterable<Message<Imu>>>();
export const claimed: AsyncIterable<Message<Imu>> = plain.messages();
expectTypeOf<Awaited<ReturnType<typeof openRecording>>>().toEqualTypeOf<Recording>();
expectTypeOf<Extract<OpenedInput, { kind: "recording" }>>().toExtend<Recording>();
await writeRecording("a.mcap", new Set<Entry>());
await writeRecording("a.mcap", [{ ...logged, topic: "/any", message: 1 }]);

// A function for any recording is generic.
const firstCloud = <Any>(recording: Recording<Any>): Promise<Cloud> => recording.cloud({ index: 0 });
await Promise.all([firstCloud(typed), firstCloud(plain)]);

// A pattern may select any of the topics.
for await (const { topic } of typed.messages({ topic: "/i*", exclude: "/note" })) {
  expectTypeOf(topic).toEqualTypeOf<keyof Topics>();
}
