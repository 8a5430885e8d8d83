import fc from "fast-check";
import { expect, test, vi } from "vitest";

/** Fresh copies of the library's text code, with its kernels loaded while `WebAssembly` is this value. */
async function libraryWith(webAssembly) {
  vi.resetModules();
  const library = await import("../../../node.js");
  vi.stubGlobal("WebAssembly", webAssembly);
  library.decodePcd(library.encodePcd(library.fromColumns({ x: Float32Array.of(1, 2) }), { encoding: "ascii" }));
  vi.unstubAllGlobals();
  const { openText } = await import("../../../formats/text/decode.js");
  const { decodeWith } = await import("../../../src/codec/in-memory.js");
  const decodeCsv = (bytes, options) => decodeWith((feed) => openText("csv", feed, options), bytes, options);
  return { ...library, decodeCsv };
}

const calls = { scan: 0, print: 0 };
function CountedInstance(...args) {
  const exports = { ...new RealInstance(...args).exports };
  for (const name of Object.keys(calls)) {
    const real = exports[name];
    exports[name] &&= (...given) => {
      calls[name]++;
      return real(...given);
    };
  }
  return { exports };
}
const { Instance: RealInstance, Memory, Module } = WebAssembly;
const simd = await libraryWith({ Instance: CountedInstance, Memory, Module });
const plain = await libraryWith(undefined);

const TYPES = ["F4", "F4", "F4", "F8", "F8", "I1", "U1", "I2", "U2", "I4", "U4", "I8", "U8"];
const digits = (minLength, maxLength) => fc.string({ unit: fc.constantFrom(..."0123456789"), minLength, maxLength });
const signed = (unsigned) => fc.tuple(fc.constantFrom("", "-"), unsigned).map((parts) => parts.join(""));
const decimal = signed(fc.tuple(digits(1, 9), digits(0, 12)).map((parts) => parts.join(".")));
// Midway between two float32s, where a careless product rounds the wrong way.
const tie = fc
  .tuple(fc.integer({ min: 2 ** 23, max: 2 ** 24 }), fc.integer({ min: -12, max: 8 }), fc.integer({ min: 10, max: 15 }))
  .map(([mantissa, power, precision]) => ((mantissa + 0.5) * 2 ** power).toPrecision(precision));
const edge = signed(
  fc.constantFrom(7, 8, 15, 16, 31, 32).chain((n) => fc.constantFrom(2 ** n - 1, 2 ** n, 2 ** n + 1)),
);
const odd = fc.constantFrom(
  "nan",
  "-inf",
  "1e5",
  "2.5E-3",
  ".5",
  "+1",
  "-",
  "",
  "1.2.3",
  "1-2",
  "--1",
  "1,5",
  "x",
  "é",
  "#",
);

function valuesOfType(type) {
  const usual = type[0] === "F" ? fc.oneof(decimal, tie, signed(digits(1, 17))) : digits(1, Math.min(2 * type[1], 18));
  return fc.oneof({ arbitrary: usual, weight: 60 }, edge, decimal, odd);
}

const table = fc.array(fc.constantFrom(...TYPES), { minLength: 1, maxLength: 5 }).chain((types) => {
  const end = fc.oneof(
    { arbitrary: fc.constant("\n"), weight: 10 },
    fc.constantFrom("\r\n", " \n", "\r", "\n\n", " 1\n"),
  );
  return fc.record({ types: fc.constant(types), rows: fc.array(fc.tuple(fc.tuple(...types.map(valuesOfType)), end)) });
});

function linesOf({ rows }, separator, mark) {
  return rows.map(([values, end]) => values.join(separator).replaceAll(".", mark) + end).join("");
}

function outcomeOf(read) {
  const warnings = [];
  try {
    const { fields, data } = read({ onWarning: (warning) => warnings.push(warning) });
    return { fields, data: Buffer.from(data).toString("hex"), warnings };
  } catch ({ code, message }) {
    return { code, message, warnings };
  }
}

