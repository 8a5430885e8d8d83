import type { Cloud } from "../cloud.js";
import { fail } from "../errors.js";
import { type MatchOptions, requireMatch } from "./check-fields.js";
import { PointMemory } from "./memory.js";
import type { Accessors } from "./point-class.js";
import { type PointClass, pointClassFor, readOnlyAccessors } from "./point-class.js";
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
  readonly at: (index: number, row?: number) => P;
  readonly memory: PointMemory;
  protected readonly Point: PointClass;
  private readonly next: () => IteratorResult<P>;

  constructor(cloud: Cloud, type: PointType, accessors: Accessors) {
    this.memory = PointMemory.of(cloud);
    this.Point = pointClassFor(cloud, type, accessors);
    const { at, next, nextInPaddedRows } = methodsFor<P>(this.Point);
    this.at = at;
    // Edits may take the padding away, but never add any.
    this.next = this.memory.rowPadding === 0 ? next : nextInPaddedRows;
  }

  get cloud(): Cloud {
    return this.memory.cloud;
  }

  get length(): number {
    return this.memory.length;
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

  [Symbol.iterator](): IterableIterator<P> {
    return new PointIterator(this.memory, this.next, 0, 1);
  }

  reversed(): IterableIterator<P> {
    return new PointIterator(this.memory, this.next, this.length - 1, -1);
  }
}

function checkedOffset(memory: PointMemory, index: number, row: number | undefined): number {
  const { cloud, length } = memory;
  if (row !== undefined) {
    checkIndex("column", index, cloud.width);
    checkIndex("row", row, cloud.height);
    return memory.offsetOf(row * cloud.width + index);
  }
  if (index < 0 && index >= -length && Number.isInteger(index)) return memory.offsetOf(length + index);
  checkIndex("index", index, length);
  return memory.offsetOf(index);
}

// Not a generator: the engine inlines next() and then allocates neither its result nor the point.
class PointIterator<P> implements IterableIterator<P> {
  // Only declared: the engine takes a member that is written once for a constant.
  declare readonly memory: PointMemory;
  declare readonly next: () => IteratorResult<P>;
  declare readonly direction: number;
  declare index: number;

  constructor(memory: PointMemory, next: () => IteratorResult<P>, index: number, direction: number) {
    this.memory = memory;
    this.next = next;
    this.index = index;
    this.direction = direction;
  }

  [Symbol.iterator](): IterableIterator<P> {
    return this;
  }
}

interface Methods<P> {
  at(this: { readonly memory: PointMemory }, index: number, row?: number): P;
  next(this: PointIterator<P>): IteratorResult<P>;
  nextInPaddedRows(this: PointIterator<P>): IteratorResult<P>;
}

const methods = new WeakMap<PointClass, Methods<unknown>>();

// Closures for each point class, in which it is a constant. A shared method that has made points of many classes
// can inline none of them, and is many times slower.
function methodsFor<P>(Point: PointClass): Methods<P> {
  // Padding is a constant too. A branch that was never taken would keep the engine from lifting loads out of a loop.
  const nextFor = (isPadded: boolean): Methods<unknown>["next"] =>
    function next() {
      const { memory, index } = this;
      // One test for both ends: a negative index becomes a huge one.
      const done = index >>> 0 >= memory.length;
      this.index = index + this.direction;
      if (done) this.index = index;
      // One result for both outcomes, since two would have to be allocated to be merged.
      return { done, value: new Point(memory, isPadded ? memory.offsetOf(index) : index * memory.pointStep) };
    };
  const found: Methods<unknown> = methods.get(Point) ?? {
    at(index, row) {
      return new Point(this.memory, checkedOffset(this.memory, index, row));
    },
    next: nextFor(false),
    nextInPaddedRows: nextFor(true),
  };
  methods.set(Point, found);
  return found as Methods<P>;
}

// V8 forgets the shape of a class, and the user's loops that were compiled for it, when its last object dies. So
// a view of no points, its iterator and a point are kept for each point class. The key is that class's own `at`.
const specimens = new WeakMap<object, unknown[]>();

/** Typed, read-only access to a cloud's points, without a copy. The cloud is checked against the type once, here. */
export function view<M extends Members>(
  cloud: Cloud,
  type: PointType<M>,
  options: MatchOptions = {},
): PointView<ReadonlyPoint<M>> {
  requireMatch(cloud, type, options);
  const points = new Points<ReadonlyPoint<M>>(cloud, type, readOnlyAccessors);
  if (!specimens.has(points.at)) {
    const empty = new Points(
      { ...cloud, width: 0, data: new Uint8Array(0), extras: undefined },
      type,
      readOnlyAccessors,
    );
    const iterator = empty.reversed();
    specimens.set(points.at, [empty, iterator, iterator.next().value]);
  }
  return points;
}
