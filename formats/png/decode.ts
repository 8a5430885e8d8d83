import type { Feed, Reading } from "../../src/bytes/feed.js";
import { type Cloud, pointCount, rowOf } from "../../src/cloud.js";
import type { OpenedCloud } from "../../src/codec/format.js";
import type { ReadOptions } from "../../src/codec/options.js";
import { fail } from "../../src/errors.js";
import type { Batches } from "../../src/kernels/read-rows.js";
import { fromDepthImage } from "../sensors/depth/depth-image.js";
import { fromHeightMap } from "../sensors/depth/height-map.js";
import { warnOfUnused } from "../sensors/options-in-use.js";
import { readGreyPixels } from "./pixels.js";

/** Reads a depth image or a height map, all at once. */
export function* openPng(feed: Feed, options: ReadOptions): Reading<OpenedCloud> {
  yield* feed.fill(feed.size);
  const { data, ...header } = cloudOf(feed.take(feed.size), options);
  function* body(): Batches<Cloud> {
    yield rowOf(header, pointCount(header), data);
  }
  return { header, encoding: "binary_compressed", body: body() };
}

function cloudOf(bytes: Uint8Array, options: ReadOptions): Cloud {
  const { intrinsics, cellSize, depthScale = 1000, maxDepth, stride } = options;
  const pixels = readGreyPixels(bytes, options.limits);
  if (cellSize !== undefined) {
    warnOfUnused(options, ["cellSize", "depthScale", "stride"], "a height map");
    return fromHeightMap(pixels, { cellSize, heightScale: depthScale, stride });
  }
  if (!intrinsics) {
    fail(
      "bad-argument",
      "a depth PNG needs its camera: convert it with --intrinsics FILE, or --cell-size for a height map",
    );
  }
  warnOfUnused(options, ["intrinsics", "depthScale", "maxDepth", "stride"], "a depth PNG");
  const image = { width: pixels.width, height: pixels.height, encoding: "16UC1", data: pixels.values };
  return fromDepthImage(image, intrinsics, { depthScale, maxDepth, stride });
}
