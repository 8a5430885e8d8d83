// Encoders for tests and fuzz seeds, written for plainness. A column is { name, values, resolution, mode }.
import { createRequire } from "node:module";

const TYPES = ["INT8", "UINT8", "INT16", "UINT16", "INT32", "UINT32", "FLOAT32", "FLOAT64", "INT64", "UINT64"];
const ARRAYS = [
  Int8Array,
  Uint8Array,
  Int16Array,
  Uint16Array,
  Int32Array,
  Uint32Array,
  Float32Array,
  Float64Array,
  BigInt64Array,
  BigUint64Array,
];
const CHUNK_POINTS = 32_768;

const datatypeOf = ({ values }) => ARRAYS.indexOf(values.constructor) + 1;
const sizeOf = ({ values }) => values.BYTES_PER_ELEMENT;
const isFloat = (column) => TYPES[datatypeOf(column) - 1].startsWith("FLOAT");
const bytesAt = ({ values }, i) => [...new Uint8Array(values.slice(i, i + 1).buffer)];
const bitsAt = (column, i) => bytesAt(column, i).reduceRight((bits, byte) => (bits << 8n) | BigInt(byte), 0n);
const uint = (size, value) => Array.from({ length: size }, (_, i) => Number((BigInt(value) >> BigInt(8 * i)) & 255n));
const text = (string) => [...new TextEncoder().encode(string)];
const indices = (length) => Array.from({ length }, (_, i) => i);

/** A message around compressed bytes. Each field is followed by a byte of padding. */
export function messageOf(columns, format, compressed_data, height = 1) {
  let point_step = 0;
  const fields = columns.map((column) => {
    point_step += sizeOf(column) + 1;
    return { name: column.name, offset: point_step - sizeOf(column) - 1, datatype: datatypeOf(column), count: 1 };
  });
  const width = columns[0].values.length / height;
  const header = { stamp: { sec: 5, nanosec: 6 }, frame_id: "lidar" };
  const layout = { fields, is_bigendian: false, point_step, row_step: width * point_step };
  return { header, height, width, ...layout, compressed_data, is_dense: false, format };
}

/** The `data` that such a message stands for. */
export function pointsOf(columns) {
  const points = indices(columns[0].values.length);
  return Uint8Array.from(points.flatMap((i) => columns.flatMap((column) => [...bytesAt(column, i), 0])));
}

/** Draco's sequential form without any coding, which is how it stores float64 values. */
export function plainDraco(columns) {
  const DRACO_TYPES = [1, 2, 3, 4, 5, 6, 9, 10, 7, 8];
  const GENERIC = 4;
  return Uint8Array.from([
    ...[...text("DRACO"), 2, 3, 0, 0, 0, 0, ...uint(4, columns[0].values.length), 1, columns.length],
    ...columns.flatMap((column, i) => [GENERIC, DRACO_TYPES[datatypeOf(column) - 1], 1, 0, i]),
    ...columns.map(() => 0),
    ...columns.flatMap(({ values }) => [...new Uint8Array(values.buffer)]),
  ]);
}

/** What Draco's own encoder makes of the columns. With `bits`, it quantizes the floats and sorts the points. */
export async function encodeDraco(columns, bits) {
  const draco = await createRequire(import.meta.url)("draco3d").createEncoderModule({});
  const [cloud, builder, encoder] = [new draco.PointCloud(), new draco.PointCloudBuilder(), new draco.Encoder()];
  for (const { name, values, components = 1 } of columns) {
    const type = values.constructor.name.replace("Array", "").replace("Uint", "UInt").replace("Float32", "Float");
    const meaning = /^[xyz]$/.test(name) ? draco.POSITION : draco.GENERIC;
    builder[`Add${type}Attribute`](cloud, meaning, values.length / components, components, values);
  }
  for (const meaning of bits ? [draco.POSITION, draco.GENERIC] : []) encoder.SetAttributeQuantization(meaning, bits);
  encoder.SetEncodingMethod(bits ? 1 : 0);
  const output = new draco.DracoInt8Array();
  const length = encoder.EncodePointCloudToDracoBuffer(cloud, false, output);
  return Uint8Array.from({ length }, (_, i) => output.GetValue(i));
}

