import type { Cloud } from "../../cloud.js";
import { located } from "../../errors.js";
import type { CloudStream } from "../../io/cloud/stream.js";
import { mapStream } from "../../io/cloud/stream.js";
import type { FrameOptions } from "../../ros/frames/options.js";
import type { OnRounded } from "../../transform.js";

/** A cloud file's stream in the frame that the options name, if they name one. */
export async function moveStream(
  stream: CloudStream,
  place: string,
  options: FrameOptions & { frameId?: string },
  onRounded: OnRounded,
): Promise<CloudStream> {
  if (options.frame === undefined) return stream;
  const { cloudMover } = await import("../../ros/frames/move.js");
  const mover = await cloudMover(options.frame, options, onRounded);
  const { frameId, stamp } = stream.header;
  const move = (batch: Cloud): Cloud =>
    mover({ ...batch, frameId: frameId || options.frameId, ...(stamp === undefined ? {} : { stamp }) });
  try {
    return mapStream(stream, move);
  } catch (error) {
    throw located(error, place);
  }
}
