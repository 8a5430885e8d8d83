import { hasMagic } from "../../src/bytes/text.js";
import type { CloudFormat } from "../../src/codec/format.js";

/** A table with a row for each point, for DuckDB and the like, as Apache's parquet-format specifies it. */
export const parquet: CloudFormat = {
  kind: "cloud",
  name: "parquet",
  holds: ["stamp", "frame"],
  extensions: [".parquet"],
  matches: (start) => hasMagic(start, "PAR1"),
  naming: "ros",
  writer: {
    kind: "table",
    encodings: ["binary_compressed", "binary"],
    load: async () => (await import("./encode.js")).createParquetEncoder,
  },
  messageWriter: {
    kind: "rows",
    holdsLists: true,
    load: async () => (await import("./encode-rows.js")).createRowEncoder,
  },
};
