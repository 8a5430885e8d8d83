import { dataViewOf } from "../bytes/allocate.js";
import { type Cloud, pointCount } from "../cloud.js";
import { type Datatype, datatypeOf, sizeOf, type TypeName, typeNameOf } from "../datatype.js";
import { fail, PointfieldError, quote } from "../errors.js";
import { requireField, valueType } from "../field.js";
import { validateCloud } from "../validate.js";
import { scalarLoad } from "./accessors.js";
import type { ScalarOf } from "./point-type.js";
import { checkIndex } from "./view.js";

/** One field's values where they lie in a cloud's bytes. */
export interface ColumnView<T> {
  /** The number of points, times the field's count. */
  readonly length: number;
  /** The value at an index. Throws `out-of-range` unless that is a whole number from 0 to `length - 1`. */
  get(index: number): T;
}

/** The byte offset of a value from the first. */
type OffsetOf = (index: number) => number;

type ColumnClass = new (view: DataView, length: number, offsetOf?: OffsetOf) => ColumnView<unknown>;

/**
 * One field's values without a copy, in the order that `column` gives them, from any layout. `type` says what the
 * field must be, and so tells the compiler what `get` gives.
 *
 * ```ts
 * const z = columnView(cloud, "z", "float32");
 * for (let i = 0; i < z.length; i++) top = Math.max(top, z.get(i));
 * ```
 */
export function columnView(cloud: Cloud, name: string): ColumnView<number | bigint | boolean>;
export function columnView<T extends TypeName>(cloud: Cloud, name: string, type: T): ColumnView<ScalarOf<T>>;
export function columnView(cloud: Cloud, name: string, type?: TypeName): ColumnView<unknown> {
  validateCloud(cloud);
  const field = requireField(cloud.fields, name);
  const datatype = valueType(field);
  if (type !== undefined && datatypeOf(type) !== datatype) {
    const problem = `field ${quote(field.name)} is read as ${typeNameOf(datatype)}, not ${type}`;
    fail("field-mismatch", `${problem}; \`column\` gives a converted copy`);
  }
  const { data, width, height, pointStep, rowStep, isBigEndian } = cloud;
  const { offset, count } = field;
  const size = sizeOf(datatype);
  const length = pointCount(cloud) * count;
  const rowPadding = height > 1 ? rowStep - width * pointStep : 0;
  const offsetOf: OffsetOf = (index) => {
    checkIndex("index", index, length);
    const point = Math.floor(index / count);
    return point * pointStep + Math.floor(point / width) * rowPadding + (index - point * count) * size;
  };
  // It holds nothing before the first value or after the last, so its own check of bounds serves for ours.
  const view = dataViewOf(data.subarray(offset, length > 0 ? offset + offsetOf(length - 1) + size : offset));
  const stride = count === 1 && rowPadding === 0 ? pointStep : undefined;
  return new (classFor(datatype, !isBigEndian, stride))(view, length, offsetOf);
}

// V8 forgets the shape of a class, and the code compiled for it, when its last object dies. So each keeps one.
const specimens = new Map<string, ColumnView<unknown>>();

/**
 * A class for each way of reading, in which that way is a constant, so that `get` inlines as one DataView call.
 * There is no `stride` where values are unevenly spaced.
 */
function classFor(datatype: Datatype, littleEndian: boolean, stride: number | undefined): ColumnClass {
  const key = `${datatype} ${littleEndian} ${stride}`;
  const known = specimens.get(key);
  if (known) return known.constructor as ColumnClass;
  const load = scalarLoad(datatype, littleEndian);
  class Values implements ColumnView<unknown> {
    // Only declared: V8 takes a member that is written once for a constant.
    declare readonly length: number;
    declare private readonly view: DataView;
    declare private readonly offsetOf: OffsetOf;

    constructor(view: DataView, length: number, offsetOf: OffsetOf = Number) {
      this.length = length;
      this.view = view;
      this.offsetOf = offsetOf;
    }

    get(index: number): unknown {
      try {
        if ((index | 0) !== index) checkIndex("index", index, this.length);
        return load(this.view, stride === undefined ? this.offsetOf(index) : index * stride);
      } catch (cause) {
        checkIndex("index", index, this.length);
        throw new PointfieldError("bad-argument", "the cloud's bytes have been transferred or cut short", { cause });
      }
    }
  }
  specimens.set(key, new Values(dataViewOf(new Uint8Array(0)), 0));
  return Values;
}
