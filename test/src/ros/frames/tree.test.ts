import fc from "fast-check";
import { expect, test } from "vitest";
import { TransformTree } from "../../../../index.js";
import { python, refusal, testWithPython } from "../../../support/tools.js";
import { expectPose, pose, SECOND, yaw } from "./support.js";

const drive = () =>
  new TransformTree()
    .add(
      "/map",
      "base",
      pose(
        [4, 0, 0],
        yaw(90).map((value) => -3 * value),
      ),
      3n * SECOND,
    )
    .add("map", "/base", pose([0, 0, 0]), SECOND)
    .add("map", "base", pose([9, 9, 9]), SECOND)
    .add("base", "lidar", pose([0, 0, 1]));

test("interpolates along the shorter arc, whatever the order, spelling and scale", () => {
  expectPose(drive().lookup("map", "/lidar", (3n * SECOND) / 2n), [1, 0, 1], yaw(22.5));
  expectPose(drive().lookup("lidar", "map", 3n * SECOND), [0, 4, -1], yaw(-90));
  expect(drive().frames).toEqual(["base", "lidar", "map"]);
});

test("never extrapolates, but needs no times above the common ancestor", () => {
  for (const stamp of [0n, SECOND - 1n, 3n * SECOND + 1n, undefined]) {
    expect(() => drive().lookup("map", "lidar", stamp)).toThrow(
      refusal("out-of-range", /"lidar" to "map".*"base" in "map" is known only from 1.000000000 to 3.000000000/),
    );
    expectPose(drive().lookup("base", "lidar", stamp), [0, 0, 1]);
  }
});

test("takes more stamps after a lookup", () => {
  const tree = drive();
  tree.lookup("map", "base", SECOND);
  expectPose(tree.add("map", "base", pose([7, 0, 0]), 2n * SECOND).lookup("map", "base", 2n * SECOND), [7, 0, 0]);
});

test("follows a frame to its new parent, and does not blend the two", () => {
  const tree = new TransformTree().add("room", "hand", pose([10, 0, 0]));
  tree.add("room", "cup", pose([1, 0, 0]), 1n).add("hand", "cup", pose([2, 0, 0]), 3n);
  expectPose(tree.lookup("room", "cup", 2n), [1, 0, 0]);
  expectPose(tree.lookup("room", "cup", 3n), [12, 0, 0]);
});

test("names unknown frames, separate trees, loops and what is no transform", () => {
  const tree = drive().add("a", "b", pose([1, 0, 0]));
  expect(() => tree.lookup("mop", "b")).toThrow(refusal("not-found", /names "mop"; the frames are "a", "b"/));
  expect(() => tree.lookup("base", "b")).toThrow(refusal("not-found", /roots "a" and "map"/));
  tree.add("b", "a", pose([5, 0, 0]));
  expect(() => tree.lookup("a", "b")).toThrow(refusal("bad-data", /loop: "a" in "b" in "a"|loop: "b" in "a" in "b"/));
  expect(() => tree.add("a", "c", pose([0, 0, 0], [0, 0, 0, 0]))).toThrow(refusal("bad-argument", /"c" in "a"/));
  expect(() => tree.lookup("a", "b", 1.5)).toThrow(refusal("bad-argument", /bigint/));
});

const TF2 = `
import json, sys, rospy, tf2_py
from geometry_msgs.msg import TransformStamped, Vector3, Quaternion
transforms, queries = json.loads(sys.argv[1])
core = tf2_py.BufferCore(rospy.Duration(1000))
for parent, child, t, q, ns in transforms:
    m = TransformStamped(child_frame_id=child)
    m.header.frame_id, m.header.stamp = parent, rospy.Time(0, ns or 0)
    m.transform.translation, m.transform.rotation = Vector3(*t), Quaternion(*q)
    (core.set_transform if ns else core.set_transform_static)(m, "test")
found = [core.lookup_transform_core(a, b, rospy.Time(0, ns)).transform for a, b, ns in queries]
print(json.dumps([[[getattr(f.translation, k) for k in "xyz"], [getattr(f.rotation, k) for k in "xyzw"]] for f in found]))`;

testWithPython("tf2_py")("agrees with tf2 on a random tree with shuffled stamps and changing parents", () => {
  const draws = fc.sample(fc.noBias(fc.integer({ min: 0, max: 999_999 })), 5000);
  const below = (limit) => draws.pop() % limit;
  const vector = (length) => Array.from({ length }, () => below(1e6) / 5e5 - 1);
  const unit = (q) => q.map((value) => value / Math.hypot(...q));
  const transforms = Array.from({ length: 9 }, (_, i) => i + 1).flatMap((child) => {
    const parent = below(child);
    const stamps = child % 3 === 0 ? [null] : [5e9, 1e9, 9e9, 3e9 + child, 7e9];
    return stamps.map((ns) => [`f${ns === 7e9 ? below(child) : parent}`, `f${child}`, vector(3), unit(vector(4)), ns]);
  });
  const queries = Array.from({ length: 300 }, () => [`f${below(10)}`, `f${below(10)}`, 1e9 + below(1e6) * 7999]);
  const tree = new TransformTree();
  for (const [parent, child, t, q, ns] of transforms) tree.add(parent, child, pose(t, q), ns ? BigInt(ns) : undefined);
  const expected = python(TF2, JSON.stringify([transforms, queries]));
  for (const [i, [target, source, ns]] of queries.entries()) {
    expectPose(tree.lookup(target, source, BigInt(ns)), ...expected[i]);
  }
});

// tf2 ignores a repeated stamp too, with the warning TF_REPEATED_DATA.
test.each([
  [1, 2, 2, 3],
  [1, 2, 3, 2],
  [2, 2, 2, 1, 3],
])("of a repeated stamp the first counts, at it and on both sides (%#)", (...seconds) => {
  const tree = new TransformTree();
  for (const [i, second] of seconds.entries()) {
    tree.add("map", "base", pose([seconds.indexOf(second) === i ? second : 99, 0, 0]), BigInt(second) * SECOND);
  }
  for (const halves of [3, 4, 5]) {
    expectPose(tree.lookup("map", "base", (BigInt(halves) * SECOND) / 2n), [halves / 2, 0, 0]);
  }
});
