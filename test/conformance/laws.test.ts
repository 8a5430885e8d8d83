import { expect, test } from "vitest";
import { FILE_FEATURES } from "../../conformance/features.js";
import { checkCodec, FEATURES, featuresOf, laws } from "../../conformance/index.js";
import { fixedClouds } from "../../conformance/laws/fixed-clouds.js";
import { spellingsOf } from "../../conformance/spellings/list.js";
import { mediumOf } from "../../conformance/vectors/medium.js";
import { samples } from "../../conformance/vectors/samples.js";
import { decodePcd, encodePointCloud2 } from "../../index.js";
import { refusal } from "../support/tools.js";

const supports = { features: ["float32"] };

test("a law that does not apply is refused, not passed", async () => {
  await expect(laws.roundTrip({ decode: decodePcd })).rejects.toThrow(refusal("bad-argument", /needs encode/));
  await expect(checkCodec({ decode: decodePcd })).rejects.toThrow(refusal("bad-argument", /no law applies/));
  await expect(checkCodec({})).rejects.toThrow(refusal("bad-argument", /needs a format/));
});

test("no feature is left to luck", () => {
  const ofClouds = fixedClouds({}, Infinity).flatMap(({ cloud }) => featuresOf(cloud));
  const ofFiles = ["pcd", "ply", "cdr"].flatMap((format) => spellingsOf(format).map(({ name }) => name));
  expect(FEATURES.filter((feature) => ![...ofClouds, ...ofFiles].includes(feature))).toEqual([]);
});

test("a fixed cloud has only what a codec claims", () => {
  for (const feature of FEATURES.filter((name) => !FILE_FEATURES.includes(name))) {
    const features = ["float32", "int16", "float64", feature];
    const found = new Set(fixedClouds({ features }, 1000).flatMap(({ cloud }) => featuresOf(cloud)));
    expect(features).toEqual(expect.arrayContaining([...found]));
  }
});

test.each(["pcd", "ply", "cdr"])("each %s spelling changes a file, and not its points", async (format) => {
  const { encodings, write, read } = await mediumOf(format);
  const clouds = samples();
  for (const encoding of encodings) {
    for (const { name, respell, sample = "plain" } of spellingsOf(format, encoding)) {
      const file = await write(clouds[sample], encoding);
      expect(respell(file).join(), name).not.toBe(file.join());
      expect((await read(respell(file))).cloud.width, name).toBe(clouds[sample].width);
    }
  }
});

function decodeWithoutPadding(file) {
  if (Buffer.from(file).includes(" _ ")) throw new RangeError("a column has no name");
  return decodePcd(file);
}

test("a list of features keeps out the spellings that it does not name", async () => {
  const check = (supports) =>
    laws.spellingsAgree({ format: "pcd", encodings: ["binary"], decode: decodeWithoutPadding, supports }, { runs: 2 });
  await check({ features: ["gaps"] });
  await check({ without: ["gaps"] });
  await expect(check({ features: ["padding-columns"] })).rejects.toThrow(/spelling padding-columns, a column/);
});

test("a decoder's exception is shown with its stack, and a law's finding without", async () => {
  await expect(laws.spellingsAgree({ format: "pcd", decode: decodeWithoutPadding })).rejects.toThrow(
    /thrown:\n +RangeError: a column has no name\n +at .*decodeWithoutPadding .*laws.test.ts:\d+:\d+\)$/,
  );
  const decode = (file) => ({ ...decodePcd(file), frameId: "other" });
  await expect(laws.roundTrip({ format: "pcd", decode, supports })).rejects.toThrow(/seed: \d+$/);
});

test.each([
  [
    ["cdr", "cdr_big_endian"],
    ["cdr", "cdr_big_endian"],
  ],
  [
    ["binary", "binary_big_endian"],
    ["binary", "binary_big_endian"],
  ],
  [undefined, ["binary", "binary_big_endian"]],
])("a writer that lists %j is given %j", async (encodings, expected) => {
  const given = new Set();
  const encode = (cloud, { encoding }) => given.add(encoding) && encodePointCloud2(cloud, { wire: "cdr" });
  await laws.roundTrip({ format: "cdr", encodings, encode, supports }, { runs: 1 });
  expect([...given].sort()).toEqual(expected);
});

test.each(["cdr_big_endian", "binary_big_endian"])("a reader of %s gets big-endian CDR", async (encoding) => {
  const decode = (file) => {
    throw new Error(`encapsulation ${file[1]}`);
  };
  await expect(laws.roundTrip({ format: "cdr", encodings: [encoding], decode, supports })).rejects.toThrow(
    "encapsulation 0",
  );
});
