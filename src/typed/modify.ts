import { allocate } from "../bytes/allocate.js";
import { type Cloud, type CloudMetadata, headerOf, metadataOf, rowOf, withoutPointExtras } from "../cloud.js";
import { fail } from "../errors.js";
import { checkPointType, type MatchOptions, requireMatch } from "./check-fields.js";
import { PointMemory } from "./memory.js";
import type { Members, Point, PointType, PointValues } from "./point-type.js";
import { capacityOf, reallocate, reshape, willWrite } from "./storage.js";
import { checkIndex, Points, type PointView } from "./view.js";
import { writableAccessors } from "./writing.js";

/**
 * Points that can be written, added and removed. A change in their number makes the cloud one row, as in PCL.
 * A point refers to a position: after `insert` or `remove`, another point may be there.
 */
export interface PointList<M extends Members> extends PointView<Point<M>> {
  /** How many points fit before memory is allocated again. */
  readonly capacity: number;
  /** Overwrites the point at an index. */
  set(index: number, values: PointValues<M>): void;
  /** Appends points in amortized constant time, and returns the new length. */
  push(...points: PointValues<M>[]): number;
  /** Inserts points before an index. */
  insert(index: number, ...points: PointValues<M>[]): void;
  /** Removes `count` points (default: 1) from an index on. */
  remove(index: number, count?: number): void;
  /** Cuts the cloud, or extends it with zeroed points, to `width` × `height` (default: 1). */
  resize(width: number, height?: number): void;
  /** Makes room for this many points in all. */
  reserve(capacity: number): void;
  /** Removes all points, and keeps the metadata. */
  clear(): void;
  /** Removes all points, frees their memory and replaces the metadata. */
  reset(metadata?: CloudMetadata): void;
}

class EditablePoints<M extends Members> extends Points<Point<M>> implements PointList<M> {
  private readonly names: readonly string[];
  private draft?: Record<string, unknown>;

  constructor(cloud: Cloud, type: PointType<M>) {
    super(cloud, type, writableAccessors);
    this.names = type.fields.map((field) => field.name);
  }

  get capacity(): number {
    return capacityOf(this.memory);
  }

  set(index: number, values: PointValues<M>): void {
    const point = this.at(index);
    const { cloud } = this.memory;
    // A trial on a spare point first, so that a refused value leaves this one as it was.
    this.draft ??= new this.Point(new PointMemory(rowOf(cloud, 1, allocate(cloud.pointStep))), 0);
    this.assign(this.draft, values);
    this.assign(point, values);
  }

  push(...points: PointValues<M>[]): number {
    if (points.length > 0) this.setShape(this.stage(points), 1);
    return this.length;
  }

  insert(index: number, ...points: PointValues<M>[]): void {
    const { length } = this;
    checkIndex("index", index, length + 1);
    if (points.length === 0) return;
    this.prepare(length + points.length, true);
    const total = this.stage(points);
    const { pointStep } = this.memory.cloud;
    const added = new Uint8Array(this.memory.storage.subarray(length * pointStep, total * pointStep));
    this.memory.storage.copyWithin(index * pointStep + added.length, index * pointStep, length * pointStep);
    this.memory.storage.set(added, index * pointStep);
    this.setShape(total, 1);
  }

  remove(index: number, count = 1): void {
    const { length } = this;
    if (count === 0) return;
    checkIndex("index", index, length);
    checkIndex("count", count, length - index + 1);
    this.prepare(length, true);
    const { pointStep } = this.memory.cloud;
    this.memory.storage.copyWithin(index * pointStep, (index + count) * pointStep, length * pointStep);
    this.setShape(length - count, 1);
  }

  resize(width: number, height = 1): void {
    checkSize("width", width);
    checkSize("height", height);
    const { pointStep } = this.memory.cloud;
    this.prepare(width * height, width * height < this.length);
    this.memory.storage.fill(0, this.length * pointStep, width * height * pointStep);
    this.setShape(width, height);
  }

  reserve(capacity: number): void {
    checkSize("capacity", capacity);
    if (capacity > this.capacity) reallocate(this.memory, capacity);
  }

  clear(): void {
    this.setShape(0, 1);
    willWrite(this.memory, 0);
    this.memory.cloud.isDense = true;
  }

  reset(metadata: CloudMetadata = {}): void {
    const { cloud } = this.memory;
    this.setShape(0, 1);
    reallocate(this.memory, 0);
    for (const key of Object.keys(metadataOf(cloud))) Reflect.deleteProperty(cloud, key);
    Object.assign(cloud, metadataOf(metadata), { isDense: true });
  }

  private assign(point: Record<string, unknown>, values: PointValues<M>): void {
    for (const name of this.names) point[name] = values[name];
  }

  // New points are written into spare room first, so that a refused value leaves the cloud as it was.
  private stage(points: readonly PointValues<M>[]): number {
    const { length, memory } = this;
    const { pointStep } = memory.cloud;
    const total = length + points.length;
    this.prepare(total, false);
    this.memory.storage.fill(0, length * pointStep, total * pointStep);
    for (let i = 0; i < points.length; i++) this.assign(new this.Point(memory, (length + i) * pointStep), points[i]);
    return total;
  }

  // Leaves the points back to back in `storage`, with room for `length` of them.
  private prepare(length: number, movesPoints: boolean): void {
    const { width, height, pointStep, rowStep } = this.memory.cloud;
    const isPadded = height > 1 && rowStep !== width * pointStep;
    if (length * pointStep > this.memory.storage.length) reallocate(this.memory, Math.max(length, 2 * this.length));
    else if (isPadded) reallocate(this.memory, this.capacity);
    else if (movesPoints) willWrite(this.memory, 0);
  }

  private setShape(width: number, height: number): void {
    const { cloud } = this.memory;
    if (cloud.extras && width * height !== this.length) cloud.extras = withoutPointExtras(cloud).extras;
    reshape(this.memory, width, height);
  }
}

function checkSize(what: string, size: number): void {
  if (!Number.isSafeInteger(size) || size < 0) fail("out-of-range", `${what} must be a whole number, not ${size}`);
}

// Nobody else holds a new cloud, so `cloud` can give a snapshot that later edits leave alone.
class NewPoints<M extends Members> extends EditablePoints<M> {
  override get cloud(): Cloud {
    this.memory.frozen = this.memory.cloud.data.length;
    return { ...this.memory.cloud };
  }
}

/** Like `view`, but also writes: it changes the given cloud in place, and keeps its shape and steps right. */
export function modify<M extends Members>(cloud: Cloud, type: PointType<M>, options: MatchOptions = {}): PointList<M> {
  requireMatch(cloud, type, options);
  return new EditablePoints(cloud, type);
}

/**
 * An empty cloud of a point type, to add points to. Its `cloud` shares the points so far without a copy, and
 * stays as it is when points are added, changed or removed later.
 */
export function createCloud<M extends Members>(type: PointType<M>, metadata: CloudMetadata = {}): PointList<M> {
  checkPointType(type);
  const header = { ...headerOf(type, { width: 0, height: 1 }), ...metadataOf(metadata), isDense: true };
  return new NewPoints({ ...header, data: new Uint8Array(0) }, type);
}
