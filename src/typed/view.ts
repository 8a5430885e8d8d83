import { dataViewOf } from "../bytes/allocate.js";
import { type Cloud, pointCount } from "../cloud.js";
import { fail } from "../errors.js";
import { type MatchOptions, requireMatch } from "./check-fields.js";
import { type PointClass, type PointMemory, pointClassFor } from "./point-class.js";
import type { Members, PointType, ReadonlyPoint } from "./point-type.js";

/** The points of a cloud. Each point that it hands out is its own small reference to a place in the cloud's bytes. */
export interface PointView<P> extends Iterable<P> {
  readonly cloud: Cloud;
  readonly length: number;
  readonly width: number;
  readonly height: number;
  /** Undefined in an empty cloud. */
  readonly first: P | undefined;
  /** Undefined in an empty cloud. */
  readonly last: P | undefined;
  /** The point at an index; a negative one counts from the end. Throws `out-of-range` outside the cloud. */
  at(index: number): P;
  /** The point at a column and row of an organized cloud. Throws `out-of-range` outside the cloud. */
  at(column: number, row: number): P;
  /** The points from last to first. */
  reversed(): IterableIterator<P>;
  [Symbol.iterator](): IterableIterator<P>;
}

/** Refuses an index that is not a whole number from 0 to `limit - 1`. */
export function checkIndex(what: string, index: number, limit: number): void {
  if (Number.isInteger(index) && index >= 0 && index < limit) return;
  fail("out-of-range", `${what} ${index} is out of range: ${limit > 0 ? `0 to ${limit - 1}` : "there are no points"}`);
}

/** Reads points through a point class. */
export class Points<P> implements PointView<P> {
  protected readonly memory: PointMemory;
  protected readonly Point: PointClass;

  constructor(cloud: Cloud, type: PointType, writable: boolean) {
    this.memory = { view: dataViewOf(cloud.data), cloud };
    this.Point = pointClassFor(cloud, type, writable);
  }

  get cloud(): Cloud {
    return this.memory.cloud;
  }

  get length(): number {
    return pointCount(this.memory.cloud);
  }

  get width(): number {
    return this.memory.cloud.width;
  }

  get height(): number {
    return this.memory.cloud.height;
  }

  get first(): P | undefined {
    return this.length > 0 ? this.at(0) : undefined;
  }

  get last(): P | undefined {
    return this.length > 0 ? this.at(-1) : undefined;
  }

  at(index: number, row?: number): P {
    const { length, width } = this;
    if (row !== undefined) {
      checkIndex("column", index, width);
      checkIndex("row", row, this.height);
    } else if (!(Number.isInteger(index) && index < 0 && index >= -length)) {
      checkIndex("index", index, length);
    }
    const position = row !== undefined ? row * width + index : index < 0 ? length + index : index;
    return new this.Point(this.memory, offsetOf(this.memory.cloud, position)) as P;
  }

  [Symbol.iterator](): IterableIterator<P> {
    return new PointIterator(this.memory, this.Point, 0, 1);
  }

  reversed(): IterableIterator<P> {
    return new PointIterator(this.memory, this.Point, this.length - 1, -1);
  }
}

function offsetOf({ width, pointStep, rowStep }: Cloud, index: number): number {
  if (index < width || rowStep === width * pointStep) return index * pointStep;
  return Math.floor(index / width) * rowStep + (index % width) * pointStep;
}

// Not a generator: the engine inlines this next() and then allocates neither its result nor the point.
class PointIterator<P> implements IterableIterator<P> {
  private readonly memory: PointMemory;
  private readonly Point: PointClass;
  private readonly direction: number;
  private index: number;

  constructor(memory: PointMemory, Point: PointClass, index: number, direction: number) {
    this.memory = memory;
    this.Point = Point;
    this.index = index;
    this.direction = direction;
  }

  next(): IteratorResult<P> {
    const { memory, index } = this;
    const done = index < 0 || index >= pointCount(memory.cloud);
    if (!done) this.index = index + this.direction;
    // One result for both outcomes, since two would have to be allocated to be merged.
    return { done, value: new this.Point(memory, offsetOf(memory.cloud, index)) } as IteratorResult<P>;
  }

  [Symbol.iterator](): IterableIterator<P> {
    return this;
  }
}

/** Typed, read-only access to a cloud's points, without a copy. The cloud is checked against the type once, here. */
export function view<M extends Members>(
  cloud: Cloud,
  type: PointType<M>,
  options: MatchOptions = {},
): PointView<ReadonlyPoint<M>> {
  requireMatch(cloud, type, options);
  return new Points(cloud, type, false);
}
