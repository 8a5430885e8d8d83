import { hasMagic } from "../../src/bytes/text.js";
import type { CloudFormat } from "../../src/codec/format.js";
import { isCompressed } from "../las/signature.js";

/** LAS compressed by LASzip, as rapidlasso's "LAZ Specification 1.4" defines it. COPC is such a file. */
export const laz: CloudFormat = {
  kind: "cloud",
  name: "laz",
  holds: [],
  extensions: [".laz"],
  matches: (start) => hasMagic(start, "LASF") && isCompressed(start),
  naming: "ros",
  reader: { load: async () => (await import("./decode.js")).loadLazReader() },
};