const varint = (value) => (value < 128n ? [Number(value)] : [Number(value & 127n) | 128, ...varint(value >> 7n)]);

function difference(from, to, bits = 64) {
  const step = BigInt.asIntN(bits, to - from);
  return varint((step < 0n ? -2n * step - 1n : 2n * step) + 1n);
}

/** Pairs of a value and its length in bits, lowest bit first. */
function packBits(pairs) {
  const bits = pairs.flatMap(([value, length]) => indices(length).map((i) => (BigInt(value) >> BigInt(i)) & 1n));
  const byteAt = (i) => bits.slice(8 * i, 8 * i + 8).reduceRight((byte, bit) => 2 * byte + Number(bit), 0);
  return indices(Math.ceil(bits.length / 8)).map(byteAt);
}

function gorilla(column) {
  let [start, length] = [0, 0];
  return (i) => {
    if (i === 0) return bytesAt(column, 0);
    const change = bitsAt(column, i) ^ bitsAt(column, i - 1);
    if (change === 0n) return [0];
    const digits = change.toString(2);
    const [bottom, top] = [digits.length - 1 - digits.lastIndexOf("1"), Math.max(digits.length, 33)];
    if (bottom >= start && top <= start + length)
      return packBits([
        [0b01, 2],
        [change >> BigInt(start), length],
      ]);
    [start, length] = [bottom, top - bottom];
    return packBits([
      [0b11, 2],
      [64 - top, 5],
      [length - 1, 6],
      [change >> BigInt(start), length],
    ]);
  };
}

/** A function that gives the bytes of each of a column's values in turn. */
function coderOf(column, { version, encoding }, isInVector) {
  const { values, resolution } = column;
  const raw = (i) => bytesAt(column, i);
  if (encoding === "NONE" || sizeOf(column) === 1) return raw;
  if (!isFloat(column)) return (i) => difference(BigInt(values[i - 1] ?? 0), BigInt(values[i]));
  if (encoding === "LOSSY" && resolution) {
    const multiple = (i) => BigInt(Math.round(values[i] / Math.fround(resolution)) || 0);
    return (i) => (Number.isNaN(values[i]) ? [0] : difference(multiple(i - 1), multiple(i), isInVector ? 32 : 64));
  }
  if (sizeOf(column) === 8 && !resolution && version >= 4) return gorilla(column);
  if (sizeOf(column) === 4 && encoding === "LOSSY") return raw;
  return (i) => uint(sizeOf(column), bitsAt(column, i) ^ (i > 0 ? bitsAt(column, i - 1) : 0n));
}

function section(column) {
  const { mode = 0 } = column;
  const values = Array.from(column.values, BigInt);
  const steps = values.map((value, i) => value - (values[i - 1] ?? 0n));
  const raw = (value) => uint(sizeOf(column), value);
  if (mode === 0) return [0, ...steps.flatMap((step) => difference(0n, step))];
  if (mode === 1) {
    const palette = [...new Set(values)];
    const places = values.map((value) => [palette.indexOf(value), Math.ceil(Math.log2(palette.length))]);
    return [1, ...uint(2, palette.length), ...palette.flatMap(raw), ...packBits(places)];
  }
  const runs = [];
  for (const value of mode === 2 ? values : steps) {
    if (runs.at(-1)?.value === value) runs.at(-1).length++;
    else runs.push({ value, length: 1n });
  }
  const spell = ({ value, length }) => [...(mode === 2 ? raw(value) : difference(0n, value)), ...varint(length)];
  return [mode, ...uint(4, runs.length), ...runs.flatMap(spell)];
}

function codeChunk(columns, settings) {
  const isApart = (each) =>
    settings.version >= 5 && settings.encoding === "LOSSY" && !isFloat(each) && sizeOf(each) > 1;
  const leading = [...columns, {}].findIndex(
    ({ values, resolution }) => !(values instanceof Float32Array && resolution),
  );
  const vector = leading === 3 || leading === 4 ? leading : 0;
  const coders = columns.flatMap((column, i) => (isApart(column) ? [] : coderOf(column, settings, i < vector)));
  const interleaved = indices(columns[0].values.length).flatMap((i) => coders.flatMap((code) => code(i)));
  return Uint8Array.from([...interleaved, ...columns.filter(isApart).flatMap(section)]);
}

