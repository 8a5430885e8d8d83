import { blankCloud, insist, kindOf, sizeOf, splitHeader, storeWord, viewOf } from "./scalars.js";

const SLIP = {
  names: "knows float but not float32",
  lengthOrder: "reads a list's length little-endian in any file",
  triangles: "skips each list as if it had three items",
  endHeader: "ends the header at a comment that holds end_header",
  objInfo: "refuses an obj_info line",
  prefix: "takes the last element whose name starts with vertex",
  empty: "refuses an element of no rows, as if its count were missing",
};
export const slips = Object.values(SLIP);

const OLD_NAMES = "char uchar short ushort int uint float double".split(" ");
const NEW_NAMES = "int8 uint8 int16 uint16 int32 uint32 float32 float64".split(" ");

function elementsOf(lines, slip) {
  const datatypeOf = (name) => {
    const datatype = OLD_NAMES.indexOf(name) + 1 || (slip === SLIP.names ? 0 : NEW_NAMES.indexOf(name) + 1);
    insist(datatype, `${name} is no type`);
    return datatype;
  };
  const elements = [];
  for (const [key, ...words] of lines) {
    insist(slip !== SLIP.objInfo || key !== "obj_info", "unknown keyword");
    if (key === "element") {
      insist(slip !== SLIP.empty || Number(words[1]), "an element has no count");
      elements.push({ name: words[0], rows: Number(words[1]), properties: [] });
    } else if (key === "property") {
      const lengthType = words[0] === "list" ? datatypeOf(words[1]) : undefined;
      elements.at(-1).properties.push({ name: words.at(-1), datatype: datatypeOf(words.at(-2)), count: 1, lengthType });
    }
  }
  return elements;
}

/** A function that moves the next value of the body into `target`, little-endian. */
function valueReader(body, format) {
  const words = format === "ascii" ? (new TextDecoder().decode(body).match(/\S+/g) ?? []) : undefined;
  insist(!words?.length || body.at(-1) <= 32, "the last number may be cut off");
  let at = 0;
  return (datatype, target, swaps = format === "binary_big_endian") => {
    const size = words ? 1 : sizeOf(datatype);
    insist(at + size <= (words ?? body).length, "cut off");
    if (words) storeWord(viewOf(target), 0, datatype, words[at]);
    else for (let i = 0; i < size; i++) target[i] = body[at + (swaps ? size - 1 - i : i)];
    at += size;
  };
}

export function codec(slip) {
  function decode(file) {
    const isLast = (line) => (slip === SLIP.endHeader ? line.includes("end_header") : line === "end_header");
    const { lines, body } = splitHeader(file, isLast);
    const elements = elementsOf(lines, slip);
    const vertices = elements.findLast(({ name }) =>
      slip === SLIP.prefix ? name.startsWith("vertex") : name === "vertex",
    );
    const columns = vertices.properties.filter((property) => !property.lengthType);
    const cloud = blankCloud(
      columns.map(({ lengthType, ...column }) => column),
      vertices.rows,
      1,
    );
    const read = valueReader(body, lines.find(([key]) => key === "format")[1]);
    const scratch = new Uint8Array(8);
    let to = 0;
    for (const element of elements) {
      for (let row = 0; row < element.rows; row++) {
        for (const { datatype, lengthType } of element.properties) {
          if (lengthType) {
            read(lengthType, scratch, slip === SLIP.lengthOrder ? false : undefined);
            const length = slip === SLIP.triangles ? 3 : viewOf(scratch)[`get${kindOf(lengthType)}`](0, true);
            for (let i = 0; i < length; i++) read(datatype, scratch);
          } else if (element === vertices) {
            read(datatype, cloud.data.subarray(to));
            to += sizeOf(datatype);
          } else read(datatype, scratch);
        }
      }
    }
    return cloud;
  }
  const without = [
    "stamp",
    "frame",
    "viewpoint",
    "comments",
    "organized",
    "colour",
    "array",
    "odd-names",
    "bool",
    "int64",
    "uint64",
    "no-final-newline",
  ];
  return { format: "ply", decode, supports: { without } };
}
