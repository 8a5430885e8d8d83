import { Appender, type Sink } from "../../bytes/sink.js";
import { pointCount } from "../../cloud.js";
import { checkAborted } from "../../errors.js";
import { drawImage } from "../../picture/image.js";
import type { Picture, PictureOptions } from "../../picture/options.js";
import { drawScene } from "../../picture/scene.js";
import type { CloudStream } from "./stream.js";

/** Draws a stream, which it reads once, and returns the number of points. */
export async function writePicture(
  stream: CloudStream,
  encode: (picture: Picture) => Uint8Array,
  sink: Sink,
  picture: PictureOptions,
  signal: AbortSignal | undefined,
): Promise<number> {
  const drawing = (picture.view === "image" ? drawImage : drawScene)(stream.header, picture);
  let points = 0;
  for await (const batch of stream.batches()) {
    checkAborted(signal);
    drawing.add(batch);
    points += pointCount(batch);
  }
  await new Appender(sink, signal).append([encode(drawing.finish())]);
  return points;
}
