import fc from "fast-check";

// Written apart from the library's own table, in the order of the datatypes 1 to 11.
export const TYPES = [
  ["int8", 1, "getInt8"],
  ["uint8", 1, "getUint8"],
  ["int16", 2, "getInt16"],
  ["uint16", 2, "getUint16"],
  ["int32", 4, "getInt32"],
  ["uint32", 4, "getUint32"],
  ["float32", 4, "getFloat32"],
  ["float64", 8, "getFloat64"],
  ["int64", 8, "getBigInt64"],
  ["uint64", 8, "getBigUint64"],
  ["bool", 1, "getUint8"],
].map(([name, size, getter]) => ({ name, size, getter }));

/** Each point as `{ name: [elements] }`, read one value at a time. */
export function naivePoints({ data, fields, width, height, pointStep, rowStep, isBigEndian }) {
  const view = new DataView(data.buffer, data.byteOffset, data.length);
  return Array.from({ length: width * height }, (_, i) => {
    const start = Math.floor(i / width) * rowStep + (i % width) * pointStep;
    const read = ({ offset, datatype, count }) => {
      const { size, getter } = TYPES[datatype - 1];
      return Array.from({ length: count }, (_, k) => view[getter](start + offset + k * size, !isBigEndian));
    };
    return Object.fromEntries(fields.map((field) => [field.name, read(field)]));
  });
}

/** A typed point in the form that `naivePoints` gives. */
export function plain(point, fields) {
  const elements = (value) => (typeof value === "object" ? [...value] : [typeof value === "boolean" ? +value : value]);
  return Object.fromEntries(fields.map(({ name }) => [name, elements(point[name])]));
}

/** The members of a point type with a cloud's fields, at offsets of its own. */
export const membersOf = ({ fields }) =>
  Object.fromEntries(fields.map(({ name, datatype, count }) => [name, { type: TYPES[datatype - 1].name, count }]));

const member = fc.record({
  datatype: fc.integer({ min: 1, max: 11 }),
  count: fc.constantFrom(1, 1, 3),
  gap: fc.nat(3),
});

/** Clouds of random bytes: organized, row-padded, big-endian and unaligned among them. */
export const clouds = fc
  .record({
    members: fc.array(member, { minLength: 1, maxLength: 5 }),
    width: fc.nat(4),
    height: fc.nat(3),
    rowPadding: fc.constantFrom(0, 5),
    shift: fc.nat(3),
    isBigEndian: fc.boolean(),
    noise: fc.uint8Array({ minLength: 61, maxLength: 61 }),
  })
  .map(({ members, width, height, rowPadding, shift, isBigEndian, noise }) => {
    let pointStep = 0;
    const fields = members.map(({ datatype, count, gap }, i) => {
      const offset = pointStep + gap;
      pointStep = offset + TYPES[datatype - 1].size * count;
      return { name: `f${i}`, offset, datatype, count };
    });
    const rowStep = width * pointStep + rowPadding;
    const data = Uint8Array.from({ length: shift + rowStep * height }, (_, i) => noise[i % 61]).subarray(shift);
    for (const { offset, count } of fields.filter((field) => field.datatype === 11)) {
      for (let i = 0; i < width * height * count; i++) {
        const point = Math.floor(i / count);
        data[Math.floor(point / width) * rowStep + (point % width) * pointStep + offset + (i % count)] &= 1;
      }
    }
    return { fields, width, height, pointStep, rowStep, isBigEndian, isDense: false, data };
  });
