import { hasMagic } from "../../src/bytes/text.js";
import type { CloudFormat } from "../../src/codec/format.js";
import { SIGNATURE } from "./signature.js";

/** Read, a 16-bit grey image of depths or heights. Written, a picture of the cloud. */
export const png: CloudFormat = {
  kind: "cloud",
  name: "png",
  encodings: [],
  holds: ["shape"],
  extensions: [".png"],
  matches: (start) => hasMagic(start, SIGNATURE),
  naming: "ros",
  isImage: true,
  writesPicture: true,
  load: async () => ({
    open: (await import("./decode.js")).openPng,
    encodePicture: (await import("./encode.js")).encodePng,
  }),
};
