import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { column, decodePcd } from "../../../index.js";
import { printValue } from "../../../src/bytes/print-number.js";
import { scanValue } from "../../../src/bytes/scan-number.js";
import { Datatype } from "../../../src/datatype.js";
import { python, testWithPython } from "../../support/tools.js";

// FLOAT_SAMPLES=200000 tries 51 million bit patterns.
const SAMPLES_PER_EXPONENT = Number(process.env.FLOAT_SAMPLES ?? 400);

const value = new DataView(new ArrayBuffer(8));
const text = Buffer.alloc(400);
const textView = new DataView(text.buffer, text.byteOffset, text.length);

function scan(token, datatype) {
  text.write(`${token} `, "latin1");
  return scanValue(text, 0, datatype, value, 0, 0x2e) === token.length;
}
const scanBits = (token) => (scan(token, Datatype.FLOAT32) ? value.getUint32(0, true) : undefined);
const print = (datatype) => text.toString("latin1", 0, printValue(value, 0, datatype, textView, 0));
function printBits(bits) {
  value.setUint32(0, bits, true);
  return print(Datatype.FLOAT32);
}

// The exact reference: positive float32s and decimals as whole multiples of 2^-150 × 10^-200.
const TEN = Array.from({ length: 260 }, (_, n) => 10n ** BigInt(n));
function floatUnits(bits) {
  const [exponent, fraction] = [bits >>> 23, BigInt(bits & 0x7fffff)];
  return (exponent === 0 ? fraction << 1n : (fraction | 0x800000n) << BigInt(exponent)) * TEN[200];
}
const decimalUnits = (digits, exponent) => (digits * TEN[200 + exponent]) << 150n;
function roundsTo(bits, digits, exponent) {
  const [twice, own] = [2n * decimalUnits(digits, exponent), floatUnits(bits)];
  const [low, high] = [own + floatUnits(bits - 1), own + floatUnits(bits + 1)];
  return bits % 2 === 0 ? twice >= low && twice <= high : twice > low && twice < high;
}
function splitDecimal(token) {
  const [, whole, fraction = "", power = "0"] = /^(\d+)(?:\.(\d+))?(?:e(-?\d+))?$/.exec(token);
  const digits = (whole + fraction).replace(/0+$/, "");
  return [BigInt(digits), Number(power) + whole.length - digits.length];
}

function* samples(perExponent) {
  let state = 0x9e3779b9;
  for (let exponent = 0; exponent < 255; exponent++) {
    for (const fraction of [0, 1, 2, 0x400000, 0x7ffffe, 0x7fffff])
      if (exponent + fraction > 0) yield (exponent << 23) | fraction;
    for (let i = 0; i < perExponent; i++) {
      state = (Math.imul(state, 1664525) + 1013904223) | 0;
      yield (exponent << 23) | (state >>> 9 || 1);
    }
  }
}

describe("float32", () => {
  test("is printed with the fewest digits that read back, at every exponent", { timeout: 3_600_000 }, () => {
    const wrong = [];
    for (const bits of samples(SAMPLES_PER_EXPONENT)) {
      const token = printBits(bits);
      const [digits, exponent] = splitDecimal(token);
      const shorter = digits >= 10n && [0n, 1n].some((up) => roundsTo(bits, digits / 10n + up, exponent + 1));
      if (!roundsTo(bits, digits, exponent) || shorter || scanBits(token) !== bits) wrong.push([bits, token]);
    }
    expect(wrong).toEqual([]);
  });

  test("is read exactly at and beside the tie between two floats", { timeout: 3_600_000 }, () => {
    const wrong = [];
    for (const bits of samples(SAMPLES_PER_EXPONENT / 20)) {
      const tie = String((((floatUnits(bits) + floatUnits(bits + 1)) / TEN[200]) * TEN[160]) >> 151n);
      const cases = [
        [`${tie}e-160`, bits + (bits % 2)],
        [`${tie}1e-161`, bits + 1],
        [`${BigInt(tie) - 1n}e-160`, bits],
      ];
      for (const length of [9, 15, 17, 19, 30]) {
        const [head, power] = [BigInt(tie.slice(0, length)), tie.length - length - 160];
        if (/[1-9]/.test(tie.slice(length)))
          cases.push([`${head}e${power}`, bits], [`${head + 1n}e${power}`, bits + 1]);
      }
      wrong.push(...cases.filter(([token, expected]) => scanBits(token) !== expected));
    }
    expect(wrong).toEqual([]);
  });

  test("survives readers that parse a double and narrow it", () => {
    // The shortest digits of this float, 7.038531e-26, become its neighbour when rounded twice.
    const bits = scanBits("7.038531e-26");
    value.setUint32(0, bits, true);
    const float = value.getFloat32(0, true);
    expect(Math.fround(7.038531e-26)).not.toBe(float);
    expect(Math.fround(Number(printBits(bits)))).toBe(float);
  });

  testWithPython("numpy")("has the digits that NumPy prints", () => {
    const all = [...samples(20)];
    const theirs = python(
      "import sys, json, numpy as n; print(json.dumps([str(v) for v in n.array(json.loads(sys.argv[1]), 'u4').view('f4')]))",
      JSON.stringify(all),
    );
    const digitCount = (token) => String(splitDecimal(token.replace("+", ""))[0]).length;
    expect(all.map((bits) => digitCount(printBits(bits)))).toEqual(theirs.map(digitCount));
  });

  test.each([
    "0",
    "-0",
    "1",
    "-1.5",
    "0.1",
    "100",
    "0.0001",
    "1e-5",
    "1.25e-7",
    "123456790",
    "1e9",
    "3.4028235e38",
    "1e-45",
    "inf",
    "-inf",
    "nan",
    "-nan",
  ])("spells %s that way", (token) => expect(printBits(scanBits(token))).toBe(token));

  test.each([
    [0x7fc00000, "nan NaN NAN +nan nan(ind) nan(snan) 1.#QNAN 1.#QNAN0 1.#SNAN NaNQ"],
    [0xffc00000, "-nan -nan(ind) -1.#IND -1.#IND00 -1.#IND00e+000"],
    [0x7f800000, "inf +inf INF Infinity 1.#INF 1.#INF00 1e39 1e999"],
    [0xff800000, "-inf -Infinity -1.#INF"],
    [0x3fc00000, "1.5 +1.5 01.50 .15e1 15E-001 1.500000000000000000e+00"],
    [0x00000000, "0 0. .0 0e999 1e-999"],
    [undefined, ". - e5 1e 1e+ 1.2.3 0x10 1_000 nano --1 1f"],
  ])("reads each spelling of %s", (bits, tokens) => {
    for (const token of tokens.split(" ")) expect(scanBits(token), token).toBe(bits);
  });
});

