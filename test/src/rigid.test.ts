import { test } from "vitest";
import { interpolatePoses } from "../../src/rigid.js";
import { expectPose, pose } from "./ros/frames/support.js";

test("a turn about a slanted axis is interpolated at an even rate", () => {
  const turn = (angle) => [...[2 / 7, 3 / 7, 6 / 7].map((part) => part * Math.sin(angle / 2)), Math.cos(angle / 2)];
  expectPose(interpolatePoses(pose([0, 0, 0], turn(1)), pose([4, 8, -4], turn(3)), 0.25), [1, 2, -1], turn(1.5));
});
