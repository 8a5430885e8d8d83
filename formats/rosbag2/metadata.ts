import { readRange, type Source } from "../../src/bytes/source.js";
import { encodeText, leadingText } from "../../src/bytes/text.js";
import type { Channel, CustomData } from "../../src/codec/container.js";
import { fail, messageOf, printable } from "../../src/errors.js";
import { checkLimit, type Limits } from "../../src/limits.js";
import { isLatched } from "../../src/ros/qos.js";
import { compareTimes } from "../../src/stamp.js";
import { customDataOfNode } from "../mcap/custom-data.js";

/** The file that describes a folder. */
export const METADATA_NAME = "metadata.yaml";

/** A topic as `metadata.yaml` lists it. Old versions have no QoS. */
export interface ListedTopic {
  readonly name: string;
  readonly type: string;
  readonly encoding?: string;
  readonly qos?: string;
}

/** What reading needs from `metadata.yaml`. Counts and times come from the storage files, which cannot be stale. */
export interface Metadata {
  readonly paths: readonly string[];
  /** `"zstd"`, or `""` for none. */
  readonly compressionFormat: string;
  readonly compressesMessages: boolean;
  readonly messageCount: number;
  readonly topics: readonly ListedTopic[];
  /** Undefined where the file has no such key. */
  readonly customData?: CustomData;
}

function member(node: unknown, key: string): unknown {
  return typeof node === "object" && node !== null ? (node as Record<string, unknown>)[key] : undefined;
}

/** Reads `metadata.yaml` of any version. */
export async function readMetadata(source: Source, limits: Limits | undefined): Promise<Metadata> {
  checkLimit("maxHeaderBytes", source.size, "its size", limits);
  const text = leadingText(await readRange(source, 0, source.size, "the metadata")).replace(/\r\n?/g, "\n");
  if (text.trim() === "") fail("truncated", "it is empty");
  const { LineCounter, parse, stringify, YAMLError } = await import("yaml");
  const lineCounter = new LineCounter();
  let root: unknown;
  try {
    // Under this schema every scalar is text, so a file named 1e3 keeps its name. Pretty errors would be
    // made for each of a damaged file's thousands, though only the first is shown.
    root = parse(text, { schema: "failsafe", uniqueKeys: false, logLevel: "error", prettyErrors: false, lineCounter });
  } catch (error) {
    const place = error instanceof YAMLError && lineCounter.linePos(error.pos[0]);
    const problem = printable(messageOf(error).split("\n")[0]);
    fail("bad-header", place ? `${problem} at line ${place.line}, column ${place.col}` : problem);
  }
  const information = member(root, "rosbag2_bagfile_information");
  const files = member(information, "files");
  const paths =
    member(information, "relative_file_paths") ?? (Array.isArray(files) && files.map((file) => member(file, "path")));
  if (!Array.isArray(paths) || paths.length === 0 || paths.some((path) => typeof path !== "string" || path === "")) {
    fail("bad-header", "it lists no files");
  }
  // Every writer ends the file with another key or a line end, so this list may have lost its tail.
  if (text.endsWith(paths[paths.length - 1]) && !/\.(db3|mcap|zstd)$/.test(text)) fail("truncated", "it is cut short");
  const word = (key: string): string => {
    const value = member(information, key) ?? "";
    return typeof value === "string" ? value.toLowerCase() : fail("bad-header", `its ${key} is not a single value`);
  };
  const isCompressed = ["file", "message"].includes(word("compression_mode"));
  const customData = member(information, "custom_data");
  return {
    paths,
    compressionFormat: isCompressed ? word("compression_format") : "",
    compressesMessages: word("compression_mode") === "message",
    messageCount: Number(word("message_count")),
    topics: listedTopics(information, (node) => stringify(node, { schema: "failsafe", aliasDuplicateObjects: false })),
    customData: customData === undefined ? undefined : { readPairs: async () => customDataOfNode(customData) },
  };
}

