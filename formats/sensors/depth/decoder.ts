import type { Channel, RawMessage } from "../../../src/codec/container.js";
import type { DecodeOptions } from "../../../src/codec/options.js";
import type { CloudDecoder, Surroundings } from "../../../src/codec/sensor.js";
import { fail, located, quote } from "../../../src/errors.js";
import { type HeaderLike, headerMetadata } from "../../../src/ros/message-parts.js";
import { objectReader } from "../../../src/ros/messages/object-reader.js";
import { formatStamp } from "../../../src/stamp.js";
import { Companion, type Logged } from "./companion.js";
import type { CompressedImageLike } from "./compressed-image.js";
import { decompressImage } from "./decompress.js";
import { depthCloud } from "./depth-image.js";
import type { ImageLike } from "./image.js";
import type { CameraInfoLike } from "./intrinsics.js";
import type { DepthOptions, DepthTopicOptions } from "./options.js";
import { bare, cameraInfoTopic, namedTopic } from "./pairing.js";

// Nanoseconds between depth and colour. Streams start and end some frames apart, so a small gap is only a warning.
const NOTABLE_COLOUR_GAP = 100_000_000n;
const LARGEST_COLOUR_GAP = 1_000_000_000n;

const IMAGE_TYPES = ["sensor_msgs/Image", "sensor_msgs/CompressedImage"];

type StoredImage = ImageLike | CompressedImageLike;

const stampIn = (message: { header?: HeaderLike }): bigint => headerMetadata(message?.header).stamp ?? 0n;
const gap = (a: bigint, b: bigint): bigint => (a > b ? a - b : b - a);

/** Turns the depth images of a channel into clouds, each with the `CameraInfo` and colour of its moment. */
export async function depthDecoder(
  channel: Channel,
  options: DecodeOptions & DepthOptions & DepthTopicOptions,
  surroundings: Surroundings,
): Promise<CloudDecoder> {
  const { intrinsics, cameraInfo, colorTopic } = options;
  if (intrinsics && cameraInfo !== undefined) fail("bad-argument", "give `intrinsics` or `cameraInfo`, not both");
  const read = await objectReader<StoredImage>(channel);
  const colours =
    colorTopic === undefined
      ? undefined
      : new Companion<StoredImage>(namedTopic(colorTopic, IMAGE_TYPES, surroundings), surroundings);
  let infos: Companion<CameraInfoLike> | undefined;

  async function cameraOf(image: ImageLike, { topic, logTime }: RawMessage): Promise<CameraInfoLike> {
    const frame = bare(image?.header?.frame_id);
    infos ??= new Companion(await cameraInfoTopic({ topic, frame }, cameraInfo, surroundings), surroundings);
    const near = await infos.around(logTime);
    const stamp = stampIn(image);
    const { value: info } =
      near.find(({ value }) => stamp !== 0n && stampIn(value) === stamp) ??
      near.findLast((each) => each.logTime <= logTime) ??
      near[0] ??
      fail("not-found", `${quote(infos.topic)} has no messages; give \`cameraInfo\` or \`intrinsics\``);
    if (!topic.includes("rect") && Array.from(info?.D ?? info?.d ?? []).some(Boolean)) {
      const message = `${quote(infos.topic)} has lens distortion, but the image is taken to be rectified`;
      options.onWarning?.({ code: "ignored", message });
    }
    return info;
  }

  return async (message) => {
    const image = await rawImage(read(message.data), options);
    const camera = intrinsics ?? (await cameraOf(image, message));
    const color = colours && (await colourOf({ logTime: message.logTime, value: image }, colours, options));
    return depthCloud(image, camera, { ...options, color }, "; give the image's own with `intrinsics` or `cameraInfo`");
  };
}

async function rawImage(image: StoredImage, options: DecodeOptions): Promise<ImageLike> {
  return "format" in Object(image) ? decompressImage(image as CompressedImageLike, options) : (image as ImageLike);
}

async function colourOf(
  depth: Logged<ImageLike>,
  colours: Companion<StoredImage>,
  options: DecodeOptions,
): Promise<ImageLike> {
  const timeOf = ({ value, logTime }: Logged<StoredImage>): bigint => (stampIn(depth.value) ? stampIn(value) : logTime);
  const distance = (colour: Logged<StoredImage>): bigint => gap(timeOf(colour), timeOf(depth));
  const [nearest] = (await colours.around(depth.logTime)).toSorted((a, b) => Number(distance(a) - distance(b)));
  if (!nearest || distance(nearest) > LARGEST_COLOUR_GAP) {
    const hint = nearest ? `; the nearest is at ${formatStamp(timeOf(nearest))}` : "";
    fail("bad-data", `${quote(colours.topic)} has no image within 1 s of ${formatStamp(timeOf(depth))}${hint}`);
  }
  const [own, other] = [depth, nearest].map(({ value }) => bare(value?.header?.frame_id));
  const doubts: string[] = [];
  if (own !== other) doubts.push(`in frame ${quote(other)} and not ${quote(own)}`);
  if (distance(nearest) > NOTABLE_COLOUR_GAP) doubts.push(`${formatStamp(distance(nearest))} s away`);
  if (doubts.length > 0) {
    options.onWarning?.({
      code: "ignored",
      message: `the colour may not match the depth: it is ${doubts.join(", and ")}`,
    });
  }
  return rawImage(nearest.value, options).catch((error) => {
    throw located(error, `the colour of ${quote(colours.topic)} at ${formatStamp(timeOf(nearest))}`);
  });
}
