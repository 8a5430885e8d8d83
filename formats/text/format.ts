import type { CloudFormat } from "../../src/codec/format.js";

/** The kinds of text file. They are read alike, but for what unnamed columns mean. */
export type TextKind = "csv" | "tsv" | "txt" | "xyz" | "xyzn" | "xyzrgb" | "pts";

function textFormat(name: TextKind, ...otherExtensions: string[]): CloudFormat {
  return {
    kind: "cloud",
    name,
    extensions: [`.${name}`, ...otherExtensions],
    encodings: ["ascii"],
    holds: [],
    matches: () => false,
    naming: "ply",
    columnOptions: { read: ["columns", "decimal"] },
    async load() {
      const [{ openText }, { createTextEncoder }] = await Promise.all([import("./decode.js"), import("./encode.js")]);
      return {
        open: (feed, options) => openText(name, feed, options),
        createEncoder: (header, _encoding, report) => createTextEncoder(name, header, report),
      };
    },
  };
}

/** Tables of numbers with a line for each point. Only their extensions tell them. */
export const TEXT_FORMATS: readonly CloudFormat[] = [
  /* @__PURE__ */ textFormat("csv"),
  /* @__PURE__ */ textFormat("tsv"),
  /* @__PURE__ */ textFormat("txt", ".asc"),
  /* @__PURE__ */ textFormat("xyz"),
  /* @__PURE__ */ textFormat("xyzn"),
  /* @__PURE__ */ textFormat("xyzrgb"),
  /* @__PURE__ */ textFormat("pts"),
];
