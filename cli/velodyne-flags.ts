import { type Command, InvalidArgumentError, Option } from "commander";
import type { SensorOptions } from "../formats/sensors/options.js";
import { VELODYNE_MODELS, type VelodyneModel, type VelodyneOptions } from "../formats/sensors/velodyne/options.js";
import { attempt } from "../node/io-error.js";
import { located } from "../src/errors.js";

/** The flags that say how Velodyne packets become a cloud. */
export interface VelodyneFlags extends Pick<SensorOptions, "model" | "returns" | "range"> {
  calibration?: string;
}

function model(text: string): VelodyneModel {
  const plain = (name: string): string => name.toUpperCase().replace(/[-_ ]/g, "");
  const found = VELODYNE_MODELS.find((name) => plain(name) === plain(text));
  if (!found) throw new InvalidArgumentError(`Expected one of ${VELODYNE_MODELS.join(", ")}.`);
  return found;
}

function range(text: string): SensorOptions["range"] {
  const parts = text.split(":");
  const [min, max] = [Number(parts[0]), parts[1] ? Number(parts[1]) : Number.POSITIVE_INFINITY];
  if (parts.length !== 2 || !(min >= 0 && min <= max)) {
    throw new InvalidArgumentError("Expected MIN:MAX in metres, as in 0.4:100. Either may be left out.");
  }
  return { min, max };
}

/** Adds the flags for Velodyne packets, and `--range`. */
export function addVelodyneFlags(command: Command): Command {
  const returns = new Option("--returns <which>", "Velodyne: which of dual returns to keep (default: both)");
  return command
    .option("--model <name>", `Velodyne: ${VELODYNE_MODELS.join(", ")} (default: detected)`, model)
    .option("--calibration <file>", "Velodyne: the driver's YAML or the maker's db.xml")
    .addOption(returns.choices(["both", "strongest", "last"]))
    .option("--range <MIN:MAX>", "lidars: keep the readings between these distances, in metres", range);
}

/** The library's options for those flags. */
export async function velodyneOptionsOf(flags: VelodyneFlags): Promise<VelodyneOptions & Pick<SensorOptions, "range">> {
  const options = { model: flags.model, returns: flags.returns, range: flags.range, calibration: undefined };
  if (flags.calibration === undefined) return options;
  const { parseCalibration } = await import("../formats/sensors/velodyne/calibration.js");
  const { readFile } = await import("node:fs/promises");
  const path = flags.calibration;
  const bytes = await attempt("read", path, () => readFile(path));
  try {
    return { ...options, calibration: await parseCalibration(bytes) };
  } catch (error) {
    throw located(error, path);
  }
}
