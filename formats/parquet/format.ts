import { hasMagic } from "../../src/bytes/text.js";
import type { CloudFormat } from "../../src/codec/format.js";

/** Apache Parquet: a table with a row for each point, for DuckDB, Spark and the like. */
export const parquet: CloudFormat = {
  kind: "cloud",
  name: "parquet",
  encodings: ["binary_compressed", "binary"],
  holds: ["stamp", "frame"],
  extensions: [".parquet"],
  matches: (start) => hasMagic(start, "PAR1"),
  naming: "ros",
  isTable: true,
  load: async () => ({ createEncoder: (await import("./encode.js")).createParquetEncoder }),
};