function listedTopics(information: unknown, print: (node: unknown) => string): ListedTopic[] {
  return [member(information, "topics_with_message_count")].flat().flatMap((entry) => {
    const topic = member(entry, "topic_metadata");
    const [name, type, encoding] = ["name", "type", "serialization_format"].map((key) => {
      const value = member(topic, key);
      return typeof value === "string" ? value : undefined;
    });
    // From version 9 on the profiles are a list, and before that the text of one.
    const profiles = member(topic, "offered_qos_profiles");
    const qos = profiles === undefined || typeof profiles === "string" ? profiles : print(profiles).trimEnd();
    return name && type ? [{ name, type, encoding, qos: qos?.replace(/^(~|null|\[\])$/, "") }] : [];
  });
}

/** A storage file as `metadata.yaml` lists it. Without messages it has no times. */
export interface ListedFile {
  readonly path: string;
  readonly counts: Map<Channel, number>;
  start?: bigint;
  end?: bigint;
}

interface TopicEntry {
  topic_metadata: { name: string; type: string; serialization_format: string; offered_qos_profiles: string };
  message_count: number;
}

/** The newest that Humble knows. Later releases read it, and its QoS, by its version. */
const WRITTEN_VERSION = 5;
/** It adds only `custom_data`, which later releases read from this version on, and Humble passes over. */
const CUSTOM_DATA_VERSION = 6;

function topicsOf(files: readonly ListedFile[]): TopicEntry[] {
  const topics = new Map<string, TopicEntry>();
  for (const [{ topic: name, type, encoding, metadata }, count] of files.flatMap((file) => [...file.counts])) {
    const entry = topics.get(`${name}\0${type}`) ?? {
      topic_metadata: { name, type, serialization_format: encoding, offered_qos_profiles: "" },
      message_count: 0,
    };
    const { offered_qos_profiles } = entry.topic_metadata;
    if (offered_qos_profiles === "" || (isLatched(metadata) && !isLatched({ offered_qos_profiles }))) {
      entry.topic_metadata.offered_qos_profiles = metadata.offered_qos_profiles ?? "";
    }
    entry.message_count += count;
    topics.set(`${name}\0${type}`, entry);
  }
  return [...topics.values()];
}

function spanOf(files: readonly ListedFile[]): object {
  const times = files.flatMap(({ start, end }) => [start ?? [], end ?? []].flat()).sort(compareTimes);
  const [start, end] = [times.at(0) ?? 0n, times.at(-1) ?? 0n];
  return {
    starting_time: { nanoseconds_since_epoch: start },
    duration: { nanoseconds: end - start },
    message_count: files.flatMap((file) => [...file.counts.values()]).reduce((sum, count) => sum + count, 0),
  };
}

/** The `metadata.yaml` of a folder of MCAP files. */
export async function printMetadata(
  files: readonly ListedFile[],
  customData: ReadonlyMap<string, string> = new Map(),
): Promise<Uint8Array> {
  const { Scalar, stringify } = await import("yaml");
  // A user's key such as `no` or `1_000` is no text to a reader of YAML 1.1.
  const quoted = (key: string): object => Object.assign(new Scalar(key), { type: Scalar.QUOTE_DOUBLE });
  const information = {
    version: customData.size > 0 ? CUSTOM_DATA_VERSION : WRITTEN_VERSION,
    storage_identifier: "mcap",
    ...spanOf(files),
    topics_with_message_count: topicsOf(files),
    // These name rosbag2's own compression. That of MCAP's chunks is the storage's business.
    compression_format: "",
    compression_mode: "",
    relative_file_paths: files.map(({ path }) => path),
    files: files.map((file) => ({ path: file.path, ...spanOf([file]) })),
    ...(customData.size > 0 && { custom_data: new Map([...customData].map(([key, value]) => [quoted(key), value])) }),
  };
  const text = stringify(
    { rosbag2_bagfile_information: information },
    {
      defaultStringType: "QUOTE_DOUBLE",
      defaultKeyType: "PLAIN",
      doubleQuotedAsJSON: true,
      aliasDuplicateObjects: false,
    },
  );
  // JSON's quoting leaves some control characters, which YAML 1.1 refuses or takes for line ends.
  return encodeText(text.split("\n").map(printable).join("\n"));
}
