import { nameList } from "../../codec/option-parsers.js";
import { declareOptions, pickOptions } from "../../codec/option-spec.js";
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

/** The options of a change of frame. */
export const FRAME_OPTIONS = declareOptions<FrameOptions>(
  { group: "Frames", purpose: "moving clouds to a `frame`", isRefusedIfUnused: true },
  {
    frame: { value: "name", help: "move points and normals to this frame, by /tf, /tf_static and --urdf" },
    urdf: {
      value: "file",
      help: "take transforms from this robot's fixed joints",
      needs: "frame",
      // The bytes are kept because, unlike a tree, they can be sent to a page or a worker.
      async parseFile(bytes) {
        await (await import("./urdf.js")).parseUrdf(bytes);
        return bytes;
      },
    },
    tfTopic: {
      value: "topics",
      help: "the topics of the transforms (default: every tf and tf_static)",
      parse: nameList,
      needs: "frame",
      purpose: "the transforms of a recording",
    },
    float64: { help: "store the moved x, y and z as float64, as coordinates in the millions need", needs: "frame" },
  },
);

/** The same options, checked, and with their URDF parsed once for all the clouds that follow. */
export async function resolveFrameOptions(given: FrameOptions): Promise<FrameOptions> {
  const options = pickOptions(given, FRAME_OPTIONS);
  if (options.frame === "") fail("bad-argument", "`frame` needs the name of a frame");
  return options.urdf === undefined
    ? options
    : { ...options, urdf: await (await import("./move.js")).treeOf(options.urdf) };
}
