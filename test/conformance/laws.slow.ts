import { execFileSync } from "node:child_process";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { anyRecording, checkCodec, laws } from "../../conformance/index.js";
import { ownCodec } from "../../conformance/own-codecs.js";
import { BUILT_IN } from "../../formats/built-in.js";
import { decodePcd, encodePcd, fromColumns, memorySink, openRecording, writeRecording } from "../../index.js";
import { asMessage, contentOf } from "../support/clouds.js";
import { ROOT, toArray } from "../support/tools.js";

const runs = Number(process.env.RUNS ?? 20);

/** A format that we cannot write is held to the laws through the files of its extensions in test/. */
function samplesOf({ extensions = [] }) {
  const names = readdirSync(join(ROOT, "test"), { recursive: true });
  const chosen = names.filter((name) => extensions.some((extension) => name.endsWith(extension)));
  // An Ouster capture is no cloud without its sensor's metadata.
  return chosen.filter((name) => !name.includes("ouster")).map((name) => readFileSync(join(ROOT, "test", name)));
}

test.each([...BUILT_IN.formats, { name: "ros1" }, { name: "cdr" }])(
  "$name keeps every law that applies",
  async (format) => {
    const { encode, decode } = await ownCodec(format.name);
    const held = await checkCodec({ format: format.name, samples: encode ? [] : samplesOf(format) }, { runs });
    expect(held).toContain("inputIsUnchanged");
    if (decode) expect(held).toContain("cutOffIsRefused");
    if (decode && encode) expect(held).toContain("roundTrip");
  },
);

describe.each(BUILT_IN.formats.filter(({ kind, writer }) => kind === "recording" && writer))(
  "$name",
  ({ name: format, writer }) => {
    test("gives back any recording's clouds in log-time order, ties in file order", async () => {
      const settings = fc.record({
        profile: fc.constantFrom(...writer.profiles),
        compression: fc.constantFrom(...writer.compressions),
      });
      const property = fc.asyncProperty(anyRecording(), settings, async (entries, options) => {
        const sinks = [];
        const add = (name) => sinks[sinks.push(memorySink(name)) - 1];
        const output = writer.writesFolder ? { writeFile: (name, write) => write(add(name)) } : add("recording");
        await writeRecording(output, entries, { format, ...options, strict: true });
        const files = sinks.map((sink) => new File([sink.bytes()], sink.name));
        const recording = await openRecording(writer.writesFolder ? { files } : files[0]);
        const sorted = entries.toSorted((a, b) => Number(a.logTime - b.logTime));
        const messages = await toArray(recording.rawMessages());
        expect(messages.map(({ logTime }) => logTime)).toEqual(sorted.map(({ logTime }) => logTime));
        for (const { topic } of recording.topics) {
          const expected = sorted.filter((entry) => entry.topic === topic).map(({ cloud }) => asMessage(cloud));
          expect((await toArray(recording.clouds({ topic }))).map(contentOf)).toEqual(expected.map(contentOf));
        }
      });
      await fc.assert(property, { numRuns: runs / 2 });
    });
  },
);

test("the laws that apply follow from what a codec has", async () => {
  const sample = encodePcd(fromColumns({ x: Float32Array.of(1, 2, 3) }));
  const supports = { features: ["float32"] };
  const held = (codec) => checkCodec({ supports, ...codec }, { runs: 2 });
  expect(await held({ format: "pcd" })).toEqual(Object.keys(laws));
  const writerLaws = ["roundTrip", "encodingsAgree", "conversionsKeepBits", "inputIsUnchanged", "othersAgree"];
  expect(await held({ format: "pcd", encode: encodePcd })).toEqual(writerLaws);
  expect(await held({ encode: encodePcd })).toEqual(["inputIsUnchanged"]);
  expect(await held({ decode: decodePcd, samples: [sample] })).toEqual(["cutOffIsRefused", "inputIsUnchanged"]);
});

test("the example in the docs runs", async () => {
  const [, example] = /```js\n(.*?)```/s.exec(readFileSync(join(ROOT, "docs/conformance.md"), "utf8"));
  expect(example.trimEnd().split("\n").length).toBeLessThan(20);
  const script = `${example}\nconsole.log("done");`;
  const printed = execFileSync(process.execPath, ["--input-type=module", "-e", script], { cwd: ROOT });
  expect(String(printed)).toBe("done\n");
});
