import { fail, quote } from "./errors.js";

/** The datatypes of `sensor_msgs/PointField`. 9 to 11 are those that ROS 2 rolling and PCL add. */
export const Datatype = {
  INT8: 1,
  UINT8: 2,
  INT16: 3,
  UINT16: 4,
  INT32: 5,
  UINT32: 6,
  FLOAT32: 7,
  FLOAT64: 8,
  INT64: 9,
  UINT64: 10,
  BOOL: 11,
} as const;

/** A `PointField` datatype, 1 to 11. */
export type Datatype = (typeof Datatype)[keyof typeof Datatype];

/** The typed array that holds each datatype. */
export interface ArrayOfType {
  int8: Int8Array;
  uint8: Uint8Array;
  int16: Int16Array;
  uint16: Uint16Array;
  int32: Int32Array;
  uint32: Uint32Array;
  float32: Float32Array;
  float64: Float64Array;
  int64: BigInt64Array;
  uint64: BigUint64Array;
  bool: Uint8Array;
}

/** A datatype by its name in a `.msg` file, such as `"float32"`. */
export type TypeName = keyof ArrayOfType;

/** The values of one field, in the typed array of its datatype. */
export type Column = ArrayOfType[TypeName];

/** What the kernels know about a datatype. */
export interface DatatypeInfo {
  readonly name: TypeName;
  readonly size: number;
  readonly array: new (buffer: ArrayBufferLike, byteOffset: number, length: number) => Column;
  /** The least and greatest value of an integer type. Floats have none. */
  readonly range?: readonly [number, number] | readonly [bigint, bigint];
}

const DATATYPES: readonly DatatypeInfo[] = [
  { name: "int8", size: 1, array: Int8Array, range: [-0x80, 0x7f] },
  { name: "uint8", size: 1, array: Uint8Array, range: [0, 0xff] },
  { name: "int16", size: 2, array: Int16Array, range: [-0x8000, 0x7fff] },
  { name: "uint16", size: 2, array: Uint16Array, range: [0, 0xffff] },
  { name: "int32", size: 4, array: Int32Array, range: [-0x8000_0000, 0x7fff_ffff] },
  { name: "uint32", size: 4, array: Uint32Array, range: [0, 0xffff_ffff] },
  { name: "float32", size: 4, array: Float32Array },
  { name: "float64", size: 8, array: Float64Array },
  { name: "int64", size: 8, array: BigInt64Array, range: [-0x8000_0000_0000_0000n, 0x7fff_ffff_ffff_ffffn] },
  { name: "uint64", size: 8, array: BigUint64Array, range: [0n, 0xffff_ffff_ffff_ffffn] },
  { name: "bool", size: 1, array: Uint8Array, range: [0, 1] },
];

/** The name, size, array and range of a datatype. */
export function infoOf(datatype: Datatype): DatatypeInfo {
  return DATATYPES[datatype - 1];
}

/** The size of one value in bytes. */
export function sizeOf(datatype: Datatype): number {
  return infoOf(datatype).size;
}

/** The name of a datatype: `"float32"` for 7. */
export function typeNameOf(datatype: Datatype): TypeName {
  return infoOf(datatype).name;
}

/** Whether a number from outside is one of the 11 datatypes. */
export function isDatatype(value: number): value is Datatype {
  return Number.isInteger(value) && value >= 1 && value <= DATATYPES.length;
}

/** Whether the datatype is float32 or float64. */
export function isFloat(datatype: Datatype): boolean {
  return datatype === Datatype.FLOAT32 || datatype === Datatype.FLOAT64;
}

/** Whether the datatype's values are `bigint`s. */
export function isBigInt(datatype: Datatype): boolean {
  return datatype === Datatype.INT64 || datatype === Datatype.UINT64;
}

/** The first datatype that passes the test, if any does. */
export function findDatatype(test: (info: DatatypeInfo) => boolean): Datatype | undefined {
  const datatype = DATATYPES.findIndex(test) + 1;
  return isDatatype(datatype) ? datatype : undefined;
}

/** The datatype of a name: 7 for `"float32"`. */
export function datatypeOf(name: TypeName): Datatype {
  return (
    findDatatype((info) => info.name === name) ??
    fail("bad-argument", `${quote(String(name))} is no type; use ${DATATYPES.map((info) => info.name).join(", ")}`)
  );
}

/** Aligned little-endian bytes as a typed array, without a copy. */
export function arrayOver(bytes: Uint8Array, datatype: Datatype): Column {
  const { array, size } = infoOf(datatype);
  return new array(bytes.buffer, bytes.byteOffset, bytes.length / size);
}

/** Whether every value of the `narrow` datatype is one of the `wide`. A bool is no number. */
export function holdsAllOf(wide: Datatype, narrow: Datatype): boolean {
  if (wide === Datatype.BOOL || narrow === Datatype.BOOL) return wide === narrow;
  const [outer, inner] = [infoOf(wide).range, infoOf(narrow).range];
  if (!outer) return wide === narrow || sizeOf(narrow) < sizeOf(wide);
  return inner !== undefined && outer[0] <= inner[0] && outer[1] >= inner[1];
}
