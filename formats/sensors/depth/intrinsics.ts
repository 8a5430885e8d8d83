import { bytesOf } from "../../../src/bytes/allocate.js";
import { decodeDocument } from "../../../src/bytes/text.js";
import { fail, messageOf, printable } from "../../../src/errors.js";
import type { HeaderLike } from "../../../src/ros/message-parts.js";

/** A pinhole camera: focal lengths and principal point in pixels. */
export interface Intrinsics {
  fx: number;
  fy: number;
  cx: number;
  cy: number;
  /** The size of the images that it describes. An image of another size is refused. */
  width?: number;
  height?: number;
}

/** A `sensor_msgs/CameraInfo`. ROS 1 spells its matrices in upper case, and ROS 2 in lower. */
export interface CameraInfoLike extends Partial<Record<"K" | "k" | "P" | "p" | "D" | "d", ArrayLike<number>>> {
  header?: HeaderLike;
  width?: number;
  height?: number;
  binning_x?: number;
  binning_y?: number;
  roi?: { x_offset: number; y_offset: number; width: number; height: number };
}

/** The camera of rectified images: P, or K where P is unset, after the region of interest and binning. */
export function intrinsicsOf(camera: Intrinsics | CameraInfoLike, advice = ""): Intrinsics {
  if (typeof camera !== "object" || !camera) fail("bad-argument", "expected intrinsics or a CameraInfo");
  if ("fx" in camera) return checked(camera, advice);
  const [p, k] = [camera.P ?? camera.p, camera.K ?? camera.k];
  const [fx, fy, cx, cy] = p?.[0] ? [0, 5, 2, 6].map((i) => p[i]) : [0, 4, 2, 5].map((i) => k?.[i] ?? 0);
  const [binX, binY] = [camera.binning_x || 1, camera.binning_y || 1];
  const { roi } = camera;
  return checked(
    {
      fx: fx / binX,
      fy: fy / binY,
      cx: (cx - (roi?.x_offset ?? 0)) / binX,
      cy: (cy - (roi?.y_offset ?? 0)) / binY,
      width: Math.floor((roi?.width || camera.width || 0) / binX) || undefined,
      height: Math.floor((roi?.height || camera.height || 0) / binY) || undefined,
    },
    advice,
  );
}

function checked(intrinsics: Intrinsics, advice = ""): Intrinsics {
  const { fx, fy, cx, cy } = intrinsics;
  if ([fx, fy, cx, cy].every(Number.isFinite) && fx !== 0 && fy !== 0) return intrinsics;
  const values = printable(`fx ${fx}, fy ${fy}, cx ${cx}, cy ${cy}`);
  return fail("bad-data", `the camera is not calibrated (${values})${advice}`);
}

type Document = Record<string, unknown>;

/** The intrinsics in Open3D's JSON, in the YAML of ROS's calibrator or of OpenCV, or in a printed `CameraInfo`. */
export async function parseIntrinsics(file: string | Uint8Array | ArrayBuffer): Promise<Intrinsics> {
  const whole = await parseDocument(decodeDocument(typeof file === "string" ? file : bytesOf(file)));
  // Open3D's camera parameters hold the intrinsics beside a pose.
  const document: Document = Object(whole.intrinsic ?? whole);
  const [width] = numbersOf(document, ["image_width", "width"], 1) ?? [];
  const [height] = numbersOf(document, ["image_height", "height"], 1) ?? [];
  const columns = numbersOf(document, ["intrinsic_matrix"], 9);
  if (columns) {
    if (columns[2] || columns[5]) fail("bad-data", "intrinsic_matrix is not stored column by column, as Open3D's is");
    return checked({ fx: columns[0], fy: columns[4], cx: columns[6], cy: columns[7], width, height });
  }
  const K = numbersOf(document, ["camera_matrix", "K", "k"], 9);
  const P = numbersOf(document, ["projection_matrix", "P", "p"], 12);
  if (!K && !P) fail("bad-data", "the intrinsics have no intrinsic_matrix (Open3D) and no camera_matrix or K (ROS)");
  if (K?.[6] || K?.[7]) fail("bad-data", "the camera matrix is not stored row by row, as ROS's is");
  const { binning_x, binning_y, roi } = document as CameraInfoLike;
  return intrinsicsOf({ K, P, width, height, binning_x, binning_y, roi });
}

async function parseDocument(text: string): Promise<Document> {
  const plain = text.replace(/\r\n?/g, "\n");
  try {
    return Object(JSON.parse(plain));
  } catch {
    // It may be YAML, whose errors also name the line.
  }
  const { parseAllDocuments } = await import("yaml");
  try {
    // OpenCV misspells the directive, and `rostopic echo` ends each message with "---".
    const [first] = parseAllDocuments(plain.replace(/^%YAML:.*/, ""), { logLevel: "silent" });
    if (first?.errors.length) throw first.errors[0];
    return Object(first?.toJS());
  } catch (error) {
    const cause = printable(messageOf(error).replace(/:?\n.*/s, ""));
    return fail("bad-data", `the intrinsics are neither JSON nor YAML: ${cause}`);
  }
}

/** The numbers under the first of these keys that is present: a list, rows, or a matrix with `data`. */
function numbersOf(document: Document, keys: readonly string[], length: number): number[] | undefined {
  const key = keys.find((each) => document[each] != null);
  if (key === undefined) return undefined;
  const values = [(document[key] as Document).data ?? document[key]].flat(2);
  const numbers = values.map((value) => (typeof value === "string" && value.trim() ? Number(value) : value));
  if (numbers.length === length && numbers.every(Number.isFinite)) return numbers as number[];
  return fail("bad-data", `${key} of the intrinsics must be ${length === 1 ? "a number" : `${length} numbers`}`);
}
