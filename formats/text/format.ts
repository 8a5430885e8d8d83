import type { CloudFormat } from "../../src/codec/format.js";
import type { RowWriter } from "../../src/codec/message-writers.js";
import { COLUMN_OPTIONS, OUTPUT_COLUMN_OPTIONS } from "../shared/column-options.js";

/** The kinds of text file. They are read alike, but for what unnamed columns mean. */
export type TextKind = "csv" | "tsv" | "txt" | "xyz" | "xyzn" | "xyzrgb" | "pts";

function textFormat(name: TextKind, ...otherExtensions: string[]): CloudFormat {
  return {
    kind: "cloud",
    name,
    extensions: [`.${name}`, ...otherExtensions],
    holds: [],
    naming: "ply",
    slots: name === "pts" ? ["colour"] : name === "xyzrgb" ? ["unitColour"] : [],
    reader: {
      options: COLUMN_OPTIONS,
      guessesTypes: true,
      async load() {
        const { openText } = await import("./decode.js");
        return (feed, options) => openText(name, feed, options);
      },
    },
    writer: {
      kind: "points",
      encodings: ["ascii"],
      options: /^(?:csv|tsv|txt|xyz)$/.test(name) ? OUTPUT_COLUMN_OPTIONS : undefined,
      async load() {
        const { createTextEncoder } = await import("./encode.js");
        return (header, _encoding, report, own, { work } = {}) => createTextEncoder(name, header, report, own, work);
      },
    },
    messageWriter: name === "csv" ? rowWriter(",") : name === "tsv" ? rowWriter("\t") : undefined,
  };
}

function rowWriter(separator: string): RowWriter {
  return {
    kind: "rows",
    holdsLists: false,
    async load() {
      const { createRowEncoder } = await import("./encode-rows.js");
      return (columns, _encoding, report) => createRowEncoder(separator, columns, report);
    },
  };
}

/**
 * Tables of numbers with a line for each point. Only their extensions tell them. RFC 4180 specifies CSV; the others
 * have no specification, and follow Open3D and CloudCompare.
 */
export const TEXT_FORMATS: readonly CloudFormat[] = [
  /* @__PURE__ */ textFormat("csv"),
  /* @__PURE__ */ textFormat("tsv"),
  /* @__PURE__ */ textFormat("txt", ".asc"),
  /* @__PURE__ */ textFormat("xyz"),
  /* @__PURE__ */ textFormat("xyzn"),
  /* @__PURE__ */ textFormat("xyzrgb"),
  /* @__PURE__ */ textFormat("pts"),
];
