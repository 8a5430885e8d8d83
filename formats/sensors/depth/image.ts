import { fail, quote } from "../../../src/errors.js";
import { type BytesLike, bytesFrom, type HeaderLike, requireMembers } from "../../../src/ros/message-parts.js";
import { type Wire, WireReader } from "../../../src/ros/wire.js";

/** A `sensor_msgs/Image`. */
export interface ImageLike {
  header?: HeaderLike;
  width: number;
  height: number;
  encoding: string;
  is_bigendian?: number | boolean;
  /** Bytes from one row to the next. Default: rows lie back to back. */
  step?: number;
  data: BytesLike;
}

/** The bytes of a pixel, for each encoding of depth. */
export const DEPTH_ENCODINGS: ReadonlyMap<string, number> = new Map([
  ["16UC1", 2],
  ["mono16", 2],
  ["32FC1", 4],
]);

/** A serialized image as an object. Its pixels stay in `bytes`. */
export function readImage(bytes: Uint8Array, wire: Wire): ImageLike {
  const reader = new WireReader(bytes, wire);
  return {
    header: reader.header(),
    height: reader.uint32("height"),
    width: reader.uint32("width"),
    encoding: reader.sizedText("encoding"),
    is_bigendian: reader.uint8("is_bigendian"),
    step: reader.uint32("step"),
    data: reader.sizedBytes("data"),
  };
}

/** What `encodings` says of an image's encoding, or an error that lists them. */
export function encodingOf<T>(image: ImageLike, encodings: ReadonlyMap<string, T>, what: string): T {
  requireMembers(image, "an Image", { width: "count", height: "count", encoding: "string", data: "value" });
  const choices = (): string => [...encodings.keys()].join(", ");
  return (
    encodings.get(image.encoding) ??
    fail("unsupported", `the ${what} image is ${quote(image.encoding)}, not one of ${choices()}`)
  );
}

/** An image's bytes and the step between its rows, which are known to hold all of its pixels. */
export function rowsOf(image: ImageLike, pixelSize: number): { bytes: Uint8Array; step: number } {
  const { width, height } = image;
  const bytes = bytesFrom(image.data);
  const rowSize = width * pixelSize;
  // Publishers get the step wrong, so it counts only where the data has room for padding.
  const step = bytes.length === rowSize * height || !image.step ? rowSize : image.step;
  const shape = `${width} × ${height} pixels of ${image.encoding}`;
  if (!(Number.isInteger(step) && step >= rowSize)) fail("bad-layout", `a step of ${step} does not fit ${shape}`);
  const needed = width * height && (height - 1) * step + rowSize;
  if (bytes.length < needed) fail("truncated", `${shape} need ${needed} bytes, but the data has ${bytes.length}`);
  return { bytes, step };
}
