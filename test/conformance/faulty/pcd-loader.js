import { encodePcd, PointfieldError } from "../../../index.js";
import { blankCloud, insist, sizeOf, splitHeader, storeWord, viewOf } from "./scalars.js";

const SLIP = {
  window: "looks for the header in the first 1,024 bytes only",
  keyword: "ends the header at any line that holds DATA",
  underscore: "takes every name that starts with _ for padding",
  lowerCase: "puts the header in lower case, names and all",
  overlap: "copies an LZF reference in one move, though it overlaps",
  stored: "takes data that LZF did not shrink for uncompressed",
  quaternion: "reads the viewpoint's quaternion as x y z w",
  elements: "takes each element of a compressed array for a column",
  scratch: "hands out the same buffer for each cloud of a size",
  rgba: "renames rgba to rgb",
};
export const slips = Object.values(SLIP);

const DATATYPES = { I1: 1, U1: 2, I2: 3, U2: 4, I4: 5, U4: 6, F4: 7, F8: 8, I8: 9, U8: 10 };

function inflate(packed, size, slip) {
  const plain = new Uint8Array(size);
  let to = 0;
  for (let at = 0; at < packed.length; ) {
    const control = packed[at++];
    if (control < 32) {
      plain.set(packed.subarray(at, at + control + 1), to);
      at += control + 1;
      to += control + 1;
      continue;
    }
    const length = 2 + (control >> 5 === 7 ? 7 + packed[at++] : control >> 5);
    const from = to - 1 - ((control & 31) << 8) - packed[at++];
    if (slip === SLIP.overlap) plain.copyWithin(to, from, from + length);
    else for (let i = 0; i < length; i++) plain[to + i] = plain[from + i];
    to += length;
  }
  insist(to === size, "the data has the wrong size");
  return plain;
}

function readCompressed(cloud, fields, body, slip) {
  const points = cloud.width * cloud.height;
  const [packedSize, size] = [0, 4].map((at) => viewOf(body).getUint32(at, true));
  insist(body.length >= 8 + packedSize, "cut off");
  const packed = body.subarray(8, 8 + packedSize);
  const plain = slip === SLIP.stored && packedSize >= size ? packed : inflate(packed, size, slip);
  let at = 0;
  for (const { offset, datatype, count } of fields) {
    const columns = slip === SLIP.elements ? count : 1;
    const step = (sizeOf(datatype) * count) / columns;
    for (let column = 0; column < columns; column++) {
      for (let i = 0; i < points; i++, at += step) {
        cloud.data.set(plain.subarray(at, at + step), i * cloud.pointStep + offset + column * step);
      }
    }
  }
}

function readText(cloud, body) {
  const words = new TextDecoder().decode(body).match(/\S+/g) ?? [];
  const view = viewOf(cloud.data);
  let next = 0;
  for (let at = 0; at < cloud.data.length; at += cloud.pointStep) {
    for (const { offset, datatype, count } of cloud.fields) {
      insist(next + count <= words.length, "cut off");
      for (let i = 0; i < count; i++) storeWord(view, at + offset + i * sizeOf(datatype), datatype, words[next++]);
    }
  }
}

/** The reader knows no header notes, so it is given no name that needs one. */
function encode(cloud, options) {
  if (cloud.fields.some(({ name }) => !/^\w{1,300}$/.test(name)))
    throw new PointfieldError("unsupported", "an odd name");
  return encodePcd(cloud, options);
}

export function codec(slip) {
  const buffers = new Map();
  const isPadding = ({ name }) => (slip === SLIP.underscore ? name.startsWith("_") : name === "_");
  const isLast = (line) => (slip === SLIP.keyword ? line.includes("DATA") : /^DATA\s/.test(line));
  const rename = (name) => {
    if (slip === SLIP.rgba && name === "rgba") return "rgb";
    return slip === SLIP.lowerCase ? name.toLowerCase() : name;
  };

  function decode(file) {
    const { lines, body } = splitHeader(file, isLast);
    insist(slip !== SLIP.window || file.length - body.length <= 1024, "the header has no end");
    const header = Object.fromEntries(lines.map(([key, ...words]) => [key, words]));
    const columns = (header.FIELDS ?? header.COLUMNS).map((name, i) => ({
      name: rename(name),
      datatype: DATATYPES[(header.TYPE?.[i] ?? "F").toUpperCase() + (header.SIZE?.[i] ?? 4)],
      count: Number(header.COUNT?.[i] ?? 1),
    }));
    const cloud = blankCloud(columns, Number((header.WIDTH ?? header.POINTS)[0]), Number(header.HEIGHT?.[0] ?? 1));
    const size = cloud.data.length;
    if (slip === SLIP.scratch) cloud.data = buffers.get(size) ?? buffers.set(size, cloud.data).get(size);
    const fields = cloud.fields.filter((field) => !isPadding(field));

    const encoding = header.DATA[0].toLowerCase();
    if (encoding === "ascii") readText(cloud, body);
    else if (encoding === "binary") {
      insist(body.length >= size, "cut off");
      cloud.data.set(body.subarray(0, size));
    } else if (size > 0) readCompressed(cloud, fields, body, slip);

    const [x, y, z, ...q] = (header.VIEWPOINT ?? [0, 0, 0, 1, 0, 0, 0]).map(Number);
    if (slip === SLIP.quaternion) q.unshift(q.pop());
    const viewpoint = { position: { x, y, z }, orientation: { w: q[0], x: q[1], y: q[2], z: q[3] } };
    return { ...cloud, fields, viewpoint };
  }
  const supports = { without: ["stamp", "frame", "comments", "bool", "very-wide"] };
  // In text, only a header note tells that a colour was a float.
  return { format: "pcd", encodings: ["binary", "binary_compressed"], encode, decode, supports };
}