test("float64 is read as the language reads it, and printed so that it reads back", () => {
  fc.assert(
    fc.property(
      fc.double({ noNaN: true, noDefaultInfinity: true }),
      fc.integer({ min: 1, max: 21 }),
      (double, digits) => {
        for (const token of [double.toPrecision(digits), (double % 1e7).toFixed(digits % 10)]) {
          expect(scan(token, Datatype.FLOAT64)).toBe(true);
          expect(value.getFloat64(0, true)).toBe(Number(token));
        }
        value.setFloat64(0, double, true);
        expect(Number(print(Datatype.FLOAT64))).toBe(double);
      },
    ),
    { numRuns: 3000 },
  );
});

describe.each(
  [8, 16, 32, 64].flatMap((bits) => [
    [`INT${bits}`, -(2n ** BigInt(bits - 1)), 2n ** BigInt(bits - 1) - 1n],
    [`UINT${bits}`, 0n, 2n ** BigInt(bits) - 1n],
  ]),
)("%s", (name, least, greatest) => {
  const datatype = Datatype[name];

  test("keeps every digit", () => {
    const powers = Array.from({ length: 20 }, (_, n) => [TEN[n] - 1n, TEN[n]]).flat();
    for (const integer of [
      least,
      greatest,
      ...powers.filter((n) => n <= greatest),
      ...fc.sample(fc.bigInt(least, greatest), 300),
    ]) {
      expect(scan(String(integer), datatype)).toBe(true);
      expect(print(datatype)).toBe(String(integer));
    }
  });

  test("takes whole numbers however spelled, and nothing else", () => {
    for (const token of ["117.0", "+117", "1.17e2", "1170e-1"])
      expect(scan(token, datatype) && print(datatype)).toBe("117");
    for (const token of [least - 1n, greatest + 1n, "1.5", "nan", "1e400", "1e-400"])
      expect(scan(String(token), datatype)).toBe(false);
  });
});

test("whole rows are read to the same bits as single values, beside ties too", () => {
  const tokens = [];
  for (const bits of samples(SAMPLES_PER_EXPONENT / 10)) {
    value.setUint32(0, bits, true);
    const [float, gap] = [value.getFloat32(0, true), 2 ** ((bits >>> 23) - 150)];
    if (float < 1e-7 || float > 1e10) continue;
    for (const places of [0, 3, 6, 8, 9, 12, 14])
      tokens.push(float.toFixed(places), (-float - gap / 2).toFixed(places));
  }
  const rows = tokens.map((token) => `${token} ${token}\n`).join("");
  const cloud = decodePcd(Buffer.from(`FIELDS a b\nSIZE 4 8\nPOINTS ${tokens.length}\nDATA ascii\n${rows}`));
  const [singles, doubles] = [new Uint32Array(column(cloud, "a").buffer), column(cloud, "b")];
  expect(tokens.length).toBeGreaterThan(10_000);
  expect(tokens.filter((token, i) => singles[i] !== scanBits(token) || !Object.is(doubles[i], Number(token)))).toEqual(
    [],
  );
});
