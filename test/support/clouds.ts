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

/** A cloud as a PointCloud2 gives it back, which always has a stamp and a frame. */
export const asMessage = (cloud) => ({ stamp: 0n, frameId: "", ...cloud });

/** The features that only files hold, for the `without` of `anyCloud`. */
export const FILE_ONLY = ["viewpoint", "comments"];
