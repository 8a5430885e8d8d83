import { isColour, kindOf, sizeOf, viewOf } from "./scalars.js";

const SLIP = {
  eightDigits: "prints float32 with 8 digits",
  sixteenDigits: "prints float64 with 16 digits",
  viewpoint: "prints the viewpoint with 6 digits",
  points: "writes the width as POINTS",
  literal: "lets an LZF literal run to 33 bytes",
  stride: "writes SIZE as that of the whole array",
};
export const slips = Object.values(SLIP);

/** The little-endian bytes of one field of one point. */
function bytesOf(cloud, point, { offset, datatype, count }) {
  const size = sizeOf(datatype);
  const at = Math.floor(point / cloud.width) * cloud.rowStep + (point % cloud.width) * cloud.pointStep + offset;
  const bytes = Uint8Array.from(cloud.data.subarray(at, at + size * count));
  if (cloud.isBigEndian) for (let i = 0; i < bytes.length; i += size) bytes.subarray(i, i + size).reverse();
  return bytes;
}

function spell(value, datatype, slip) {
  if (datatype !== 7 && datatype !== 8) return String(value);
  if (!Number.isFinite(value)) return String(value).toLowerCase().replace("inity", "");
  if (Object.is(value, -0)) return "-0";
  if (datatype === 7) return value.toPrecision(slip === SLIP.eightDigits ? 8 : 9);
  return value.toPrecision(slip === SLIP.sixteenDigits ? 16 : 17);
}

function compress(plain, slip) {
  const run = slip === SLIP.literal ? 33 : 32;
  const parts = [];
  for (let at = 0; at < plain.length; at += run) {
    const literal = plain.subarray(at, at + run);
    parts.push(Uint8Array.of(literal.length - 1), literal);
  }
  const packed = Buffer.concat(parts);
  return [new Uint8Array(Uint32Array.of(packed.length, plain.length).buffer), packed];
}

export function codec(slip) {
  function encode(cloud, { encoding, onLoss }) {
    const points = Array.from({ length: cloud.width * cloud.height }, (_, i) => i);
    const fields = cloud.fields.map((f) =>
      encoding === "ascii" && isColour(f) && f.datatype === 7 ? { ...f, datatype: 6 } : f,
    );
    for (const { name } of fields.filter((field) => !cloud.fields.includes(field))) {
      onLoss({ kind: "type", field: name, message: "a colour in text is an integer" });
    }
    const { position: p = { x: 0, y: 0, z: 0 }, orientation: q = { x: 0, y: 0, z: 0, w: 1 } } = cloud.viewpoint ?? {};
    const pose = [p.x, p.y, p.z, q.w, q.x, q.y, q.z];
    const header = [
      ["VERSION", "0.7"],
      ["FIELDS", ...fields.map((f) => f.name)],
      ["SIZE", ...fields.map((f) => sizeOf(f.datatype) * (slip === SLIP.stride ? f.count : 1))],
      ["TYPE", ...fields.map((f) => "IUIUIUFFIU"[f.datatype - 1])],
      ["COUNT", ...fields.map((f) => f.count)],
      ["WIDTH", cloud.width],
      ["HEIGHT", cloud.height],
      ["VIEWPOINT", ...pose.map((v) => (slip === SLIP.viewpoint ? v.toPrecision(6) : spell(v, 8)))],
      ["POINTS", slip === SLIP.points ? cloud.width : points.length],
      ["DATA", encoding],
    ];
    const wordsOf = (point, field) => {
      const view = viewOf(bytesOf(cloud, point, field));
      const get = (i) => view[`get${kindOf(field.datatype)}`](i * sizeOf(field.datatype), true);
      return Array.from({ length: field.count }, (_, i) => spell(get(i), field.datatype, slip));
    };
    const asText = (rows) => Buffer.from(rows.map((words) => `${words.join(" ")}\n`).join(""));
    const body = {
      ascii: () => [asText(points.map((i) => fields.flatMap((f) => wordsOf(i, f))))],
      binary: () => points.flatMap((i) => fields.map((f) => bytesOf(cloud, i, f))),
      binary_compressed: () =>
        compress(Buffer.concat(fields.flatMap((f) => points.map((i) => bytesOf(cloud, i, f)))), slip),
    }[encoding]();
    return Buffer.concat([asText(header), ...body]);
  }
  const without = ["stamp", "frame", "comments", "bool", "odd-names", "no-fields", "nan-payload", "wide"];
  return { format: "pcd", encode, supports: { without } };
}
