import { leadingText } from "../../src/bytes/text.js";
import type { CloudFormat } from "../../src/codec/format.js";
import { PCD_TRAITS } from "./types.js";

/** The Point Cloud Library's own format, as its tutorial "The PCD (Point Cloud Data) file format" specifies it. */
export const pcd: CloudFormat = {
  kind: "cloud",
  name: PCD_TRAITS.name,
  holds: PCD_TRAITS.holds,
  extensions: [".pcd"],
  matches: (start) =>
    /^\s*(?:#\s*\.PCD\b|(?:#.*[\r\n]\s*)*(?:VERSION\s+[v.\d]|(?:FIELDS|COLUMNS)\s))/.test(leadingText(start)),
  naming: "ros",
  slots: ["colour", "normals", "intensity"],
  isReadAsFloat32: true,
  reader: { load: async () => (await import("./decode-quickly.js")).openPcdQuickly },
  writer: {
    kind: "points",
    encodings: PCD_TRAITS.encodings,
    load: async () => (await import("./encode.js")).createPcdEncoder,
  },
};
