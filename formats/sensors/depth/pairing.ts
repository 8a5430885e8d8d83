import type { Surroundings } from "../../../src/codec/sensor.js";
import { fail, printable, quote } from "../../../src/errors.js";
import { objectReader } from "../../../src/ros/messages/object-reader.js";
import { shortTypeName } from "../../../src/ros/type-names.js";
import type { CameraInfoLike } from "./intrinsics.js";

const CAMERA_INFO = "sensor_msgs/CameraInfo";

/** A topic or frame without its leading slash. */
export function bare(name: string | undefined): string {
  return String(name ?? "").replace(/^\//, "");
}

function topicsOf({ channels }: Surroundings, types: readonly string[]): string[] {
  return [
    ...new Set(channels.filter((channel) => types.includes(shortTypeName(channel.type))).map(({ topic }) => topic)),
  ];
}

function choices(topics: readonly string[]): string {
  return topics.map((topic) => `\n  ${printable(topic)}`).join("");
}

/** The topic of this name and one of these types, or an error that lists those of the types. */
export function namedTopic(name: string, types: readonly string[], surroundings: Surroundings): string {
  const topics = topicsOf(surroundings, types);
  const others = topics.length > 0 ? `; it has:${choices(topics)}` : "";
  return (
    topics.find((topic) => bare(topic) === bare(name)) ??
    fail("not-found", `the recording has no ${types.join(" or ")} topic ${quote(name)}${others}`)
  );
}

// ROS's convention, also where image_transport has added its suffix, and that of the RealSense SDK's own recordings.
function usualInfoTopics(image: string): string[] {
  return [/[^/]*$/, /[^/]*\/compressed(Depth)?$/]
    .map((own) => image.replace(own, "camera_info"))
    .concat(image.replace(/image\/data$/, "info/camera_info"));
}

/** The `CameraInfo` topic of an image topic: the one `named`, or beside it, or else the only one in its frame. */
export async function cameraInfoTopic(
  image: { topic: string; frame: string },
  named: string | undefined,
  surroundings: Surroundings,
): Promise<string> {
  if (named !== undefined) return namedTopic(named, [CAMERA_INFO], surroundings);
  const topics = topicsOf(surroundings, [CAMERA_INFO]);
  if (topics.length === 0) {
    fail(
      "not-found",
      "a depth image needs intrinsics, and the recording has no CameraInfo; give `intrinsics`; `asMessages` writes the images themselves",
    );
  }
  const beside = usualInfoTopics(image.topic).find((topic) => topics.includes(topic));
  if (beside) return beside;
  const inFrame: string[] = [];
  for (const topic of image.frame ? topics : []) {
    for await (const { channel, data } of surroundings.rawMessages({ topic })) {
      const info = (await objectReader<CameraInfoLike>(channel))(data);
      if (bare(info?.header?.frame_id) === image.frame) inFrame.push(topic);
      break;
    }
  }
  if (inFrame.length === 1) return inFrame[0];
  const remedy = "give `intrinsics`, or choose one with `cameraInfo`";
  return fail("bad-argument", `cannot tell which CameraInfo belongs to this depth image; ${remedy}:${choices(topics)}`);
}
