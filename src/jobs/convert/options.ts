import type { Cloud, LocalOrigin } from "../../cloud.js";
import {
  DAMAGE_OPTIONS,
  DEFINITION_OPTIONS,
  INPUT_FORMAT,
  JOB_OPTIONS,
  LOSS_OPTIONS,
  readersOptions,
  sensorsOptions,
  writersOptions,
} from "../../codec/common-options.js";
import { CODEC_OPTIONS, type CodecOptions } from "../../codec/custom-codecs.js";
import type { Codecs } from "../../codec/format.js";
import { nameList, positiveNumber } from "../../codec/option-parsers.js";
import type { OptionSpec, OptionSpecs, SpecsOf } from "../../codec/option-spec.js";
import { declareOptions } from "../../codec/option-spec.js";
import type { EncodeOptions, RecordingOptions } from "../../codec/options.js";
import { ENCODING_OPTIONS, PICTURE_OPTIONS } from "../../io/cloud/write-options.js";
import type { MessageSelection } from "../../io/recording/select.js";
import { SELECTION_OPTIONS } from "../../io/recording/select.js";
import type { WriteRecordingOptions } from "../../io/recording/write.js";
import { RECORDING_WRITE_OPTIONS } from "../../io/recording/write.js";
import type { PictureOptions } from "../../picture/options.js";
import type { FrameOptions } from "../../ros/frames/options.js";
import { FRAME_OPTIONS } from "../../ros/frames/options.js";
import { parseOrigin } from "./local-origin.js";
import type { Operation } from "./operations.js";
import { OPERATION_FLAGS } from "./operations.js";
import type { ShapingOptions } from "./shaping-options.js";
import { RENAME_OPTIONS, SPLIT_OPTIONS } from "./shaping-options.js";

/** How the inputs of a job are opened. */
export interface InputOptions extends Omit<RecordingOptions, "format">, CodecOptions {
  /** The input's format, where neither content nor extension tells it. */
  from?: string;
  /** About how many bytes of a cloud file make one batch. Default: 1 MiB. */
  batchBytes?: number;
}

/** What a conversion changes in each cloud, in this order, after the move to `frame` and before `merge`. */
export interface EditOptions {
  /** Applied in turn to each whole cloud, which is then held in memory: a file's, or each message's. */
  operations?: readonly Operation[];
  /** Changes each whole cloud in any other way. It must not change the cloud that it is given. */
  edit?: (cloud: Cloud) => Cloud;
  /** Drop the points that have a NaN or infinite coordinate. */
  dropNan?: boolean;
  /** Keep only these fields, in this order. */
  fields?: readonly string[];
  /**
   * Make x, y and z count from this place on the map, in float64 unless `float32` follows. `"auto"` takes the middle
   * of the first cloud. It becomes the cloud's `localOrigin`, and `[0, 0, 0]` undoes an earlier shift.
   */
  origin?: LocalOrigin | "auto";
  /** Store x, y and z as float32, as RViz needs them. Any rounding is reported as a loss. */
  float32?: boolean;
}

/** What a conversion writes. */
export interface OutputOptions
  extends EncodeOptions,
    ShapingOptions,
    Pick<WriteRecordingOptions, "compression" | "cloudCompression" | "profile"> {
  /** The output's format. Default: the one that its extension stands for, and `"pcd"` in a folder. */
  to?: string;
  /** How a PNG is drawn. */
  picture?: PictureOptions;
  /** Make one cloud of all the inputs or selected messages. */
  merge?: boolean;
  /** Merge, and thin the merged cloud as `voxelGrid` does with this leaf, in memory that follows the occupied voxels. */
  mapVoxel?: number;
  /**
   * From one recording to another: writes each topic that gives clouds as PointCloud2. To a table, a PNG or a folder:
   * writes the clouds of compressed depth images, and not the images.
   */
  asClouds?: boolean;
  /** To a table or to image files: writes the messages themselves, also of a topic that gives clouds. */
  asMessages?: boolean;
  /** From cloud files to a recording: clouds a second, for those that store no stamp. Default: 10. */
  rate?: number;
  /** The frame of cloud files that store none. Into a recording and without `frame`, the default is `"map"`. */
  frameId?: string;
  /** In Node: do not keep an input that the output replaces, or a recording in the output folder, as `.orig`. */
  overwrite?: boolean;
  /** Write nothing, and give the `plan` with the losses that are known beforehand. */
  dryRun?: boolean;
}

