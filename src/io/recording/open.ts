import { untilAborted } from "../../abort.js";
import type { Folder } from "../../bytes/folder.js";
import { isFolder, onlyFile } from "../../bytes/folder.js";
import type { Source } from "../../bytes/source.js";
import { DAMAGE_OPTIONS, JOB_OPTIONS } from "../../codec/common-options.js";
import type { Container } from "../../codec/container.js";
import type { RecordingFormat } from "../../codec/format.js";
import { pickOptions } from "../../codec/option-spec.js";
import type { RecordingOptions } from "../../codec/options.js";
import type { Sensor } from "../../codec/sensor.js";
import { checkAborted, located } from "../../errors.js";
import { ContainerRecording } from "./recording.js";

/** The channels and chunks of an input whose format is known. */
export async function readContainer(
  sensors: readonly Sensor[],
  format: RecordingFormat,
  source: Source | Folder,
  given: RecordingOptions,
): Promise<Container> {
  const options = pickOptions(given, { ...JOB_OPTIONS, ...DAMAGE_OPTIONS, ...format.options });
  try {
    checkAborted(options.signal);
    const opening =
      isFolder(source) && format.openFolder
        ? format.openFolder(source, options)
        : format.open(onlyFile(source), options, sensors);
    const container = await untilAborted(opening, options.signal);
    if (given.msgPath === undefined) return container;
    const { withOutsideDefinitions } = await import("./outside-definitions.js");
    return await untilAborted(withOutsideDefinitions(container, given), options.signal);
  } catch (error) {
    throw located(error, source.name);
  }
}

/** Opens an input whose format is known. */
export async function openContainer(
  sensors: readonly Sensor[],
  format: RecordingFormat,
  source: Source | Folder,
  options: RecordingOptions,
): Promise<ContainerRecording> {
  const container = await readContainer(sensors, format, source, options);
  return ContainerRecording.of(sensors, format.name, container, source.name, options);
}
