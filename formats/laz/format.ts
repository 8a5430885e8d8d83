import { hasMagic } from "../../src/bytes/text.js";
import type { CloudFormat } from "../../src/codec/format.js";
import { isCompressed } from "../las/signature.js";

/** LAS compressed by LASzip, COPC included. */
export const laz: CloudFormat = {
  kind: "cloud",
  name: "laz",
  encodings: [],
  holds: [],
  extensions: [".laz"],
  matches: (start) => hasMagic(start, "LASF") && isCompressed(start),
  naming: "ros",
  load: async () => ({ open: await (await import("./decode.js")).loadLazReader() }),
};