function cloudiniHeader(columns, { version, encoding, compression, height, isBinary }) {
  const { width, point_step, fields } = messageOf(columns, "", [], height);
  const magic = text(`CLOUDINI_V0${version}`);
  if (isBinary) {
    const choices = [["NONE", "LOSSY", "LOSSLESS"].indexOf(encoding), ["NONE", "LZ4", "ZSTD"].indexOf(compression)];
    const members = fields.flatMap(({ name, offset, datatype }, i) => [
      ...[...uint(2, name.length), ...text(name), ...uint(4, offset), datatype],
      ...bytesAt({ values: Float32Array.of(columns[i].resolution ?? -1) }, 0),
    ]);
    const shape = [width, height, point_step].flatMap((value) => uint(4, value));
    return [...magic, ...shape, ...choices, ...uint(2, fields.length), ...members];
  }
  const members = fields.map(
    ({ name, offset, datatype }, i) =>
      `  - name: ${name}\n    offset: ${offset}\n    type: ${TYPES[datatype - 1]}\n    resolution: ${columns[i].resolution ?? null}\n`,
  );
  const shape = `version: ${version}\nwidth: ${width}\nheight: ${height}\npoint_step: ${point_step}`;
  const choices = `encoding_opt: ${encoding}\ncompression_opt: ${compression}`;
  return [...magic, ...text(`\n${shape}\n${choices}\nfields:\n${members.join("")}\0`)];
}

/** Cloudini's data. `compress` must do what `compression` names. */
export function encodeCloudini(columns, given = {}) {
  const settings = { version: 5, encoding: "LOSSY", compression: "NONE", height: 1, ...given };
  const { version, compress = (bytes) => bytes } = settings;
  const size = version === 2 ? Infinity : CHUNK_POINTS;
  const pieces = [cloudiniHeader(columns, settings)];
  for (let from = 0; from < columns[0].values.length; from += size) {
    const part = columns.map((column) => ({ ...column, values: column.values.slice(from, from + size) }));
    const chunk = compress(codeChunk(part, settings));
    pieces.push(version === 2 ? [] : uint(4, chunk.length), chunk);
  }
  return new Uint8Array(Buffer.concat(pieces.map((piece) => Uint8Array.from(piece))));
}

/** Columns of every type, whose values Cloudini keeps exactly. Their sections have each mode. */
export function sampleColumns(length) {
  const series = (Type, value) => Type.from({ length }, (_, i) => value(i));
  return [
    { name: "x", values: series(Float32Array, (i) => (i % 5 === 3 ? NaN : i * 0.25 - 2)), resolution: 0.25 },
    { name: "y", values: series(Float32Array, (i) => (i % 2 ? 2 ** 29 - 64 : -(2 ** 29))), resolution: 0.25 },
    { name: "z", values: series(Float32Array, (i) => i % 3), resolution: 0.5 },
    { name: "intensity", values: series(Float32Array, (i) => Math.sqrt(i)) },
    { name: "tag", values: series(Int8Array, (i) => 3 - i) },
    { name: "ring", values: series(Uint16Array, (i) => 65_535 - (i % 5)), mode: 1 },
    { name: "label", values: series(Int16Array, (i) => -(i >> 2)), mode: 2 },
    { name: "t", values: series(Uint32Array, (i) => 2 ** 32 - 2000 + 700 * i), mode: 3 },
    { name: "range", values: series(Int32Array, (i) => i * 1_234_567_891) },
    { name: "stamp", values: series(Float64Array, (i) => (i % 7 === 5 ? -Math.PI * i : 1.7e9 + (i >> 1) * 1e-5)) },
    { name: "north", values: series(Float64Array, (i) => 2 ** 42 - i * 2 ** 33 + 0.125), resolution: 0.125 },
    { name: "id", values: series(BigInt64Array, (i) => BigInt(i) * 0x7654_3210_fedc_ba99n) },
    { name: "ns", values: series(BigUint64Array, (i) => 2n ** 63n - 5n + BigInt(i) * 2n ** 31n), mode: 3 },
  ];
}
