import type { Feed, Reading } from "../../src/bytes/feed.js";
import { type Cloud, pointCount, rowOf } from "../../src/cloud.js";
import type { OpenedCloud } from "../../src/codec/format.js";
import type { ReaderOptions } from "../../src/codec/options.js";
import { fail } from "../../src/errors.js";
import type { Batches } from "../../src/kernels/read-rows.js";
import { depthCloud } from "../sensors/depth/depth-image.js";
import { fromHeightMap } from "../sensors/depth/height-map.js";
import type { DepthOptions } from "../sensors/depth/options.js";
import { readGreyPixels } from "../shared/images/png.js";

/** Reads a depth image or a height map, all at once. */
export function* openPng(feed: Feed, options: ReaderOptions & DepthOptions): Reading<OpenedCloud> {
  yield* feed.fill(feed.size);
  const { data, ...header } = cloudOf(feed.take(feed.size), options);
  function* body(): Batches<Cloud> {
    yield rowOf(header, pointCount(header), data);
  }
  return { header, encoding: "binary_compressed", body: body() };
}

function cloudOf(bytes: Uint8Array, options: ReaderOptions & DepthOptions): Cloud {
  const { intrinsics, cellSize, depthScale = 1000, maxDepth, stride } = options;
  const pixels = readGreyPixels(bytes, options.limits);
  if (cellSize !== undefined) {
    return fromHeightMap(pixels, { cellSize, heightScale: depthScale, stride });
  }
  if (!intrinsics) {
    fail("bad-argument", "a depth PNG needs its camera: give `intrinsics`, or `cellSize` for a height map");
  }
  const image = { width: pixels.width, height: pixels.height, encoding: "16UC1", data: pixels.values };
  return depthCloud(image, intrinsics, { depthScale, maxDepth, stride }, "; give the image's own with `intrinsics`");
}
