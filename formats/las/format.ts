import { hasMagic } from "../../src/bytes/text.js";
import type { CloudFormat } from "../../src/codec/format.js";
import { isCompressed } from "./signature.js";

/** LAS 1.0 to 1.4, as the ASPRS "LAS Specification 1.4" defines it. */
export const las: CloudFormat = {
  kind: "cloud",
  name: "las",
  holds: [],
  extensions: [".las"],
  matches: (start) => hasMagic(start, "LASF") && !isCompressed(start),
  naming: "ros",
  reader: { load: async () => (await import("./decode.js")).openLas },
  writer: {
    kind: "points",
    encodings: ["binary"],
    load: async () => (await import("./encode.js")).createLasEncoder,
  },
};
