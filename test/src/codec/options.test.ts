import { expect, test } from "vitest";
import { BUILT_IN } from "../../../formats/built-in.js";
import * as pf from "../../../index.js";
import { respellOptions, withUsableAdvice } from "../../../src/codec/advice.js";
import { readerOptionsOf } from "../../../src/codec/common-options.js";
import { CONVERSION_OPTIONS } from "../../../src/jobs/convert/options.js";
import { nearestName } from "../../../src/nearest-name.js";
import { bagOfClouds, cloudOf } from "../../support/bags.js";
import { refusal, toArray } from "../../support/tools.js";

const cloud = cloudOf([1, 2]);
const [pcd, ply, bag] = [pf.encodePcd(cloud), pf.encodePly(cloud), bagOfClouds([cloud])];
const recording = await pf.openRecording(bag);
const toPcd = (input, options) => pf.convert(input, pf.memorySink("a.pcd"), options);

async function warningsOf(job, options) {
  const warnings = [];
  await job({ ...options, onWarning: (warning) => warnings.push(warning) });
  expect(warnings.filter(({ code }) => code !== "ignored")).toEqual([]);
  return warnings.map(({ message }) => message);
}

const READERS = {
  open: (options) => pf.open(pcd, options),
  openCloud: (options) => pf.openCloud(pcd, options),
  readCloud: (options) => pf.readCloud(pcd, options),
  openRecording: (options) => pf.openRecording(bag, options),
  rawMessages: (options) => toArray(recording.rawMessages(options)),
  messages: (options) => toArray(recording.messages(options)),
  cloud: (options) => recording.cloud(options),
  transforms: (options) => recording.transforms(options),
  describe: (options) => pf.describe(bag, options),
  check: (options) => pf.check(bag, options),
  diff: (options) => pf.diff(pcd, bag, options),
  convert: (options) => toPcd(bag, options),
  decodePcd: (options) => pf.decodePcd(pcd, options),
  decodePly: (options) => pf.decodePly(ply, options),
  decodePointCloud2: (options) =>
    pf.decodePointCloud2(pf.encodePointCloud2(cloud, { wire: "cdr" }), { ...options, wire: "cdr" }),
  fromPointCloud2: (options) => pf.fromPointCloud2(pf.toPointCloud2(cloud), options),
};
const WRITERS = {
  convert: (options) => toPcd(pcd, options),
  writeCloud: (options) => pf.writeCloud(pf.memorySink("a.pcd"), cloud, options),
  writeRecording: (options) => pf.writeRecording(pf.memorySink("a.bag"), [{ topic: "/a", cloud }], options),
  encodePcd: (options) => pf.encodePcd(cloud, options),
  encodePly: (options) => pf.encodePly(cloud, options),
};

test.for([
  ...Object.entries(READERS).map(([name, job]) => [name, job, "limts", "limits", {}]),
  ...Object.entries(WRITERS).map(([name, job]) => [name, job, "stirct", "strict", false]),
])("%s warns once of an unknown option, and suggests the nearest", async ([, job, slip, name, value]) => {
  expect(await warningsOf(job, { [slip]: true })).toEqual([
    `the unknown option "${slip}" is ignored; did you mean \`${name}\`?`,
  ]);
  expect(await warningsOf(job, { [name]: value, [slip]: undefined })).toEqual([]);
});

test.for([
  [{ voxel: 1 }, /"voxel" is ignored; it belongs in `operations`$/],
  [{ color: "x" }, /"color" is ignored; it belongs in `picture`$/],
  [{ limits: { maxFeilds: 9 } }, /"maxFeilds" is ignored; did you mean `maxFields`\?$/],
  [{ constructor: 1 }, /"constructor" is ignored$/],
  [{ depthScale: 1, stride: 2 }, /^`depthScale`, `stride` have no effect from pcd to pcd: they are for depth images$/],
  [{ skipDamaged: true }, /^`skipDamaged` has no effect from pcd to pcd: it is for reading recordings$/],
])("convert warns of %o", async ([options, message]) => {
  expect(await warningsOf(WRITERS.convert, options)).toEqual([expect.stringMatching(message)]);
});

test.for(["open", "openCloud", "readCloud", "openRecording", "describe", "check", "diff", "convert"])(
  "%s warns of an option that its input's format has no use for",
  async (name) => {
    expect(await warningsOf(READERS[name], { decimal: "comma" })).toEqual([
      expect.stringMatching(/^`decimal` has no effect .*: it is for reading text$/),
    ]);
  },
);

test("an option that is said to be ignored is ignored", async () => {
  const moved = await pf.diff({ ...cloud, frameId: "a" }, pf.encodePcd({ ...cloud, frameId: "a" }), { frame: "b" });
  expect(moved).toBeUndefined();
});

test("an option that would change the result is refused where it cannot", async () => {
  await expect(toPcd(pcd, { every: 2 })).rejects.toThrow(
    refusal("bad-argument", /^`every` has no effect from pcd to pcd/),
  );
  await expect(toPcd(bag, { float64: true })).rejects.toThrow(
    refusal("bad-argument", /^`float64` has no effect without `frame`$/),
  );
});

test("advice is kept where the job can follow it, and the user's own text is never taken for advice", () => {
  const offered = { index: {}, picture: { members: { view: {} } } };
  const usable = (message) => withUsableAdvice(message, offered);
  expect(usable("no; try `index`; or `frame`; or `view`")).toBe("no; try `index`; or `view`");
  expect(usable("wide; convert them with `float32`")).toBe("wide; convert them with `float32`");
  expect(usable('no topic "a; `b`"; try `frame`')).toBe('no topic "a; `b`"');
  expect(
    respellOptions('"`index`" needs `index` or `other`', (name) => (name === "index" ? "--index" : undefined)),
  ).toBe('"`index`" needs --index or `other`');
});

test("a name is suggested only where it is near", () => {
  const names = ["to", "from", "frame", "frameId"];
  expect(["form", "FRAME", "frameid", "xy", "quality"].map((given) => nearestName(given, names))).toEqual([
    "from",
    "frame",
    "frameId",
    undefined,
    undefined,
  ]);
});

test("codecs that share an option's name share its declaration, and none takes a name of the conversion's", () => {
  const declared = [
    ...BUILT_IN.formats.flatMap((format) => [readerOptionsOf(format), format.writer?.options]),
    ...BUILT_IN.sensors.map((sensor) => sensor.options),
  ].flatMap((specs) => Object.entries(specs ?? {}));
  for (const [name, { help, parse, purpose }] of declared) {
    expect(declared.find(([other]) => other === name)[1], name).toMatchObject({
      help,
      purpose,
      ...(parse && { parse }),
    });
    expect(purpose, name).toBeTypeOf("string");
    expect(CONVERSION_OPTIONS).not.toHaveProperty(name);
  }
});
