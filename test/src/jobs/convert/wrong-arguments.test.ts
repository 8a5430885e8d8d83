import { expect, test } from "vitest";
import { cast, convert, createCloud, encodePcd, memorySink, modify, openRecording, view } from "../../../../index.js";
import { readCloud } from "../../../../node.js";
import { concatenate } from "../../../../src/ops/index.js";
import { bagOfClouds, cloudOf } from "../../../support/bags.js";
import { refusal } from "../../../support/tools.js";

const cloud = cloudOf([1, 2]);
const file = encodePcd(cloud);
const recording = await openRecording(bagOfClouds([cloudOf([1]), cloud]));
const members = { x: "float32" };

test.for([
  ["a bare index", () => recording.cloud(1), /a query is an object/],
  ["a bare topic", () => recording.rawMessages("/other").next(), /a query is an object/],
  ["a bare list of topics", () => recording.messages(["/other"]).next(), /a query is an object/],
  ["a stamp as a number", () => encodePcd({ ...cloud, stamp: 5 }), /bigint of nanoseconds, not a number/],
  ["bare members to view", () => view(cloud, members), /expected a point type/],
  ["bare members to modify", () => modify(cloud, members), /expected a point type/],
  ["bare members to cast", () => cast(cloud, members), /expected a point type/],
  ["bare members to createCloud", () => createCloud(members), /expected a point type/],
  ["clouds that are not in a list", () => concatenate(cloud, cloud), /a list of clouds/],
  ["no output", () => convert(file), /there is no output/],
  ["fields as one string", () => convert(file, memorySink("a.pcd"), { fields: "x,y" }), /`fields` is a list/],
  ["no fields", () => convert(file, memorySink("a.pcd"), { fields: [] }), /at least one name/],
])("a slip in plain JavaScript is named: %s", async ([, call, message]) => {
  await expect(async () => call()).rejects.toMatchObject({
    code: "bad-argument",
    message: expect.stringMatching(message),
  });
});

test("an encoding in place of options, and an address in place of a path, are named", async () => {
  expect(() => encodePcd(cloudOf([1]), "ascii")).toThrow(refusal("bad-argument", /\{ encoding: "ascii" \}/));
  await expect(readCloud("http://127.0.0.1/a.pcd")).rejects.toThrow(refusal("bad-argument", /new URL/));
});
