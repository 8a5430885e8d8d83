import { readdirSync, readFileSync } from "node:fs";
import { join, posix } from "node:path";
import { expect, test } from "vitest";
import { ROOT } from "./support/tools.js";

const MODEL = ["src", "src/bytes", "src/kernels"];
const PURE = [...MODEL, "src/pool", "src/typed", "src/picture"];
const FOR_CODECS = [...PURE, "src/codec", "src/ros/**", "formats/shared/**"];
const LIBRARY = ["src/**", "formats/**"];

/**
 * The import rule: what the files of each folder may import, beside their own folder.
 * The first row that fits a folder counts. `*` is one folder, and `/**` adds all that lie below.
 */
const MAY_IMPORT = {
  src: MODEL,
  "src/bytes": MODEL,
  "src/kernels/**": MODEL,
  "src/pool": MODEL,
  "src/typed": MODEL,
  "src/picture": [...MODEL, "src/ops"],
  "src/ops/**": [...MODEL, "src/typed", "src/ops/**"],
  "src/codec": PURE,
  "src/ros/**": [...PURE, "src/codec", "src/ros/**"],
  "src/io/**": [...PURE, "src/codec", "src/ros/**", "src/io/**"],
  "src/jobs/**": ["src/**"],
  formats: LIBRARY,
  "formats/shared/**": FOR_CODECS,
  "formats/las/assembly": ["formats/las"],
  "formats/laz": [...FOR_CODECS, "formats/las"],
  "formats/png": [...FOR_CODECS, "formats/sensors/depth"],
  "formats/rosbag2": [...FOR_CODECS, "formats/mcap"],
  "formats/sensors/*": FOR_CODECS,
  "formats/*": FOR_CODECS,
  "conformance/**": [...LIBRARY, "conformance/**"],
  node: [...LIBRARY, "conformance/**"],
  cli: [...LIBRARY, ".", "node"],
  "viewer/**": [".", ...MODEL, "src/picture", "viewer/**"],
};

const ENTRIES = ["index.ts", "node.ts", "src/ops/index.ts", "conformance/index.ts"];

function fits(folder, pattern) {
  return new RegExp(
    `^${pattern.replaceAll(".", "\\.").replace(/\/\*\*|\*/g, (wild) => (wild === "*" ? "[^/]+" : "(/.+)?"))}$`,
  ).test(folder);
}

const FILES = ["src", "formats", "conformance", "node", "cli", "viewer"]
  .flatMap((top) =>
    readdirSync(join(ROOT, top), { recursive: true }).map((path) => `${top}/${path.replaceAll("\\", "/")}`),
  )
  .filter((path) => path.endsWith(".ts") && !path.includes(".generated."))
  .map((path) => ({ path, text: readFileSync(join(ROOT, path), "utf8") }));

/** Every import of one of our files by another: static, dynamic or of types. */
const IMPORTS = FILES.flatMap(({ path, text }) =>
  [...text.matchAll(/(?:from |import\(|import )"(\.[^"]+)\.js"/g)].map(([, target]) => ({
    from: path,
    to: `${posix.join(posix.dirname(path), target)}.ts`,
  })),
);

function breaksRule({ from, to }) {
  const [own, other] = [from, to].map(posix.dirname);
  const allowed = [own, ...(Object.entries(MAY_IMPORT).find(([row]) => fits(own, row))?.[1] ?? [])];
  return !allowed.some((pattern) => fits(other, pattern));
}

/** A way from a folder back to itself. The model is one unit, and an entry only lists what lies below it. */
function findCircle(imports) {
  const unitOf = (path) => (MODEL.includes(posix.dirname(path)) ? "the model" : posix.dirname(path));
  const next = new Map();
  for (const { from, to } of imports.filter(({ from }) => !ENTRIES.includes(from))) {
    if (unitOf(from) !== unitOf(to)) next.set(unitOf(from), (next.get(unitOf(from)) ?? new Set()).add(unitOf(to)));
  }
  const cleared = new Set();
  function visit(unit, way) {
    if (way.includes(unit)) return [...way.slice(way.indexOf(unit)), unit];
    if (cleared.has(unit)) return undefined;
    for (const other of next.get(unit) ?? []) {
      const circle = visit(other, [...way, unit]);
      if (circle) return circle;
    }
    cleared.add(unit);
  }
  return [...next.keys()].map((unit) => visit(unit, [])).find(Boolean);
}

test("every import follows the rule", () => {
  expect(IMPORTS.length).toBeGreaterThan(1000);
  expect(IMPORTS.filter(breaksRule)).toEqual([]);
});

test.for([
  ["src/cloud.ts", "src/codec/format.ts"],
  ["src/codec/format.ts", "src/ros/wire.ts"],
  ["src/io/open.ts", "formats/built-in.ts"],
  ["src/io/open.ts", "src/jobs/check.ts"],
  ["formats/pcd/decode.ts", "formats/ply/types.ts"],
  ["formats/pcd/decode.ts", "src/io/open.ts"],
  ["formats/pcap/open.ts", "formats/sensors/velodyne/wire.ts"],
  ["formats/sensors/livox/decode.ts", "formats/sensors/depth/image.ts"],
  ["node/files.ts", "cli/main.ts"],
])("the rule forbids %s to import %s", ([from, to]) => {
  expect(breaksRule({ from, to })).toBe(true);
});

test("no folders form a circle, and one would be found", () => {
  expect(findCircle(IMPORTS)).toBeUndefined();
  expect(findCircle([...IMPORTS, { from: "src/io/cloud/write.ts", to: "src/io/open.ts" }])).toContain("src/io/cloud");
});

test("the command line imports at most a dozen internal modules", () => {
  const internal = IMPORTS.filter(
    ({ from, to }) => from.startsWith("cli/") && !to.startsWith("cli/") && !ENTRIES.includes(to),
  );
  const modules = [...new Set(internal.map(({ to }) => to))];
  expect(modules.length, modules.join(" ")).toBeLessThanOrEqual(12);
});

test("no two exported types share a name", () => {
  const names = FILES.flatMap(({ text }) =>
    [...text.matchAll(/^export (?:interface|type|class) (\w+)/gm)].map(([, name]) => name),
  );
  expect(names.filter((name, i) => names.indexOf(name) !== i)).toEqual([]);
});

test("the library's messages name options, never flags", () => {
  const isMessage = (line) => /["`].*(?<![\w-])--[a-z]/.test(line) && !/help:|^\s*(\/\/|\/?\*)/.test(line);
  const library = FILES.filter(({ path }) => /^(src|formats)\//.test(path));
  expect(library.flatMap(({ text }) => text.split("\n").filter(isMessage))).toEqual([]);
});
