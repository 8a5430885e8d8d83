import { fail } from "../../errors.js";
import type { TransformTree } from "./tree.js";

/** The frame that clouds are moved to, and where the transforms come from. */
export interface FrameOptions {
  /** Moves points and normals to this frame, as it lay at each cloud's stamp. */
  frame?: string;
  /** A URDF's text or bytes, or a tree. Where it gives a frame a parent, it replaces what the recording says. */
  urdf?: string | Uint8Array | TransformTree;
  /** The topics of the transforms. Default: `tf` and `tf_static` in every namespace. */
  tfTopic?: string | readonly string[];
  /** Stores the moved x, y and z as float64. Coordinates in the millions need it. */
  float64?: boolean;
}

/** Refuses options that would have no effect without a frame. */
export function checkFrameOptions({ frame, urdf, tfTopic, float64 }: FrameOptions): void {
  if (frame === "") fail("bad-argument", "--frame needs the name of a frame");
  const idle = urdf ? "--urdf" : tfTopic ? "--tf-topic" : float64 ? "--float64" : undefined;
  if (idle && frame === undefined) fail("bad-argument", `${idle} is for moving clouds; name their new --frame`);
}
