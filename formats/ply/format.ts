import { leadingText } from "../../src/bytes/text.js";
import type { CloudFormat } from "../../src/codec/format.js";
import { PLY_TRAITS } from "./types.js";

/** The Stanford polygon format, as Greg Turk's "The PLY Polygon File Format" specifies it. */
export const ply: CloudFormat = {
  kind: "cloud",
  name: PLY_TRAITS.name,
  holds: PLY_TRAITS.holds,
  extensions: [".ply"],
  matches: (start) => /^\s*ply[ \t]*[\r\n]/i.test(leadingText(start)),
  naming: "ply",
  slots: ["colour", "normals"],
  reader: { load: async () => (await import("./decode.js")).openPly },
  writer: {
    kind: "points",
    encodings: PLY_TRAITS.encodings,
    load: async () => (await import("./encode.js")).createPlyEncoder,
  },
};
