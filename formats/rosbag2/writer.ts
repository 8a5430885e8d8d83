import type { FolderSink } from "../../src/bytes/sink.js";
import type { Channel, Contents, StoredMessage, WriterOptions } from "../../src/codec/container.js";
import { hasSameDefinition } from "../../src/codec/container.js";
import { numberedQos, qosFor } from "../../src/ros/qos.js";
import { openMcap } from "../mcap/open.js";
import { writeMcap } from "../mcap/writer.js";
import { baseName } from "./files.js";
import type { ListedFile } from "./metadata.js";
import { METADATA_NAME, printMetadata } from "./metadata.js";
import { isOfSameJob, storageName } from "./names.js";

/** Writes the metadata of these files. */
type Describe = (files: readonly ListedFile[]) => Promise<void>;

/** Writes a folder with one MCAP file, and last the `metadata.yaml` that makes it a recording. */
export async function writeRosbag2(folder: FolderSink, contents: Contents, options: WriterOptions): Promise<void> {
  const written = new Map<Channel, Channel>();
  const file: ListedFile = { path: storageName(folder.name, options.shard), counts: new Map() };

  function learn(channel: Channel): Channel {
    const known = written.get(channel);
    if (known) return known;
    // Humble reads policies only as numbers, and so do later releases in a recording of Humble's version.
    const qos = numberedQos(qosFor(channel.metadata));
    const own = { ...channel, metadata: { ...channel.metadata, offered_qos_profiles: qos } };
    // A publisher that comes late needs no channel of its own: its QoS goes into the metadata, which is what counts.
    const shared = [...written.values()].find(
      (other) => other.topic === own.topic && other.type === own.type && hasSameDefinition(other, own),
    );
    written.set(channel, shared ?? own);
    file.counts.set(own, 0);
    return shared ?? own;
  }

  async function* messages(): AsyncGenerator<StoredMessage> {
    for await (const message of contents.messages) {
      const channel = learn(message.channel);
      addRun(file, [[channel, 1]], message.logTime, message.logTime);
      yield { ...message, channel };
    }
  }

  const channels = contents.channels.map(learn);
  const lateChannels = async (): Promise<Channel[]> => ((await contents.lateChannels?.()) ?? []).map(learn);
  await folder.writeFile(file.path, (sink) =>
    writeMcap(sink, { ...contents, channels, messages: messages(), lateChannels }, options),
  );
  const describe: Describe = async (files) => {
    const text = await printMetadata(files, contents.customData);
    await folder.writeFile(METADATA_NAME, async (sink) => sink.write(text, 0));
  };
  await (options.shard && folder.list ? describeAllShards(folder, folder.list, options, describe) : describe([file]));
}

function addRun(file: ListedFile, counts: Iterable<[Channel, number]>, start: bigint, end: bigint): void {
  for (const [channel, count] of counts) file.counts.set(channel, (file.counts.get(channel) ?? 0) + count);
  if (file.start === undefined || start < file.start) file.start = start;
  if (file.end === undefined || end > file.end) file.end = end;
}

// Shards may finish at the same time. Each looks again after it has written, so the last to write has seen them all.
async function describeAllShards(
  folder: FolderSink,
  list: Required<FolderSink>["list"],
  { shard, signal }: WriterOptions,
  describe: Describe,
): Promise<void> {
  const described = new Map<string, ListedFile>();
  for (;;) {
    const isNew = (name: string): boolean => isOfSameJob(name, folder.name, shard) && !described.has(name);
    const fresh = (await list()).filter(({ name }) => isNew(baseName(name)));
    if (fresh.length === 0) return;
    for (const source of fresh) {
      const { channels, chunks } = await openMcap(source, { signal });
      const file: ListedFile = {
        path: baseName(source.name),
        counts: new Map(channels.map((channel) => [channel, 0])),
      };
      for (const { counts, start, end } of chunks) addRun(file, counts, start, end);
      described.set(file.path, file);
    }
    const { compare } = new Intl.Collator("en", { numeric: true });
    await describe([...described.values()].sort((a, b) => compare(a.path, b.path)));
  }
}
