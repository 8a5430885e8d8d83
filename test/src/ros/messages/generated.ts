import fc from "fast-check";
import { RULE } from "./support.js";

const integer = (bits, isSigned) => {
  const [min, max] = isSigned ? [-(2n ** (bits - 1n)), 2n ** (bits - 1n) - 1n] : [0n, 2n ** bits - 1n];
  return bits === 64n ? fc.bigInt({ min, max }) : fc.bigInt({ min, max }).map(Number);
};
const record = (members) => fc.record(members, { noNullPrototype: true });

/** For each primitive: its values, its typed array and its name in IDL. */
export const PRIMITIVES = {
  bool: [fc.boolean(), undefined, "boolean"],
  string: [fc.string({ unit: "grapheme", maxLength: 5 }), undefined, "string"],
  int8: [integer(8n, true), Int8Array, "int8"],
  uint8: [integer(8n, false), Uint8Array, "octet"],
  int16: [integer(16n, true), Int16Array, "short"],
  uint16: [integer(16n, false), Uint16Array, "uint16"],
  int32: [integer(32n, true), Int32Array, "long"],
  uint32: [integer(32n, false), Uint32Array, "unsigned long"],
  int64: [integer(64n, true), BigInt64Array, "long long"],
  uint64: [integer(64n, false), BigUint64Array, "uint64"],
  float32: [fc.float({ noNaN: true }), Float32Array, "float"],
  float64: [fc.double({ noNaN: true }), Float64Array, "double"],
};

// genpy carries whole seconds over from the nanoseconds.
const nsec = fc.nat(999_999_999);
const ROS1_ONLY = {
  time: [record({ sec: integer(32n, false), nsec })],
  duration: [record({ sec: integer(32n, true), nsec })],
};

/** Three types, `gen/T0` to `gen/T2`, of which each may use those after it. A length of 0 is any. */
function typesOf(primitives) {
  const membersOf = (later) =>
    fc.array(
      record({
        type: fc.oneof(fc.constantFrom(...primitives), fc.constantFrom(...(later.length > 0 ? later : primitives))),
        length: fc.constantFrom(undefined, undefined, 0, 0, 1, 3),
      }),
      { minLength: 1, maxLength: 6 },
    );
  return fc.tuple(membersOf(["T1", "T2"]), membersOf(["T2"]), membersOf([]));
}

function valuesOf(types, index, primitives) {
  const members = types[index].map(({ type, length }, i) => {
    const [single, typed] = primitives[type] ?? [valuesOf(types, type[1], primitives)];
    const list = fc.array(single, { minLength: length, maxLength: length || 3 });
    return [`m${i}`, length === undefined ? single : list.map((items) => typed?.from(items) ?? items)];
  });
  return record(Object.fromEntries(members));
}

function msgOf(types) {
  const line = ({ type, length }, i) => `${type}${length === undefined ? "" : `[${length || ""}]`} m${i}\n`;
  return types.map((members, i) => (i > 0 ? `${RULE}\nMSG: gen/T${i}\n` : "") + members.map(line).join("")).join("");
}

function idlOf(types) {
  const line = ({ type, length }, i) => {
    const name = PRIMITIVES[type]?.[2] ?? `gen::msg::${type}`;
    return length === 0 ? `sequence<${name}> m${i};` : `${name} m${i}${length ? `[${length}]` : ""};`;
  };
  const structs = types.map((members, i) => `struct T${i} {\n${members.map(line).join("\n")}\n};`);
  return `// generated\nmodule gen {\nmodule msg {\n${structs.toReversed().join("\n")}\n};\n};\n`;
}

/** A definition of `gen/T0` as `.msg` text and as IDL, and a message as it is decoded. IDL has no `time`. */
export function generatedMessages({ withTimes = false, isAscii = false } = {}) {
  const primitives = { ...PRIMITIVES, ...(withTimes && ROS1_ONLY), ...(isAscii && { string: [fc.string()] }) };
  return typesOf(Object.keys(primitives)).chain((types) =>
    valuesOf(types, 0, primitives).map((message) => ({ msg: msgOf(types), idl: idlOf(types), message })),
  );
}
