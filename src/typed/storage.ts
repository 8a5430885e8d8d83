// What editing does to a cloud's memory. It stands apart so that a program that only reads does not bundle it.
import { allocate, dataViewOf } from "../bytes/allocate.js";
import { pointBytes } from "../cloud.js";
import type { PointMemory } from "./memory.js";

/** How many points fit in the storage. */
export function capacityOf({ length, storage, cloud }: PointMemory): number {
  return Math.max(length, Math.floor(storage.length / cloud.pointStep) || 0);
}

/** Moves the points away from a snapshot that shows the byte at `offset`. */
export function willWrite(memory: PointMemory, offset: number): void {
  if (offset < memory.frozen) reallocate(memory, capacityOf(memory));
}

/** Moves the points, back to back, into new memory. */
export function reallocate(memory: PointMemory, capacity: number): void {
  const { cloud } = memory;
  memory.storage = allocate(capacity * cloud.pointStep);
  memory.storage.set(pointBytes(cloud));
  memory.frozen = 0;
  memory.view = dataViewOf(memory.storage);
  reshape(memory, cloud.width, cloud.height);
}

/** Gives the cloud this shape, with the points that lie back to back in the storage. */
export function reshape(memory: PointMemory, width: number, height: number): void {
  const { cloud } = memory;
  cloud.width = width;
  cloud.height = height;
  cloud.rowStep = width * cloud.pointStep;
  cloud.data = memory.storage.subarray(0, cloud.rowStep * height);
  memory.readShape();
}