/** Which clouds a job reads, and in which frame, apart from the options of formats and sensors. */
export type CloudReadingOptions = InputOptions & MessageSelection & FrameOptions & Pick<OutputOptions, "frameId">;

/** The options of a conversion, apart from those of formats and sensors. */
export type ConversionOptions = CloudReadingOptions & EditOptions & OutputOptions;

/** The options of opening a job's inputs. */
export const INPUT_OPTIONS: SpecsOf<InputOptions> = {
  from: INPUT_FORMAT,
  batchBytes: {},
  ...DAMAGE_OPTIONS,
  ...DEFINITION_OPTIONS,
  ...JOB_OPTIONS,
  ...CODEC_OPTIONS,
};

const EDIT_OPTIONS = declareOptions<EditOptions>(
  { group: "Editing" },
  {
    fields: { value: "names", help: "keep only these fields, as in x,y,z,ring", parse: nameList },
    dropNan: { help: "drop points with a NaN or infinite coordinate" },
    origin: {
      value: "x:y:z|auto",
      help: "count coordinates from a local origin, which PCD and PLY store; 0:0:0 undoes it",
      parse: parseOrigin,
    },
    float32: { help: "store x, y and z as float32, as RViz needs them" },
    operations: { items: OPERATION_FLAGS },
    edit: {},
  },
);

/** The options of the output that belong to no writer. */
export const OUTPUT_OPTIONS = declareOptions<
  Pick<OutputOptions, "to" | "dryRun" | "overwrite" | "merge" | "mapVoxel" | "asClouds" | "asMessages" | "rate">
>(
  { group: "Writing" },
  {
    to: { value: "format", help: "the output's format (default: by extension; pcd in a folder)" },
    dryRun: { help: "print the plan and the losses that are known beforehand, and write nothing" },
    overwrite: { help: "do not keep an input or recording that the output replaces as .orig" },
    merge: {
      help: "make one cloud of all inputs or messages",
      purpose: "making one cloud file of several clouds, or one recording of several",
      isRefusedIfUnused: true,
    },
    mapVoxel: {
      value: "size",
      help: "merge, and keep the centroid of each voxel of the merged cloud",
      parse: positiveNumber,
      purpose: "making one cloud file of several clouds",
      isRefusedIfUnused: true,
    },
    asMessages: {
      help: "write a row for each message, or its image, though the topic gives clouds",
      purpose: "writing a recording's messages to csv, tsv or parquet, or its images to png or a folder",
      isRefusedIfUnused: true,
    },
    asClouds: {
      group: "Writing recordings",
      help: "write sensor data as PointCloud2, and compressed depth as clouds",
      purpose: "converting one recording to another",
    },
    rate: {
      group: "Writing recordings",
      value: "Hz",
      help: "clouds a second, for files that store no stamp (default: 10)",
      parse: positiveNumber,
      purpose: "making a recording of cloud files",
      isRefusedIfUnused: true,
    },
  },
);

/** The option that gives cloud files a frame. */
export const FRAME_ID: OptionSpec<string> = {
  group: "Frames",
  value: "name",
  help: "the frame of cloud files that store none",
  purpose: "cloud files that are moved to a `frame` or put into a recording",
  isRefusedIfUnused: true,
};

/** The options of a conversion, apart from those of formats and sensors. */
export const CONVERSION_OPTIONS: SpecsOf<ConversionOptions> = {
  ...OUTPUT_OPTIONS,
  ...ENCODING_OPTIONS,
  ...LOSS_OPTIONS,
  ...RECORDING_WRITE_OPTIONS,
  ...RENAME_OPTIONS,
  ...SPLIT_OPTIONS,
  ...SELECTION_OPTIONS,
  ...EDIT_OPTIONS,
  ...FRAME_OPTIONS,
  frameId: { ...FRAME_ID, help: `${FRAME_ID.help} (default: map)` },
  ...PICTURE_OPTIONS,
  ...INPUT_OPTIONS,
};

/** The options that sensors and the readers of formats declare. */
export function readingCodecOptions({ formats, sensors }: Codecs): OptionSpecs {
  return { ...sensorsOptions(sensors), ...readersOptions(formats) };
}

/** All options of a conversion. */
export function convertOptions(codecs: Codecs): OptionSpecs {
  return { ...CONVERSION_OPTIONS, ...readingCodecOptions(codecs), ...writersOptions(codecs.formats) };
}
