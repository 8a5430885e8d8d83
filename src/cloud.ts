import { allocate, concatBytes } from "./bytes/allocate.js";
import type { Field, Layout } from "./field.js";

/** A position and a unit quaternion, as in `geometry_msgs/Pose`. */
export interface Pose {
  position: { x: number; y: number; z: number };
  orientation: { x: number; y: number; z: number; w: number };
}

/**
 * Something that a file holds beside its points, such as a mesh's faces. It travels with the cloud so that the
 * same format can write it again. Pass it on or drop it; what is inside is the format's own business.
 */
export interface Extra {
  /** The format that read it, and alone can write it. */
  readonly format: string;
  /** What a loss report calls it. Without one, dropping it loses no data. */
  readonly description?: string;
  /** @internal How the values of a field are to be read, in words. Clouds that differ in it do not merge well. */
  readonly convention?: { field: string; words: string };
  /** @internal Fields that the file has only because its values allow it, and that another like it may lack. */
  readonly incidental?: readonly string[];
  /** @internal Tells it from the format's other extras. */
  readonly key: string;
  /** @internal Whether it becomes wrong when points are added, dropped or moved. */
  readonly followsPoints: boolean;
  /** @internal */
  readonly info: unknown;
  /** @internal Each batch of a cloud holds the next piece. */
  readonly data: Uint8Array;
}

/** The place on a map that a cloud's coordinates count from. */
export type LocalOrigin = readonly [x: number, y: number, z: number];

/** What is known of a cloud apart from its points. */
export interface CloudMetadata {
  /** The coordinate frame, as stored. */
  frameId?: string;
  /** Nanoseconds since the epoch. */
  stamp?: bigint;
  /** Where the sensor stood. Absent means the origin. */
  viewpoint?: Pose;
  /**
   * Whether the points have been moved along with the viewpoint. Viewers move points by PCD's VIEWPOINT, so the
   * viewpoint of such a cloud is written as a note.
   */
  isPlaced?: boolean;
  /** Added to x, y and z, it gives the coordinates that the cloud had before a conversion shifted them. */
  localOrigin?: LocalOrigin;
  /** The comment lines of a file's header. */
  comments?: readonly string[];
  extras?: readonly Extra[];
}

/** A cloud without its bytes. */
export interface CloudHeader extends CloudMetadata {
  fields: readonly Field[];
  width: number;
  /** 1, unless the cloud is organized like an image. */
  height: number;
  pointStep: number;
  /** Bytes from one row to the next: more than `width * pointStep` where rows are padded. */
  rowStep: number;
  isBigEndian: boolean;
  /** True claims that every point is finite. False claims nothing. */
  isDense: boolean;
}

/** Bytes, and the descriptors that give them meaning. It is plain data and can be posted to a worker. */
export interface Cloud extends CloudHeader {
  /** A view of the input wherever the format allows. */
  data: Uint8Array;
}

/** The width and height of a cloud. */
export type Shape = Pick<CloudHeader, "width" | "height">;

/** Whether a value is a cloud, and not a place to read one from. */
export function isCloud(value: unknown): value is Cloud {
  return typeof value === "object" && value !== null && "pointStep" in value;
}

/** The number of points in a cloud. */
export function pointCount(cloud: Shape): number {
  return cloud.width * cloud.height;
}

/** The header of a little-endian cloud whose rows lie back to back. */
export function headerOf({ fields, pointStep }: Layout, { width, height }: Shape): CloudHeader {
  return { fields, width, height, pointStep, rowStep: width * pointStep, isBigEndian: false, isDense: false };
}

/** One row of `width` points, with the layout and metadata of `header`. */
export function rowOf(header: CloudHeader, width: number, data: Uint8Array): Cloud {
  return { ...header, width, height: 1, rowStep: width * header.pointStep, data };
}

/** The metadata that a cloud or a set of options has, without keys for what it lacks. */
export function metadataOf(given: CloudMetadata): CloudMetadata {
  const keys = ["frameId", "stamp", "viewpoint", "isPlaced", "localOrigin", "comments", "extras"] as const;
  return Object.fromEntries(keys.filter((key) => given[key] !== undefined).map((key) => [key, given[key]]));
}

/** The bytes of all points back to back: a view, unless rows are padded. */
export function pointBytes({ width, height, pointStep, rowStep, data }: Cloud): Uint8Array {
  const rowSize = width * pointStep;
  if (height <= 1 || rowSize === 0 || rowStep === rowSize) return data.subarray(0, rowSize * height);
  const bytes = allocate(rowSize * height);
  for (let row = 0; row < height; row++) {
    bytes.set(data.subarray(row * rowStep, row * rowStep + rowSize), row * rowSize);
  }
  return bytes;
}

/** The cloud without the extras that a change to its set of points would make wrong. */
export function withoutPointExtras<T extends CloudHeader>(cloud: T): T {
  const copy = { ...cloud };
  copy.extras = cloud.extras?.filter((extra) => !extra.followsPoints);
  if (!copy.extras?.length) delete copy.extras;
  return copy;
}

/** The whole cloud that `header` describes, from its batches. A single batch is not copied. */
export function joinBatches(header: CloudHeader, batches: readonly Cloud[]): Cloud {
  const cloud = { ...header, data: concatBytes(batches.map(pointBytes)) };
  if (!header.extras) return cloud;
  const pieces = batches.flatMap((batch) => batch.extras ?? []);
  const dataOf = (key: string): Uint8Array => concatBytes(pieces.filter((p) => p.key === key).map((p) => p.data));
  return { ...cloud, extras: header.extras.map((extra) => ({ ...extra, data: dataOf(extra.key) })) };
}
