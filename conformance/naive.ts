import type { Cloud } from "../src/cloud.js";
import { Datatype, sizeOf } from "../src/datatype.js";
import { type Field, valueType } from "../src/field.js";

// A byte at a time, and with none of the kernels, so that it can judge them.

/** Where each element of a field lies in the data, point after point. */
function placesOf({ width, height, pointStep, rowStep }: Cloud, field: Field): number[] {
  const places: number[] = [];
  for (let point = 0; point < width * height; point++) {
    const start = Math.floor(point / width) * rowStep + (point % width) * pointStep + field.offset;
    for (let element = 0; element < field.count; element++) places.push(start + element * sizeOf(field.datatype));
  }
  return places;
}

/** Which byte of a value, from the least significant, lies at this place in it. */
function significance(cloud: Cloud, size: number, byte: number): number {
  return cloud.isBigEndian ? size - 1 - byte : byte;
}

/** Whether two fields of one type and count hold the same bits. Unlike `readBits`, it is quick on a large cloud. */
export function haveSameBits(a: Cloud, inA: Field, b: Cloud, inB: Field): boolean {
  const [size, others] = [sizeOf(inA.datatype), placesOf(b, inB)];
  return placesOf(a, inA).every((place, i) => {
    for (let byte = 0; byte < size; byte++) {
      if (a.data[place + significance(a, size, byte)] !== b.data[others[i] + significance(b, size, byte)]) return false;
    }
    return true;
  });
}

/** The bits of each element of a field, point after point. */
export function readBits(cloud: Cloud, field: Field): bigint[] {
  const size = sizeOf(field.datatype);
  return placesOf(cloud, field).map((place) => {
    scratch.setFloat64(0, 0);
    for (let byte = 0; byte < size; byte++) scratch.setUint8(significance(cloud, size, byte), cloud.data[place + byte]);
    return scratch.getBigUint64(0, true);
  });
}

/** Fills a field with these bits, repeating them as often as it takes. */
export function writeBits(cloud: Cloud, field: Field, values: readonly bigint[]): void {
  const size = sizeOf(field.datatype);
  for (const [i, place] of placesOf(cloud, field).entries()) {
    for (let byte = 0; byte < size; byte++) {
      const shift = BigInt(8 * significance(cloud, size, byte));
      cloud.data[place + byte] = Number((values[i % values.length] >> shift) & 0xffn);
    }
  }
}

const SIGNED: readonly Datatype[] = [Datatype.INT8, Datatype.INT16, Datatype.INT32, Datatype.INT64];
const scratch = /* @__PURE__ */ new DataView(/* @__PURE__ */ new ArrayBuffer(8));

/** The value that bits stand for. Only a 64-bit integer is a bigint. */
export function valueOfBits(bits: bigint, datatype: Datatype): number | bigint {
  scratch.setBigUint64(0, bits, true);
  if (datatype === Datatype.FLOAT32) return scratch.getFloat32(0, true);
  if (datatype === Datatype.FLOAT64) return scratch.getFloat64(0, true);
  const integer = SIGNED.includes(datatype) ? BigInt.asIntN(8 * sizeOf(datatype), bits) : bits;
  return sizeOf(datatype) === 8 ? integer : Number(integer);
}

/** The bits of the float32 or float64 nearest to a number. */
export function bitsOfFloat(value: number, datatype: Datatype): bigint {
  if (datatype === Datatype.FLOAT32) scratch.setFloat32(0, value, true);
  else scratch.setFloat64(0, value, true);
  return BigInt.asUintN(8 * sizeOf(datatype), scratch.getBigUint64(0, true));
}

/** The value of each element of a field, point after point. A colour is 0xAARRGGBB. */
export function readValues(cloud: Cloud, field: Field): (number | bigint)[] {
  return readBits(cloud, field).map((bits) => valueOfBits(bits, valueType(field)));
}
