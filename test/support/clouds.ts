import fc from "fast-check";

// Nothing here uses the library, so it can judge the library.

const TYPES = ["Int8", "Uint8", "Int16", "Uint16", "Int32", "Uint32", "Float32", "Float64", "BigInt64", "BigUint64"];
const typeOf = (datatype) => TYPES[datatype - 1] ?? "Uint8";
const sizeOf = (datatype) => globalThis[`${typeOf(datatype)}Array`].BYTES_PER_ELEMENT;

/** Joins text, byte lists and typed arrays. */
export function bytes(...parts) {
  const view = (part) => Buffer.from(part.buffer, part.byteOffset, part.byteLength);
  return new Uint8Array(Buffer.concat(parts.map((part) => (part.buffer ? view(part) : Buffer.from(part)))));
}

export const text = (file) => new TextDecoder().decode(file);

function mapValues(cloud, read) {
  const view = new DataView(cloud.data.buffer, cloud.data.byteOffset, cloud.data.length);
  return cloud.fields.map((field) => {
    const values = [];
    for (let i = 0; i < cloud.width * cloud.height; i++) {
      const at = Math.floor(i / cloud.width) * cloud.rowStep + (i % cloud.width) * cloud.pointStep + field.offset;
      for (let k = 0; k < field.count; k++) values.push(read(view, at + k * sizeOf(field.datatype), field));
    }
    return values;
  });
}

/** Each field's values, by name. */
export function valuesOf(cloud) {
  const columns = mapValues(cloud, (view, at, { datatype }) => view[`get${typeOf(datatype)}`](at, !cloud.isBigEndian));
  return Object.fromEntries(cloud.fields.map(({ name }, i) => [name, columns[i]]));
}

/** All that a round trip must keep: everything but padding and byte order. */
export function contentOf(cloud) {
  const bits = mapValues(cloud, (view, at, { datatype }) => {
    const value = Buffer.from(new Uint8Array(view.buffer, view.byteOffset + at, sizeOf(datatype)));
    return (cloud.isBigEndian ? value : value.reverse()).toString("hex");
  });
  const { width, height, isDense, stamp, frameId, viewpoint, comments = [] } = cloud;
  const fields = cloud.fields.map(({ name, datatype, count }, i) => ({ name, datatype, count, bits: bits[i] }));
  return { fields, width, height, isDense, stamp, frameId, viewpoint, comments };
}

/** The result of a decoder, with the warnings that it gave. */
export function warned(decode, input, options = {}) {
  const warnings = [];
  return { cloud: decode(input, { ...options, onWarning: (warning) => warnings.push(warning) }), warnings };
}

const AWKWARD = [
  ...[
    "",
    " ",
    "a b",
    "a_b",
    "#",
    '""',
    "%41",
    "é 点",
    "\t",
    "\0",
    "\u2028",
    "__proto__",
    "unnamed",
    "long ".repeat(300),
  ],
  ...["x\nDATA ascii", "\rend_header\r", "pointfield", "pointfield dense", "pointfield +x", ".PCD v0.7", "list"],
];
const TRANSLATED = "x x_0 x_lo rgb rgba rgb_alpha red green blue alpha nx normal_x".split(" ");
const anyText = fc.oneof(fc.constantFrom(...AWKWARD), fc.string({ unit: "binary", maxLength: 5 }));

const anyMember = fc.record({
  name: fc.oneof(
    fc.constantFrom(...TRANSLATED),
    anyText.filter((name) => name !== "_"),
  ),
  datatype: fc.oneof(fc.integer({ min: 1, max: 11 }), fc.constantFrom(2, 7)),
  count: fc.constantFrom(1, 1, 1, 3),
  gap: fc.nat(3),
});

/** Clouds that a PointCloud2 can hold, of any layout. `forText` leaves out NaNs that have a payload. */
export function anyCloud({ forText = false } = {}) {
  const parts = fc.record({
    members: fc.uniqueArray(anyMember, { selector: (member) => member.name, maxLength: 8 }),
    width: fc.nat(5),
    height: fc.constantFrom(1, 1, 0, 2, 3),
    rowGap: fc.nat(2),
    noise: fc.array(fc.oneof(fc.nat(255), fc.constant(255)), { minLength: 37, maxLength: 37 }),
    isBigEndian: fc.boolean(),
    isDense: fc.boolean(),
    frameId: anyText,
    stamp: fc.bigInt(0n, 2n ** 31n * 10n ** 9n - 1n),
  });
  return parts.map(({ members, rowGap, noise, ...header }) => {
    let pointStep = 0;
    const fields = members.map(({ gap, ...member }) => {
      const offset = pointStep + gap;
      pointStep = offset + sizeOf(member.datatype) * member.count;
      return { ...member, offset };
    });
    const rowStep = header.width * pointStep + (header.width * pointStep > 0 ? rowGap : 0);
    const data = Uint8Array.from({ length: rowStep * header.height }, (_, i) => noise[i % noise.length]);
    const cloud = { ...header, fields: fields.reverse(), pointStep, rowStep, data };
    if (forText) clearNanPayloads(cloud);
    return cloud;
  });
}

function clearNanPayloads(cloud) {
  mapValues(cloud, (view, at, { name, datatype, count }) => {
    const isColour = /^rgba?$/.test(name) && datatype === 7 && count === 1;
    if (isColour || !Number.isNaN(view[`get${typeOf(datatype)}`](at, !cloud.isBigEndian))) return;
    if (datatype === 7) view.setUint32(at, 0x7fc0_0000, !cloud.isBigEndian);
    else view.setBigUint64(at, 0x7ff8n << 48n, !cloud.isBigEndian);
  });
}

/** Clouds that also have what only files hold: comments, and perhaps a viewpoint. */
export function anyFileCloud(options) {
  const pose = fc.double({ noNaN: true }).map((x) => ({
    position: { x, y: 2, z: 0.1 },
    orientation: { x: 0, y: 0.6, z: 0, w: 0.8 },
  }));
  return fc
    .tuple(anyCloud(options), fc.array(anyText, { maxLength: 3 }), fc.option(pose, { nil: undefined }))
    .map(([cloud, comments, viewpoint]) => ({ ...cloud, comments, viewpoint }));
}
