import { hasMagic } from "../../src/bytes/text.js";
import type { CloudFormat } from "../../src/codec/format.js";
import { isCompressed } from "./signature.js";

/** ASPRS LAS, versions 1.0 to 1.4. */
export const las: CloudFormat = {
  kind: "cloud",
  name: "las",
  encodings: ["binary"],
  holds: [],
  hasStandardFields: true,
  extensions: [".las"],
  matches: (start) => hasMagic(start, "LASF") && !isCompressed(start),
  naming: "ros",
  async load() {
    const [{ openLas }, { createLasEncoder }] = await Promise.all([import("./decode.js"), import("./encode.js")]);
    return { open: openLas, createEncoder: createLasEncoder };
  },
};
