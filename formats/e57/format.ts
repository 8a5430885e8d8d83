import { hasMagic } from "../../src/bytes/text.js";
import type { CloudFormat } from "../../src/codec/format.js";

/** E57, in which terrestrial scanners exchange their scans, as ASTM E2807 specifies it. */
export const e57: CloudFormat = {
  kind: "cloud",
  name: "e57",
  holds: ["viewpoint"],
  extensions: [".e57"],
  matches: (start) => hasMagic(start, "ASTM-E57"),
  naming: "ply",
  reader: { load: async () => (await import("./decode.js")).openE57 },
};
