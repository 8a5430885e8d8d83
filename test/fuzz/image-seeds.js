import { memorySink, writeRecording } from "../../dist/index.js";
import { cameraEntries, compressedDepth, jpegOf, pngOf } from "../support/images.js";
import { withoutCrcs } from "./checksums.js";

const ramp = (Type, length) => Type.from({ length }, (_, i) => i * i);

/** Each kind of compressed image, and a camera's recording of them. */
export async function imageSeeds() {
  const images = [
    compressedDepth("16UC1", "rvl"),
    compressedDepth("32FC1", "png"),
    { format: "png", data: pngOf(4, 3, ramp(Uint8Array, 36)) },
    { format: "jpeg", data: jpegOf(17, 9, (i) => [i, (i * i) % 251, 0]) },
  ];
  const sink = memorySink("camera.mcap");
  await writeRecording(sink, cameraEntries(), { compression: "none" });
  const options = { colorTopic: "/rgb/image/compressed", intrinsics: undefined };
  return [
    ...images.map(({ format, data }) => ({ name: `image ${format}`, target: "image", format, files: { data } })),
    { name: sink.name, target: "file", options, files: { [sink.name]: withoutCrcs(sink.bytes()) } },
  ];
}
