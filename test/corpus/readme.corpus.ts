import { readdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { openRecording } from "../../node.js";
import { PAGES } from "../docs/pages.js";
import { ROOT, run, scratch } from "../support/tools.js";

const folder = join(process.env.CORPUS, "recordings");
const { code } = PAGES[0].blocks.find(({ language }) => language === "ts");
// The HDL-64E needs its own calibration.
const LIDARS = /ouster|velodyne|vlp|vls|hdl32|lidar|sick|legacy/;
const files = readdirSync(folder, { recursive: true }).filter(
  (name) => /\.(bag|mcap|db3|pcap)$/.test(name) && LIDARS.test(name),
);

test.each(files)("the README's program runs on %s", async (name) => {
  const at = scratch();
  const recording = await openRecording(join(folder, name));
  const topics = recording.topics.filter(({ givesClouds }) => givesClouds);
  const hasMetadata = recording.topics.some(({ topic }) => topic.endsWith("/metadata"));
  expect(topics.length).toBeGreaterThan(0);
  for (const { topic, type } of topics) {
    if (type.endsWith("/PacketMsg") && !hasMetadata) {
      await expect(recording.cloud({ topic })).rejects.toThrow("give its JSON file with `calibration`");
      continue;
    }
    const own = {
      "pointfield/node": join(ROOT, "dist/node.js"),
      "examples/sample.bag": join(folder, name),
      "/points": topic,
      "first.ply": at("first.ply"),
    };
    writeFileSync(
      at("program.mjs"),
      code.replace(/"([^"]+)"/g, (whole, text) => (own[text] ? JSON.stringify(own[text]) : whole)),
    );
    const lines = new TextDecoder()
      .decode(run(process.execPath, [at("program.mjs")]))
      .trim()
      .split("\n");
    for (const line of lines) expect(line, topic).toMatch(/ \d+n \d+(\.\d+)? (-?0(\.\d+)?|undefined)$/);
  }
});
