import { expected } from "../../../src/codec/option-parsers.js";
import { declareOptions } from "../../../src/codec/option-spec.js";
import { LIDAR_OPTIONS, type LidarOptions } from "../../shared/lidar/options.js";

/** A model of Velodyne lidar. */
export type VelodyneModel = "VLP-16" | "VLP-16-HiRes" | "HDL-32E" | "VLP-32C" | "HDL-64E" | "VLS-128";

/** The models whose packets are read. */
export const VELODYNE_MODELS: readonly VelodyneModel[] = [
  "VLP-16",
  "VLP-16-HiRes",
  "HDL-32E",
  "VLP-32C",
  "HDL-64E",
  "VLS-128",
];

/** How Velodyne packets become a cloud. */
export interface VelodyneOptions extends LidarOptions {
  /** Overrides detection. The packets of other makers name their model. */
  model?: VelodyneModel;
}

function parseModel(text: string): VelodyneModel {
  const plain = (name: string): string => name.toUpperCase().replace(/[-_ ]/g, "");
  return (
    VELODYNE_MODELS.find((name) => plain(name) === plain(text)) ?? expected(`one of ${VELODYNE_MODELS.join(", ")}`)
  );
}

/** The options of Velodyne packets. */
export const VELODYNE_OPTIONS = declareOptions<VelodyneOptions>(
  { group: "Lidars", purpose: "Velodyne packets" },
  {
    model: { value: "name", help: `Velodyne: ${VELODYNE_MODELS.join(", ")} (default: detected)`, parse: parseModel },
    ...LIDAR_OPTIONS,
  },
);
