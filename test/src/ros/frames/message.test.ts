import { expect, test } from "vitest";
import { TransformTree } from "../../../../index.js";
import { refusal } from "../../../support/tools.js";

const SECOND = 1_000_000_000n;
const rotation = { x: 0, y: 0, z: 0, w: 1 };
const stamped = (stamp, x, child_frame_id = "base") => ({
  header: { stamp, frame_id: "/map" },
  child_frame_id,
  transform: { translation: { x, y: 0, z: 0 }, rotation },
});
const foxglove = (timestamp, x) => ({ timestamp, parent_frame_id: "map", child_frame_id: "base", translation: { x } });
const xAt = (tree, stamp) => tree.lookup("map", "base", stamp).position.x;

test.each([
  ["ROS 1", (sec) => ({ transforms: [stamped({ sec, nsec: 5 }, sec)] })],
  ["ROS 2", (sec) => ({ transforms: [stamped({ sec, nanosec: 5 }, sec)] })],
  ["rosbridge", (secs) => ({ transforms: [stamped({ secs, nsecs: 5 }, secs)] })],
  ["a TransformStamped", (sec) => stamped({ sec, nanosec: 5 }, sec)],
  ["Foxglove's Protobuf", (sec) => ({ transforms: [foxglove({ seconds: BigInt(sec), nanos: 5 }, sec)] })],
  ["Foxglove's JSON", (sec) => foxglove({ sec, nsec: 5 }, sec)],
])("a tree takes the messages of %s", (_, messageAt) => {
  const tree = new TransformTree().addMessage(messageAt(1)).addMessage(messageAt(3));
  expect(xAt(tree, 2n * SECOND + 5n)).toBe(2);
  expect(() => xAt(tree, SECOND)).toThrow(refusal("out-of-range", /known only/));
  expect(xAt(new TransformTree().addMessage(messageAt(7), { isStatic: true }))).toBe(7);
});

test("a bad transform is refused after the others were added, and so is another kind of message", () => {
  const [tree, stamp] = [new TransformTree(), { sec: 1, nsec: 0 }];
  const transforms = [stamped(stamp, NaN, "arm"), stamped(stamp, 4)];
  expect(() => tree.addMessage({ transforms })).toThrow(refusal("bad-argument", /"arm"/));
  expect(xAt(tree, SECOND)).toBe(4);
  for (const other of [null, { data: 1 }, { transforms: [{ child_frame_id: "a" }] }]) {
    expect(() => tree.addMessage(other)).toThrow(refusal("bad-data", /TransformStamped/));
  }
});

test("a tree forgets only what later lookups do not need", () => {
  const tree = new TransformTree();
  for (const sec of [4, 0, 6, 2]) tree.addMessage(stamped({ sec, nsec: 0 }, sec));
  tree.forgetBefore(3n * SECOND).addMessage(stamped({ sec: 8, nsec: 0 }, 8));
  expect([3n, 7n].map((sec) => xAt(tree, sec * SECOND))).toEqual([3, 7]);
  expect(() => xAt(tree, SECOND)).toThrow(refusal("out-of-range", /from 2/));
  expect(xAt(tree.forgetBefore(99n * SECOND), 8n * SECOND)).toBe(8);
});
