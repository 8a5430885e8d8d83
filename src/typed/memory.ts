import { dataViewOf } from "../bytes/allocate.js";
import { type Cloud, pointCount } from "../cloud.js";

const memories = new WeakMap<Cloud, PointMemory>();

/** What all views of one cloud share. Points reach the bytes through it, and so survive a reallocation. */
export class PointMemory {
  declare readonly cloud: Cloud;
  declare view: DataView;
  /** The cloud's points, then spare room. Bytes past the given points are someone else's, so it starts with none. */
  declare storage: Uint8Array;
  /** How many bytes of `storage` a snapshot shows. They must not change. */
  frozen = 0;
  // Copies of the cloud's numbers, because clouds come in too many hidden classes to be read in a hot loop.
  length = 0;
  pointStep = 0;
  rowPadding = 0;
  private width = 0;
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

  offsetOf(index: number): number {
    const offset = index * this.pointStep;
    return this.rowPadding === 0 ? offset : offset + Math.floor(index / this.width) * this.rowPadding;
  }

  /** Takes over the cloud's numbers, after they have changed. */
  readShape(): void {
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
