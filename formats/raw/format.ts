import type { CloudFormat } from "../../src/codec/format.js";
import { COLUMN_OPTIONS, OUTPUT_COLUMN_OPTIONS } from "../shared/column-options.js";

const options = { columns: COLUMN_OPTIONS.columns };

/**
 * Little-endian records with no header. Unless `columns` gives another layout, they are those that the readme of
 * KITTI's raw data development kit specifies.
 */
export const raw: CloudFormat = {
  kind: "cloud",
  name: "raw",
  extensions: [".bin"],
  holds: [],
  naming: "ros",
  reader: { options, load: async () => (await import("./decode.js")).openRaw },
  writer: {
    kind: "points",
    encodings: ["binary"],
    options: { columns: { ...options.columns, yieldsTo: "outputColumns" }, ...OUTPUT_COLUMN_OPTIONS },
    load: async () => (await import("./encode.js")).createRawEncoder,
  },
};
