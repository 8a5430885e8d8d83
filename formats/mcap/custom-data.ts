import { ByteReader } from "../../src/bytes/byte-reader.js";
import { fail, messageOf, printable } from "../../src/errors.js";
import { readEntries, readRecord } from "./record.js";

/** The metadata record in which rosbag2 repeats `metadata.yaml`. The rest of it would be wrong in any other file. */
export const ROSBAG2_RECORD = "rosbag2";

/** The metadata record in which we keep custom data, as its own pairs. */
export const CUSTOM_DATA_RECORD = "rosbag2_custom_data";

/** The custom data in a whole metadata record of either name. */
export async function customDataOfRecord(record: Uint8Array): Promise<Map<string, string>> {
  const { content } = readRecord(new ByteReader(record));
  const name = content.sizedText("a metadata record");
  const pairs = new Map(
    readEntries(content, "a metadata record", (map): [string, string] => [
      map.sizedText("a key"),
      map.sizedText("a value"),
    ]),
  );
  return name === CUSTOM_DATA_RECORD ? pairs : customDataOfYaml(pairs.get("serialized_metadata") ?? "");
}

/** The custom data in the copy of its metadata that rosbag2 puts into a storage file. */
export async function customDataOfYaml(text: string): Promise<Map<string, string>> {
  if (!text.includes("custom_data")) return new Map();
  const { parse } = await import("yaml");
  let root: { custom_data?: unknown } | null;
  try {
    root = parse(text, { schema: "failsafe", uniqueKeys: false, logLevel: "error", prettyErrors: false });
  } catch (error) {
    fail("bad-data", `rosbag2's metadata is not YAML: ${printable(messageOf(error).split("\n")[0])}`);
  }
  return customDataOfNode(root?.custom_data);
}

/** The pairs of a `custom_data` node whose scalars are all text. */
export function customDataOfNode(node: unknown): Map<string, string> {
  // Without any, rosbag2 writes `~`.
  if (node === undefined || node === null || (typeof node === "string" && /^(~|null|)$/i.test(node))) return new Map();
  const pairs = Object.entries(node);
  const isText = typeof node === "object" && pairs.every(([, value]) => typeof value === "string");
  return isText ? new Map(pairs) : fail("bad-data", "custom_data is not a map of single values");
}
