import type { ContainerExtra, Contents, CustomData } from "../../codec/container.js";
import { isDamage } from "../../codec/damage.js";
import { quote } from "../../errors.js";
import type { ReportLoss } from "../../report.js";
import type { RecordingWritePlan } from "./write.js";

/** What a format can hold of all that stands beside the messages. The rest is reported. */
export async function keptExtras(
  all: readonly (ContainerExtra | CustomData)[],
  { name, writer: { holds } }: RecordingWritePlan,
  report: ReportLoss,
): Promise<Pick<Contents, "extras" | "customData">> {
  const lose = (message: string): void => report({ kind: "extra", message });
  const extras: ContainerExtra[] = [];
  const customData = new Map<string, string>();
  for (const extra of all) {
    if ("readPairs" in extra) {
      for (const [key, value] of await pairsOf(extra, lose)) {
        const kept = customData.get(key) ?? value;
        if (!holds.customData) lose(`${name} has no place for the custom data ${quote(key)}`);
        else if (kept !== value) lose(`the custom data ${quote(key)} is ${quote(kept)}, so ${quote(value)} is dropped`);
        else customData.set(key, value);
      }
    } else if (extra.format === holds.extrasOf) extras.push(extra);
    else lose(`${name} has no place for ${extra.description}`);
  }
  return { extras, customData };
}

async function pairsOf(data: CustomData, lose: (message: string) => void): Promise<Iterable<[string, string]>> {
  try {
    return await data.readPairs();
  } catch (error) {
    if (!isDamage(error)) throw error;
    lose(`custom data that cannot be read is dropped: ${error.message}`);
    return [];
  }
}
