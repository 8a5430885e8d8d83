import type { Shape } from "../../cloud.js";
import type { CloudFormat } from "../../codec/format.js";
import { expected } from "../../codec/option-parsers.js";
import type { OptionSpecs } from "../../codec/option-spec.js";
import { declareOptions } from "../../codec/option-spec.js";
import type { Encoding } from "../../codec/options.js";
import type { PictureOptions } from "../../picture/options.js";
import { UP_AXES, VIEWS } from "../../picture/options.js";
import type { ThreadOptions } from "../../pool/threads.js";

/** How a cloud file is written, apart from the options of its format. */
export interface CloudWriteOptions extends ThreadOptions {
  encoding?: Encoding;
  picture?: PictureOptions;
  strict?: boolean;
  signal?: AbortSignal;
}

/** The options of writers that store points. */
export const ENCODING_OPTIONS = declareOptions<Pick<CloudWriteOptions, "encoding">>(
  { group: "Writing", purpose: "cloud files that store points", isRefusedIfUnused: true },
  {
    encoding: {
      value: "encoding",
      help: "how values are stored (default: binary)",
      choices: ["ascii", "binary", "binary_compressed", "binary_big_endian"],
    },
  },
);

function size(text: string): Shape {
  const [, width, height] = /^(\d+)[x×](\d+)$/i.exec(text) ?? expected("a width and a height, as in 1200x800");
  return { width: Number(width), height: Number(height) };
}

const members = declareOptions<PictureOptions>(
  { group: "Pictures" },
  {
    color: { value: "field", help: "colour by a field (default: rgb, else intensity, label or height)" },
    view: { value: "view", help: "image is for organized clouds (default: iso)", choices: VIEWS },
    up: { value: "axis", help: "the axis that is up (default: guessed)", choices: UP_AXES },
    size: { value: "WxH", help: "in pixels (default: 1200x800)", parse: size },
  },
);

/** The options of writers that draw pictures. */
export const PICTURE_OPTIONS = declareOptions<Pick<CloudWriteOptions, "picture">>(
  { purpose: "pictures", isRefusedIfUnused: true },
  { picture: { members } },
);

/** The options that a format's kind of writer has a use for. */
export function optionsOfKind({ writer }: CloudFormat): OptionSpecs {
  return writer?.kind === "picture" ? PICTURE_OPTIONS : ENCODING_OPTIONS;
}
