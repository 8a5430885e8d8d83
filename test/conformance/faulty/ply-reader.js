// A PLY reader for all three encodings.

export const slips = [
  "takes the vertices to come first",
  "reads every list's length as a byte",
  "gives the vertices the properties of later elements",
  "looks for the last end_header",
];

const TYPES = [
  ["char int8", "Int8", 1],
  ["uchar uint8", "Uint8", 1],
  ["short int16", "Int16", 2],
  ["ushort uint16", "Uint16", 2],
  ["int int32", "Int32", 4],
  ["uint uint32", "Uint32", 4],
  ["float float32", "Float32", 4],
  ["double float64", "Float64", 8],
].map(([names, view, size], i) => ({ names: names.split(" "), view, size, datatype: i + 1 }));
const typeOf = (name) => TYPES.find(({ names }) => names.includes(name));

function valuesIn(body, format, onWarning) {
  if (format === "ascii") {
    const words = body.toString("latin1").match(/\S+/g) ?? [];
    if (words.length > 0 && body.at(-1) !== 10) onWarning({ code: "truncated", message: "the last row may be cut" });
    let next = 0;
    return () => Number(words[next++].replace("inf", "Infinity"));
  }
  const view = new DataView(body.buffer, body.byteOffset, body.length);
  let at = 0;
  return (type) => {
    at += type.size;
    return view[`get${type.view}`](at - type.size, format === "binary_little_endian");
  };
}

export const codec = (slip) => ({
  format: "ply",
  // What takes pointfield's notes, and the bits of a NaN, which a number may not keep.
  supports: {
    without: [
      ...["stamp", "frame", "viewpoint", "bool", "odd-names", "no-fields", "colour", "array", "int64", "uint64"],
      ...["organized", "empty", "nan-payload"],
    ],
  },
  decode(bytes, { onWarning }) {
    const file = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
    const mark = file[slip === "looks for the last end_header" ? "lastIndexOf" : "indexOf"]("\nend_header");
    const start = file.indexOf(10, mark + 1) + 1;
    if (mark < 0 || start === 0) throw new Error("no end_header");
    const elements = [];
    let format;
    for (const line of file.toString("latin1", 0, start).split("\n")) {
      const [key, ...words] = line.trim().split(/\s+/);
      if (key === "format") format = words[0];
      if (key === "element") elements.push({ name: words[0], count: Number(words[1]), properties: [] });
      if (key !== "property") continue;
      const length = words[0] === "list" && typeOf(slip === "reads every list's length as a byte" ? "uchar" : words[1]);
      const isMisplaced = !length && slip === "gives the vertices the properties of later elements";
      const owner = (isMisplaced && elements.find(({ name }) => name === "vertex")) || elements.at(-1);
      owner.properties.push({ name: words.at(-1), type: typeOf(words.at(-2)), length });
    }
    const vertex = elements.find(({ name }) => name === "vertex");
    let pointStep = 0;
    const scalars = vertex.properties.filter(({ length }) => !length);
    const fields = scalars.map(({ name, type }) => {
      pointStep += type.size;
      return { name, datatype: type.datatype, count: 1, offset: pointStep - type.size };
    });
    const data = new DataView(new ArrayBuffer(vertex.count * pointStep));
    const next = valuesIn(file.subarray(start), format, onWarning);
    let at = 0;
    for (const element of slip === "takes the vertices to come first" ? [vertex] : elements) {
      for (let row = 0; row < element.count; row++) {
        for (const { type, length } of element.properties) {
          if (length) for (let left = next(length); left > 0; left--) next(type);
          else if (element !== vertex) next(type);
          else {
            data[`set${type.view}`](at, next(type), true);
            at += type.size;
          }
        }
      }
    }
    const shape = { width: vertex.count, height: 1, pointStep, rowStep: at };
    return { fields, ...shape, data: new Uint8Array(data.buffer), isBigEndian: false, isDense: false };
  },
});
