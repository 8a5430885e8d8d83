// A reader and a writer of any message, on both wires.

export const slips = [
  "aligns for the elements of an empty array",
  "aligns from the start of the CDR header",
  "takes 64-bit integers through a double",
  "gives an empty type no byte in CDR",
  "reads ROS 1's byte as unsigned",
  "lets a string exceed its bound by one",
];

const VIEWS = {
  ...{ int8: "Int8", uint8: "Uint8", int16: "Int16", uint16: "Uint16", int32: "Int32", uint32: "Uint32" },
  ...{ int64: "BigInt64", uint64: "BigUint64", float32: "Float32", float64: "Float64", bool: "Uint8" },
};
const sizeOf = (type) => Number(/\d+/.exec(VIEWS[type] ?? "8")) / 8;

function parse(definition, aliases) {
  const sections = [
    `MSG: top\n${definition}`,
    "MSG: time\nuint32 sec\nuint32 nsec",
    "MSG: duration\nint32 sec\nint32 nsec",
  ];
  const types = {};
  let members;
  for (const line of sections.join("\n").split("\n")) {
    const [word, name] = line.replace(/#.*/, "").trim().split(/\s+/);
    if (word === "MSG:") members = types[name.split("/").at(-1)] = [];
    else if (name && !name.includes("=")) {
      const [, type, most, list, bound, length] = /(\w+)(?:<=(\d+))?(\[(?:<=(\d+)|(\d+))?\])?$/.exec(word);
      members.push({ name, type: aliases[type] ?? type, most, list, bound, length });
    }
  }
  return types;
}

export const codec =
  (slip) =>
  ({ definition, wire }) => {
    const isCdr = wire === "cdr";
    const byte = isCdr || slip === "reads ROS 1's byte as unsigned" ? "uint8" : "int8";
    const types = parse(definition, { byte, char: "uint8" });
    const origin = slip === "aligns from the start of the CDR header" ? 0 : 4;
    const hasByte = (type) => isCdr && types[type].length === 0 && slip !== "gives an empty type no byte in CDR";
    let [bytes, view, at, isLittle] = [];

    const start = (buffer) => {
      bytes = Buffer.from(buffer.buffer, buffer.byteOffset, buffer.length);
      view = new DataView(buffer.buffer, buffer.byteOffset, buffer.length);
      [at, isLittle] = isCdr ? [4, buffer[1] === 1] : [0, true];
    };
    const take = (size, alignment = size) => {
      at += (isCdr ? (origin - at) & (alignment - 1) : 0) + size;
      if (at > bytes.length) throw new Error("cut short");
      return at - size;
    };
    const checkText = (size, most) => {
      if (size > Number(most) + (slip === "lets a string exceed its bound by one")) throw new Error("too long");
    };
    const startList = (count, { type, bound, length = count }) => {
      if (count > bound || count !== Number(length)) throw new Error("a wrong length");
      if (slip === "aligns for the elements of an empty array") take(0, sizeOf(type));
    };

    function read({ type, most }) {
      if (type === "string") {
        const size = read({ type: "uint32" });
        checkText(size - isCdr, most);
        return bytes.toString("utf8", take(size, 1), at - isCdr);
      }
      if (VIEWS[type]) {
        const value = view[`get${VIEWS[type]}`](take(sizeOf(type)), isLittle);
        return type === "bool" ? value > 0 : slip === "takes 64-bit integers through a double" ? Number(value) : value;
      }
      if (hasByte(type)) take(1);
      const entries = types[type].map((member) => {
        if (!member.list) return [member.name, read(member)];
        const length = Number(member.length ?? read({ type: "uint32" }));
        startList(length, member);
        return [member.name, Array.from({ length }, () => read(member))];
      });
      return Object.fromEntries(entries);
    }

    function write({ type, most }, value) {
      if (type === "string") {
        const size = Buffer.byteLength(value);
        checkText(size, most);
        write({ type: "uint32" }, size + isCdr);
        return bytes.write(value, take(size + isCdr, 1));
      }
      if (VIEWS[type]) return view[`set${VIEWS[type]}`](take(sizeOf(type)), value, true);
      if (hasByte(type)) take(1);
      for (const member of types[type]) {
        const elements = member.list ? value[member.name] : [value[member.name]];
        if (member.list && !member.length) write({ type: "uint32" }, elements.length);
        if (member.list) startList(elements.length, member);
        for (const element of elements) write(member, element);
      }
    }

    return {
      decode(buffer) {
        start(buffer);
        return read({ type: "top" });
      },
      encode(message) {
        start(new Uint8Array(2 ** 17).fill(Number(isCdr), 1, 2));
        write({ type: "top" }, message);
        return bytes.subarray(0, at);
      },
    };
  };
