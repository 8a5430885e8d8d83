import type { CloudHeader, FrameOptions, OpenOptions, Progress, Topic } from "../index.js";
import type { UpAxis } from "../src/picture/upright.js";

/** The flags of `pointfield view`, as the library's options. */
export interface ServedOptions extends Omit<OpenOptions, "msgPath">, Omit<FrameOptions, "urdf" | "trajectory"> {
  topic?: string;
  urdf?: number[];
  trajectory?: number[];
  msgPath?: Pick<Served, "name" | "files">[];
}

/** What the server says of its files, in `served.json`. */
export interface Served {
  name: string;
  isFolder: boolean;
  files: { name: string; size: number; address: string }[];
  options: ServedOptions;
}

/** What to open: the server's files below `base`, or some that the user chose. */
export type Target = { served: Served; base: string } | { name: string; files: File[] };

/** An open file. Only a recording has topics. */
export interface Opened {
  format: string;
  size: number;
  topics?: Omit<Topic, "channels">[];
}

/** One cloud of a recording. Both are absent for a cloud file. */
export interface Place {
  topic?: string;
  index?: number;
}

/** A position or a size. */
export type Triple = [x: number, y: number, z: number];

/** The points that are drawn. They lie relative to `centre`, so that float32 holds map coordinates. */
export interface Geometry {
  positions: Float32Array<ArrayBuffer>;
  centre: Triple;
  /** Half the sides of a box about the centre that holds all but stray points. */
  extent: Triple;
  /** A guess. */
  up: UpAxis;
}

/** A cloud, ready to be shown. */
export interface Frame extends Geometry {
  header: CloudHeader;
  points: number;
  /** One point of every so many was kept. */
  step: number;
  /** How many were kept, finite or not. */
  kept: number;
  /** Red, green and blue for each position. */
  colours: Uint8Array<ArrayBuffer>;
  colourField: string | undefined;
  colourChoices: string[];
  /** For each field, its least and greatest finite value among the points that were kept. */
  ranges: ([min: number, max: number] | undefined)[];
  /** Why there is nothing to draw. */
  problem?: string;
}

/** What the page can ask of the worker. */
export interface Methods {
  open(target: Target): Promise<Opened>;
  frame(place: Place, colourField: string | undefined): Promise<Frame>;
  save(place: Place, format: string): Promise<{ file: Blob; losses: string[] }>;
}

/** A message to the worker. */
export interface Call {
  id: number;
  method: keyof Methods;
  args: unknown[];
}

/** A message from the worker. */
export type WorkerReport =
  { id: number; result: unknown } | { id: number; error: string } | { warning: string } | { progress: Progress };
