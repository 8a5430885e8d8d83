import { leadingText } from "../../src/bytes/text.js";
import type { CloudFormat } from "../../src/codec/format.js";
import { PLY_TRAITS } from "./types.js";

/** The Stanford polygon format. */
export const ply: CloudFormat = {
  kind: "cloud",
  ...PLY_TRAITS,
  extensions: [".ply"],
  matches: (start) => /^\s*ply[ \t]*[\r\n]/i.test(leadingText(start)),
  naming: "ply",
  load: async () => ({
    open: (await import("./decode.js")).openPly,
    createEncoder: (await import("./encode.js")).createPlyEncoder,
  }),
};
