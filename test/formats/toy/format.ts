import { wholeNumber } from "../../../src/codec/option-parsers.js";
import { declareOptions } from "../../../src/codec/option-spec.js";
import { column, fromColumns } from "../../../src/columns.js";

/** A format whose file is a byte for each point's x. */
export const toyFormat = {
  kind: "cloud",
  name: "toy",
  extensions: [".toy"],
  holds: [],
  naming: "ros",
  reader: {
    options: declareOptions(
      { group: "Toys", purpose: "reading toy files" },
      { skipBytes: { value: "N", help: "pass over a header of this size", parse: wholeNumber } },
    ),
    load: async () =>
      function* (feed, { skipBytes = 0 }) {
        yield* feed.fill(feed.size);
        const cloud = fromColumns({ x: Float32Array.from(feed.take(feed.size).subarray(skipBytes)) });
        const { data: _, ...header } = cloud;
        return { header, encoding: "binary", body: [cloud].values() };
      },
  },
  writer: {
    kind: "points",
    encodings: ["binary"],
    options: declareOptions(
      { group: "Toys", purpose: "writing toy files" },
      { banner: { value: "text", help: "start with this" } },
    ),
    load:
      async () =>
      (_header, _encoding, _report, { banner = "" }) => ({
        head: () => new TextEncoder().encode(banner),
        body: (batch) => [Uint8Array.from(column(batch, "x"))],
      }),
  },
};
