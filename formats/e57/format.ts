import { hasMagic } from "../../src/bytes/text.js";
import type { CloudFormat } from "../../src/codec/format.js";

/** ASTM E2807, in which terrestrial scanners exchange their scans. */
export const e57: CloudFormat = {
  kind: "cloud",
  name: "e57",
  encodings: [],
  holds: ["viewpoint"],
  extensions: [".e57"],
  matches: (start) => hasMagic(start, "ASTM-E57"),
  naming: "ply",
  load: async () => ({ open: (await import("./decode.js")).openE57 }),
};
