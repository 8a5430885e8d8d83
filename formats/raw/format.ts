import type { CloudFormat } from "../../src/codec/format.js";

/** Little-endian records with no header: KITTI's, unless `columns` gives another layout. */
export const raw: CloudFormat = {
  kind: "cloud",
  name: "raw",
  extensions: [".bin"],
  encodings: ["binary"],
  holds: [],
  matches: () => false,
  naming: "ros",
  columnOptions: { read: ["columns"], write: ["columns"] },
  load: async () => ({
    open: (await import("./decode.js")).openRaw,
    createEncoder: (await import("./encode.js")).createRawEncoder,
  }),
};
