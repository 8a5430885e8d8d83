import { dataViewOf } from "../../src/bytes/allocate.js";
import { fail } from "../../src/errors.js";
import type { ReportLoss } from "../../src/report.js";
import { encodingOf, type ImageLike, rowsOf } from "../sensors/depth/image.js";
import type { Pixels } from "../shared/images/pixels.js";

/** How an encoding stores a pixel. `order` has the places of red, green, blue and alpha, or of Y, U and V. */
interface PixelLayout {
  kind: "integers" | "metres" | "yuv";
  pixelSize: number;
  order: readonly number[];
}

// As sensor_msgs/image_encodings.h names them. OpenCV's types, such as 8UC3, have its order of colours.
const ORDERS: [names: string, order: number[]][] = [
  ["mono# #UC1 bayer_rggb# bayer_bggr# bayer_gbrg# bayer_grbg#", [0]],
  ["rgb#", [0, 1, 2]],
  ["bgr# #UC3", [2, 1, 0]],
  ["rgba#", [0, 1, 2, 3]],
  ["bgra# #UC4", [2, 1, 0, 3]],
];
const UYVY: PixelLayout = { kind: "yuv", pixelSize: 2, order: [1, 0, 2] };
const YUYV: PixelLayout = { kind: "yuv", pixelSize: 2, order: [0, 1, 3] };
const LAYOUTS = new Map<string, PixelLayout>([
  ...[1, 2].flatMap((size) =>
    ORDERS.flatMap(([names, order]) => {
      const layout: PixelLayout = { kind: "integers", pixelSize: size * order.length, order };
      return names.split(" ").map((name) => [name.replace("#", `${8 * size}`), layout] as const);
    }),
  ),
  ["32FC1", { kind: "metres", pixelSize: 4, order: [0] }],
  ["yuv422", UYVY],
  ["uyvy", UYVY],
  ["yuv422_yuy2", YUYV],
  ["yuyv", YUYV],
]);

/** The pixels of a `sensor_msgs/Image`. */
export function pixelsOf(image: ImageLike, report: ReportLoss): Pixels {
  const { kind, pixelSize, order } = encodingOf(image, LAYOUTS, "raw");
  const { width, height } = image;
  if (width * height === 0) fail("bad-data", `a PNG cannot have ${width} × ${height} pixels`);
  const { bytes, step } = rowsOf(image, pixelSize);
  const [view, littleEndian] = [dataViewOf(bytes), !image.is_bigendian];
  if (kind === "metres") {
    const metresAt = (i: number): number =>
      view.getFloat32(Math.floor(i / width) * step + 4 * (i % width), littleEndian);
    return millimetres(image, metresAt, report);
  }
  if (kind === "yuv") return fromYuv(image, bytes, step, order, report);

  const channels = order.length;
  const isWide = pixelSize > channels;
  const data = new (isWide ? Uint16Array : Uint8Array)(width * height * channels);
  for (let row = 0, to = 0; row < height; row++) {
    for (let column = 0, at = row * step; column < width; column++, at += pixelSize) {
      for (const place of order) data[to++] = isWide ? view.getUint16(at + 2 * place, littleEndian) : bytes[at + place];
    }
  }
  return { width, height, channels, depth: isWide ? 16 : 8, data };
}

const FARTHEST_MILLIMETRES = 0xffff;

/** Depths in metres as REP 118's other form: 16-bit millimetres, with 0 for no reading. */
export function millimetres(
  { width, height }: Pick<Pixels, "width" | "height">,
  metresAt: (pixel: number) => number,
  report: ReportLoss,
): Pixels {
  const message = "32FC1 is taken as metres and rounded to millimetres; what is not within 0 to 65.535 m becomes 0";
  report({ kind: "precision", message });
  const data = new Uint16Array(width * height);
  for (let i = 0; i < data.length; i++) {
    const value = Math.round(metresAt(i) * 1000);
    if (value > 0 && value <= FARTHEST_MILLIMETRES) data[i] = value;
  }
  return { width, height, channels: 1, depth: 16, data };
}

// ITU-R BT.601 with Y from 16 to 235, as cv_bridge reads it. Two pixels share their U and V.
function fromYuv(
  { width, height, encoding }: ImageLike,
  bytes: Uint8Array,
  step: number,
  [yAt, uAt, vAt]: readonly number[],
  report: ReportLoss,
): Pixels {
  if (width % 2 !== 0) fail("bad-layout", `${encoding} needs an even width, not ${width}`);
  report({ kind: "precision", message: `${encoding} is rounded to RGB` });
  const rgb = new Uint8ClampedArray(3 * width * height);
  for (let row = 0, to = 0; row < height; row++) {
    for (let column = 0; column < width; column++) {
      const pair = row * step + 2 * (column & ~1);
      const y = 1.164 * Math.max(0, bytes[row * step + 2 * column + yAt] - 16);
      const u = bytes[pair + uAt] - 128;
      const v = bytes[pair + vAt] - 128;
      rgb[to++] = y + 1.596 * v;
      rgb[to++] = y - 0.391 * u - 0.813 * v;
      rgb[to++] = y + 2.018 * u;
    }
  }
  return { width, height, channels: 3, depth: 8, data: new Uint8Array(rgb.buffer) };
}
