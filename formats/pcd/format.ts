import { leadingText } from "../../src/bytes/text.js";
import type { CloudFormat } from "../../src/codec/format.js";
import { PCD_TRAITS } from "./types.js";

/** The Point Cloud Library's own format. */
export const pcd: CloudFormat = {
  kind: "cloud",
  ...PCD_TRAITS,
  extensions: [".pcd"],
  matches: (start) =>
    /^\s*(?:#\s*\.PCD\b|(?:#.*[\r\n]\s*)*(?:VERSION\s+[v.\d]|(?:FIELDS|COLUMNS)\s))/.test(leadingText(start)),
  naming: "ros",
  load: async () => ({
    open: (await import("./decode.js")).openPcd,
    createEncoder: (await import("./encode.js")).createPcdEncoder,
  }),
};
