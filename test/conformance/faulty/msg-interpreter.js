import { insist } from "./scalars.js";
import { wireReader, wireWriter } from "./wires.js";

const SLIP = {
  byteOffset: "views the message's whole buffer, ignoring byteOffset",
  bom: "lets TextDecoder drop a string's leading U+FEFF",
  equals: "takes a line for a constant when its comment holds =",
  shortName: "finds a type by its name without the package",
  defaults: "takes a default value for the member's name",
  byte: "reads the byte of ROS 2 as signed",
  bounded: "takes a bounded array of one for a fixed one",
  falsy: "writes `value || 0`, which loses NaN and -0",
  atBound: "refuses a string that is exactly as long as its bound",
};
export const slips = Object.values(SLIP);
export const options = { wire: "cdr" };

const KINDS = { bool: "Uint8", byte: "Uint8", char: "Uint8", int64: "BigInt64", uint64: "BigUint64" };
for (const kind of ["Int8", "Uint8", "Int16", "Uint16", "Int32", "Uint32", "Float32", "Float64"]) {
  KINDS[kind.toLowerCase()] = kind;
}

/** The members of each type of a definition, and the name of the first. */
function parse(root, definition, slip) {
  const keyOf = (name, home) => {
    const parts = name.split("/");
    return slip === SLIP.shortName ? parts.at(-1) : `${parts.length > 1 ? parts[0] : home}/${parts.at(-1)}`;
  };
  const stamp = [
    { name: "sec", type: "int32" },
    { name: "nanosec", type: "uint32" },
  ];
  const types = new Map(["Time", "Duration"].map((name) => [keyOf(name, "builtin_interfaces"), stamp]));
  for (const section of definition.split(/^=+\s*$/m)) {
    const owner = /^MSG:\s*(\S+)/m.exec(section)?.[1] ?? root;
    const members = [];
    for (const line of section.split("\n")) {
      const code = line.replace(/#.*/, "").trim();
      if (!code || code.startsWith("MSG:") || /^\S+\s+\w+\s*=/.test(code)) continue;
      if (slip === SLIP.equals && /#.*=/.test(line)) continue;
      const words = code.split(/\s+/);
      const [, base, textBound, list, atMost, size] = /^([\w/]+)(?:<=(\d+))?(\[(<=)?(\d*)\])?$/.exec(words[0]);
      const isFixed = size && (!atMost || (slip === SLIP.bounded && size === "1"));
      members.push({
        name: slip === SLIP.defaults ? words.at(-1) : words[1],
        type: base in KINDS || base === "string" ? base : keyOf(base, owner.split("/")[0]),
        textBound: Number(textBound ?? Infinity),
        isList: Boolean(list),
        length: isFixed ? Number(size) : undefined,
        bound: Number(size || Infinity),
      });
    }
    types.set(keyOf(owner), members);
  }
  return { types, top: { type: keyOf(root) } };
}

export const codec =
  (slip) =>
  ({ type: root, definition }) => {
    const { types, top } = parse(root, definition, slip);
    const kindOf = (type) => (slip === SLIP.byte && type === "byte" ? "Int8" : KINDS[type]);
    const checked = (text, bound) => {
      insist(Buffer.byteLength(text) + (slip === SLIP.atBound ? 1 : 0) <= bound, "a string is too long");
      return text;
    };

    function read(reader, { type, textBound }) {
      if (type === "string") return checked(reader.string(), textBound);
      if (type === "bool") return reader.number("Uint8") !== 0;
      if (type in KINDS) return reader.number(kindOf(type));
      if (types.get(type).length === 0) reader.number("Uint8");
      const readList = (member) => {
        const length = member.length ?? reader.number("Uint32");
        insist(length <= member.bound, "an array is too long");
        const items = [];
        while (items.length < length) items.push(read(reader, member));
        return items;
      };
      return Object.fromEntries(types.get(type).map((m) => [m.name, m.isList ? readList(m) : read(reader, m)]));
    }

    function write(writer, { type, textBound }, value) {
      if (type === "string") return writer.string(checked(value, textBound));
      if (type in KINDS)
        return writer.number(kindOf(type), slip === SLIP.falsy && typeof value === "number" ? value || 0 : value);
      if (types.get(type).length === 0) writer.number("Uint8", 0);
      for (const member of types.get(type)) {
        const items = member.isList ? value[member.name] : [value[member.name]];
        if (member.isList) insist(items.length <= member.bound && items.length >= (member.length ?? 0), "wrong length");
        if (member.isList && member.length === undefined) writer.number("Uint32", items.length);
        for (const item of items) write(writer, member, item);
      }
    }

    const faults = { ignoresByteOffset: slip === SLIP.byteOffset, dropsBom: slip === SLIP.bom };
    return {
      decode: (bytes) => read(wireReader(bytes, "cdr", faults), top),
      encode(message) {
        const writer = wireWriter("cdr");
        write(writer, top, message);
        return writer.finish();
      },
    };
  };
