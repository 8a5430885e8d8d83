import type { Cloud } from "../../src/cloud.js";
import type { OpenCloud } from "../../src/codec/format.js";
import { decodeWith } from "../../src/codec/in-memory.js";
import type { DecodeOptions } from "../../src/codec/options.js";
import { decompressLzf } from "../shared/compression/lzf.js";
import { quickTextReader } from "../shared/scan-blocks.js";
import { openPcd } from "./decode.js";

/** `openPcd` with the WebAssembly kernels and threads, for which the smallest bundle has no room. */
export const openPcdQuickly: OpenCloud = (feed, options) =>
  openPcd(feed, options, { readTextRows: quickTextReader(options.work), decompressLzf });

/** Reads a PCD file in any encoding. With `DATA binary`, the cloud's `data` is a view of `bytes`. */
export function decodePcd(bytes: Uint8Array | ArrayBuffer, options: DecodeOptions = {}): Cloud {
  return decodeWith(openPcdQuickly, bytes, options);
}
