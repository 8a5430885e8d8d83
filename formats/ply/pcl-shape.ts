import { dataViewOf } from "../../src/bytes/allocate.js";
import type { Feed, Reading } from "../../src/bytes/feed.js";
import { decodeText } from "../../src/bytes/text.js";
import { pointCount, type Shape } from "../../src/cloud.js";
import { Datatype } from "../../src/datatype.js";
import { packedLayout } from "../../src/field.js";
import type { PlyHeader } from "./parse-header.js";
import { isList } from "./types.js";

/** Far more than PCL's camera takes as text. */
const TAIL_BYTES = 1024;

/** The width and height that PCL gave its `count` vertices, in `obj_info` or a camera. The feed stays where it was. */
export function* findPclShape(feed: Feed, ply: PlyHeader, count: number): Reading<Shape | undefined> {
  if (!ply.comments.includes("PCL generated")) return undefined;
  const declared = (key: string): number =>
    Number(ply.objectInfo.find((line) => line.startsWith(`${key} `))?.slice(key.length));
  const [width, height] = (yield* readViewport(feed, ply)) ?? [declared("num_cols"), declared("num_rows")];
  const isGrid = Number.isInteger(width) && Number.isInteger(height) && width > 0 && height > 0;
  return isGrid && pointCount({ width, height }) === count ? { width, height } : undefined;
}

// The camera is the file's last row, and the shape is needed before the first.
function* readViewport(feed: Feed, { elements, encoding }: PlyHeader): Reading<number[] | undefined> {
  const camera = elements.at(-1);
  if (camera?.name !== "camera" || camera.count !== 1 || camera.properties.some(isList)) return undefined;
  const { fields, pointStep } = packedLayout(camera.properties.map((property) => ({ ...property, count: 1 })));
  const places = ["viewportx", "viewporty"].map((name) => fields.findIndex((field) => field.name === name));
  if (places.some((place) => fields[place]?.datatype !== Datatype.INT32) || feed.remaining < pointStep) {
    return undefined;
  }
  const { position } = feed;
  const length = encoding === "ascii" ? Math.min(TAIL_BYTES, feed.remaining) : pointStep;
  feed.seek(feed.size - length);
  yield* feed.fill(length);
  const tail = feed.take(length);
  feed.seek(position);
  if (encoding !== "ascii") {
    return places.map((place) => dataViewOf(tail).getInt32(fields[place].offset, encoding === "binary"));
  }
  const words = decodeText(tail).trim().split(/\s+/).slice(-fields.length);
  return places.map((place) => Number(words[place]));
}
