import type { Cloud } from "../../cloud.js";
import { fail } from "../../errors.js";
import type { CloudStream } from "../../io/cloud/stream.js";
import { collect, mapStream, streamOf } from "../../io/cloud/stream.js";
import type { Warn } from "../../report.js";
import { movesClouds, type ResolvedFrameOptions } from "../../ros/frames/options.js";
import type { OnRounded } from "../../transform.js";

/** A cloud file's stream, moved as the options ask. Undefined where it lies outside the poses' times and is skipped. */
export async function moveStream(
  stream: CloudStream,
  place: string,
  options: ResolvedFrameOptions & { frameId?: string; onWarning?: Warn },
  onRounded: OnRounded,
): Promise<CloudStream | undefined> {
  if (!movesClouds(options)) return stream;
  const { cloudMover, skipUnposedOrThrow } = await import("../../ros/frames/move.js");
  const { frameId, stamp } = stream.header;
  // The unit of the times shows only in all of them together.
  const whole = options.deskew ? await collect(stream) : undefined;
  const mover = cloudMover(options, onRounded, { poses: options.trajectory });
  const move = (batch: Cloud): Cloud =>
    mover({ ...batch, frameId: frameId || options.frameId, ...(stamp === undefined ? {} : { stamp }) });
  if (stamp === undefined && options.trajectory?.stamps) {
    fail(
      "bad-argument",
      `${place} stores no stamp to find in \`trajectory\`; a KITTI file has one pose for each cloud`,
    );
  }
  try {
    return whole ? streamOf(move(whole)) : mapStream(stream, move);
  } catch (error) {
    skipUnposedOrThrow(error, place, options);
    return undefined;
  }
}
