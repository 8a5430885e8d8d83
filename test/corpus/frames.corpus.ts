import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { openRecording, parseUrdf } from "../../node.js";
import { expectPose } from "../src/ros/frames/support.js";

const pathOf = (file) => join(process.env.CORPUS, "recordings", file);
const entries = JSON.parse(readFileSync(pathOf("manifest.json"), "utf8")).filter((entry) => entry.transforms);

test("the manifest has transforms", () => expect(entries.length).toBeGreaterThan(0));

test.each(entries)("$file gives the manifest's transforms to 1e-6", async ({ file, transforms }) => {
  const tree = file.endsWith(".urdf")
    ? await parseUrdf(readFileSync(pathOf(file)))
    : await (await openRecording(pathOf(file))).transforms();
  for (const { target, source, stamp, translation, rotation } of transforms) {
    expectPose(tree.lookup(target, source, stamp && BigInt(stamp.replace(".", ""))), translation, rotation, 1e-6);
  }
});
