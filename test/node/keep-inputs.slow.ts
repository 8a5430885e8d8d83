import * as fs from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { expect, test, vi } from "vitest";
import { convert, encodePcd, encodePly, memorySink, PointfieldError, writeRecording } from "../../node.js";
import { cloudOf } from "../support/bags.js";
import { scratch } from "../support/tools.js";

/** The call that changes the disk after `left` more of them fails. With `stays`, so do all after it. */
const fault = vi.hoisted(() => ({ left: Infinity, stays: false, hits: 0 }));

vi.mock("node:fs", async (original) => {
  const real = await original();
  const fails = () => {
    if (fault.left-- > 0) return undefined;
    if (!fault.stays) fault.left = Infinity;
    fault.hits++;
    return Object.assign(new Error("ENOSPC: no space left on device"), { code: "ENOSPC" });
  };
  const sync = ["renameSync", "linkSync", "copyFileSync", "mkdirSync", "ftruncateSync", "fchmodSync", "fsyncSync"].map(
    (name) => [
      name,
      (...args) => {
        const error = fails();
        if (error) throw error;
        return real[name](...args);
      },
    ],
  );
  const later = ["write", "fsync"].map((name) => [
    name,
    (...args) => {
      const error = fails();
      return error ? args.at(-1)(error) : real[name](...args);
    },
  ]);
  return { ...real, ...Object.fromEntries([...sync, ...later]) };
});

const CLOUD_NAMES = ["a.pcd", "a.ply", "A.pcd", "a_2.pcd", "b.pcd", "sub/a.pcd", "d_points_000000.pcd", "a.pcd.orig"];
const RECORDING_NAMES = ["d.bag", "d.mcap", "sub/d.bag", "run", "run/run_0.mcap"];
const LINK_NAMES = ["link.pcd", "link.bag", "sub/b.pcd", "points_000001.pcd", "sub/sub_0.mcap"];
const OUTPUTS = [
  ...CLOUD_NAMES,
  ...RECORDING_NAMES,
  ...LINK_NAMES,
  "./",
  "sub/",
  "run/",
  "sub/../a.pcd",
  "there/a.pcd",
  "there/",
];

async function recordingOf(name, x) {
  const files = {};
  const writeFile = async (own, write) => {
    const sink = memorySink(own);
    await write(sink);
    files[own] = sink.bytes();
  };
  const entries = [0, 1].map((i) => ({ topic: "/points", cloud: cloudOf([x + i], { stamp: BigInt(i + 1) }) }));
  if (name === "run") await writeRecording({ name, writeFile }, entries);
  else await writeFile(name, (sink) => writeRecording(sink, entries));
  return Object.entries(files).map(([own, bytes]) => [name === "run" ? `run/${own}` : name, bytes]);
}

const FILES = [
  ...CLOUD_NAMES.map((name, i) => [name, (name.endsWith(".ply") ? encodePly : encodePcd)(cloudOf([i, Number.NaN]))]),
  ...(await Promise.all(RECORDING_NAMES.slice(0, -1).map((name, i) => recordingOf(name, 10 * i)))).flat(),
];

function contentsBelow(path) {
  const status = fs.lstatSync(path);
  if (status.isDirectory()) return fs.readdirSync(path).flatMap((name) => contentsBelow(join(path, name)));
  return status.isFile() ? [[path, fs.readFileSync(path, "hex")]] : [];
}

const anyJob = fc.constantFrom(CLOUD_NAMES, RECORDING_NAMES, [...CLOUD_NAMES, ...RECORDING_NAMES]).chain((names) =>
  fc.record({
    links: fc.uniqueArray(
      fc.record({
        name: fc.constantFrom(...LINK_NAMES),
        to: fc.constantFrom(...names.filter((name) => name !== "run")),
        isHard: fc.boolean(),
      }),
      { selector: ({ name }) => name },
    ),
    inputs: fc.array(fc.constantFrom(...names, ...names, ...LINK_NAMES), { minLength: 1, maxLength: 3 }),
    output: fc.oneof(fc.nat(2), fc.constantFrom(...OUTPUTS), fc.constantFrom("./", "sub/", "run/")),
    to: fc.constantFrom(undefined, undefined, "pcd", names === CLOUD_NAMES ? "ply" : "rosbag2"),
    failure: fc.record({ left: fc.oneof(fc.nat(14), fc.constant(Infinity)), stays: fc.boolean() }),
  }),
);

test("whatever is named as the output and whichever write fails, every input's bytes still exist", async () => {
  const seen = { kept: 0, failed: 0, converted: 0 };
  const property = fc.asyncProperty(anyJob, async ({ links, inputs, output, to, failure }) => {
    const path = scratch();
    const at = (name) => `${path("work")}/${name}`;
    for (const folder of ["sub", "run"]) fs.mkdirSync(at(folder), { recursive: true });
    fs.symlinkSync(".", at("there"));
    for (const [name, bytes] of FILES) fs.writeFileSync(at(name), bytes);
    for (const link of links) (link.isHard ? fs.linkSync : fs.symlinkSync)(at(link.to), at(link.name));
    const present = inputs.filter((name) => fs.existsSync(at(name)));
    fc.pre(present.length > 0);
    const before = present.flatMap((name) => contentsBelow(fs.realpathSync(at(name))));
    const named = typeof output === "number" ? present[output % present.length] : output;
    const merge = !named.endsWith("/") && present.length > 1;
    const onWarning = ({ code }) => {
      if (code === "kept-original") seen.kept++;
    };

    Object.assign(fault, failure, { hits: 0 });
    const outcome = await convert(present.map(at), at(named), { to, merge, dropNan: true, onWarning }).catch(
      (error) => error,
    );
    fault.left = Infinity;

    if (outcome instanceof Error) expect(outcome).toBeInstanceOf(PointfieldError);
    else seen.converted++;
    if (outcome instanceof Error) expect(outcome.message).not.toMatch(/while it was read/);
    seen.failed += Math.min(1, fault.hits);
    const after = contentsBelow(path());
    expect(after.filter(([name]) => name.endsWith(".part"))).toEqual([]);
    for (const [name, bytes] of before)
      expect(
        after.some(([, own]) => own === bytes),
        name,
      ).toBe(true);
  });
  await fc.assert(property, { numRuns: 600 });
  for (const count of Object.values(seen)) expect(count).toBeGreaterThan(40);
});
