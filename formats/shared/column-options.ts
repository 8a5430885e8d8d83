import { nameList } from "../../src/codec/option-parsers.js";
import { declareOptions } from "../../src/codec/option-spec.js";
import type { ReaderOptions } from "../../src/codec/options.js";

/** What a text or raw file does not say of itself. */
export interface ColumnOptions {
  /** The columns in order, each as `"x"`, with a type as `"ring:uint16"`, or as `"_"` to skip it. */
  columns?: readonly string[];
  /** The decimal mark of a text file in which `1,234` could be read both ways. */
  decimal?: "point" | "comma";
}

/** The columns of a text or raw file that is written. */
export interface OutputColumnOptions {
  /** The output's columns in order, as in `columns`, which is then for the input alone. */
  outputColumns?: readonly string[];
}

/** What a reader of text or raw records is given. */
export type ColumnReaderOptions = ReaderOptions & ColumnOptions;

/** The options of text and raw records. */
export const COLUMN_OPTIONS = declareOptions<ColumnOptions>(
  { group: "Text and raw records" },
  {
    columns: {
      value: "names",
      help: "the columns in order, as in x,y,z,_,ring:uint16 (_ skips one)",
      parse: nameList,
      purpose: "reading text, or reading or writing raw records",
    },
    decimal: {
      value: "mark",
      help: "the decimal mark of a text file",
      choices: ["point", "comma"],
      purpose: "reading text",
    },
  },
);

/** The options of writing text and raw records. */
export const OUTPUT_COLUMN_OPTIONS = declareOptions<OutputColumnOptions>(
  { group: "Text and raw records" },
  {
    outputColumns: {
      value: "names",
      help: "the columns of the output alone, spelled as those of the input",
      parse: nameList,
      purpose: "writing csv, tsv, txt, xyz or raw records",
    },
  },
);