function expectSameReading(texts, read, numRuns) {
  const seen = { clouds: 0, errors: 0 };
  const before = calls.scan;
  const property = fc.property(texts, (text) => {
    const bytes = new TextEncoder().encode(text);
    const expected = outcomeOf((options) => read(plain, bytes, options));
    expect(outcomeOf((options) => read(simd, bytes, options))).toEqual(expected);
    seen[expected.code ? "errors" : "clouds"]++;
  });
  fc.assert(property, { numRuns, seed: 16 });
  expect(Math.min(seen.clouds, seen.errors, calls.scan - before)).toBeGreaterThan(numRuns / 20);
}

test("SIMD reads PCD as the plain scanner does, with the same errors in the same places", { tags: "slow" }, () => {
  const texts = fc
    .tuple(table, fc.constantFrom(" ", " ", "\t", "  "), fc.constantFrom(".", ".", ","))
    .map(
      ([{ types, rows }, separator, mark]) =>
        `FIELDS ${types.map((_, i) => `f${i}`).join(" ")}\nSIZE ${types.map((type) => type[1]).join(" ")}\n` +
        `TYPE ${types.map((type) => type[0]).join(" ")}\nPOINTS ${rows.length}\nDATA ascii\n` +
        linesOf({ rows }, separator, mark),
    );
  expectSameReading(texts, (library, bytes, options) => library.decodePcd(bytes, options), 2000);
});

test("SIMD reads CSV as the plain scanner does", { tags: "slow" }, () => {
  const texts = fc
    .tuple(table, fc.constantFrom(",.", ";,", ";.", " .", "\t,", "|."))
    .map(([rows, [separator, mark]]) => linesOf(rows, separator, mark));
  expectSameReading(texts, (library, bytes, options) => library.decodeCsv(bytes, options), 1000);
});

function expectSameText(columns) {
  const before = calls.print;
  const [actual, expected] = [simd, plain].map((library) => {
    const losses = [];
    const options = { encoding: "ascii", onLoss: (loss) => losses.push(loss) };
    const text = library.encodePcd(library.fromColumns(columns), options);
    return { lines: new TextDecoder().decode(text).split("\n"), losses };
  });
  const differing = expected.lines.findIndex((line, i) => line !== actual.lines[i]);
  expect(actual.lines[differing]).toBe(expected.lines[differing]);
  expect([actual.lines.length, actual.losses]).toEqual([expected.lines.length, expected.losses]);
  expect(calls.print).toBeGreaterThan(before);
}

test("SIMD prints the floats of every exponent as the plain printer does", () => {
  const mantissas = [
    0,
    1,
    2 ** 22,
    2 ** 23 - 1,
    ...fc.sample(fc.noBias(fc.nat(2 ** 23 - 1)), { numRuns: 500, seed: 16 }),
  ];
  const bits = mantissas.flatMap((mantissa) => Array.from({ length: 512 }, (_, top) => top * 2 ** 23 + mantissa));
  const short = Float32Array.from(bits, (_, i) => (i % 20_000) / 10 ** Math.floor(i / 20_000));
  expectSameText({ any: new Float32Array(Uint32Array.from(bits).buffer), short });
});

test("SIMD prints integers of every type, and doubles, as the plain printer does", () => {
  const powers = Array.from({ length: 64 }, (_, n) => [2n ** BigInt(n), 10n ** BigInt(n % 20)]).flat();
  const values = powers.flatMap((power) => [power - 1n, power, -power, -power - 1n]);
  const narrow = [Int8Array, Uint8Array, Int16Array, Uint16Array, Int32Array, Uint32Array, Float64Array];
  const columns = [
    ...narrow.map((array) => array.from(values, Number)),
    ...[BigInt64Array, BigUint64Array].map((array) => array.from(values)),
  ];
  expectSameText(Object.fromEntries(columns.map((column, i) => [`f${i}`, column])));
});
