import { allocate, dataViewOf } from "../bytes/allocate.js";
import { type Cloud, pointBytes, pointCount } from "../cloud.js";

const memories = new WeakMap<Cloud, PointMemory>();

/** What all views of one cloud share. Points reach the bytes through it, and so survive a reallocation. */
export class PointMemory {
  readonly cloud: Cloud;
  view: DataView;
  /** The cloud's points, then spare room. Bytes past the given points are someone else's, so it starts with none. */
  storage: Uint8Array;
  /** How many bytes of `storage` a snapshot shows. They must not change. */
  frozen = 0;
  // Copies of the cloud's numbers, because clouds come in too many hidden classes to be read in a hot loop.
  length = 0;
  private width = 0;
  private pointStep = 0;
  private rowPadding = 0;
  private data?: Uint8Array;

  /** The memory that earlier views of the cloud use, unless its owner has changed it since. */
  static of(cloud: Cloud): PointMemory {
    const known = memories.get(cloud);
    const memory = known?.describes(cloud) ? known : new PointMemory(cloud);
    memories.set(cloud, memory);
    return memory;
  }

  constructor(cloud: Cloud) {
    this.cloud = cloud;
    this.view = dataViewOf(cloud.data);
    this.storage = cloud.data.subarray(0, pointCount(cloud) * cloud.pointStep);
    this.readShape();
  }

  get capacity(): number {
    return Math.max(this.length, Math.floor(this.storage.length / this.pointStep) || 0);
  }

  offsetOf(index: number): number {
    const offset = index * this.pointStep;
    return this.rowPadding === 0 ? offset : offset + Math.floor(index / this.width) * this.rowPadding;
  }

  /** Moves the points away from a snapshot that shows the byte at `offset`. */
  willWrite(offset: number): void {
    if (offset < this.frozen) this.reallocate(this.capacity);
  }

  /** Moves the points, back to back, into new memory. */
  reallocate(capacity: number): void {
    const { cloud } = this;
    this.storage = allocate(capacity * cloud.pointStep);
    this.storage.set(pointBytes(cloud));
    this.frozen = 0;
    this.view = dataViewOf(this.storage);
    this.setShape(cloud.width, cloud.height);
  }

  setShape(width: number, height: number): void {
    const { cloud } = this;
    cloud.width = width;
    cloud.height = height;
    cloud.rowStep = width * cloud.pointStep;
    cloud.data = this.storage.subarray(0, cloud.rowStep * height);
    this.readShape();
  }

  private readShape(): void {
    const { cloud } = this;
    this.data = cloud.data;
    this.length = pointCount(cloud);
    this.width = cloud.width;
    this.pointStep = cloud.pointStep;
    this.rowPadding = rowPaddingOf(cloud);
  }

  private describes(cloud: Cloud): boolean {
    const sameShape = this.length === pointCount(cloud) && this.width === cloud.width;
    const sameSteps = this.pointStep === cloud.pointStep && this.rowPadding === rowPaddingOf(cloud);
    return this.data === cloud.data && sameShape && sameSteps;
  }
}

function rowPaddingOf({ width, height, pointStep, rowStep }: Cloud): number {
  return height > 1 && width * pointStep > 0 ? rowStep - width * pointStep : 0;
}
