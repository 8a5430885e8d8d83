import { decodeText } from "../../bytes/text.js";
import type { Channel, Chunk, Container } from "../../codec/container.js";
import type { RecordingOptions } from "../../codec/options.js";
import { PointfieldError, quote } from "../../errors.js";
import type { Warning } from "../../report.js";
import { DefinitionFiles } from "../../ros/messages/definition-files.js";
import { type SuppliedDefinition, supplyDefinition } from "../../ros/messages/supply-definition.js";

/**
 * The container, as if it had stored the definitions of `msgPath` where it lacks its own. Decoding and copying then
 * need know nothing of them.
 */
export async function withOutsideDefinitions(container: Container, options: RecordingOptions): Promise<Container> {
  const files = new DefinitionFiles(options);
  const warned = new Set<string>();
  function warn(code: Warning["code"], message: string): undefined {
    if (!warned.has(message)) options.onWarning?.({ code, message });
    warned.add(message);
  }
  function supply(channel: Channel): Promise<SuppliedDefinition | undefined> {
    return supplyDefinition(channel, files, (doubt) => warn("ignored", doubt)).catch((error) => {
      if (!(error instanceof PointfieldError) || error.code !== "unsupported") throw error;
      // The other topics can still be read, and this one fails only if it is decoded.
      return warn("undecodable", `\`msgPath\` has no usable definition of ${quote(channel.type)}: ${error.message}`);
    });
  }

  const supplied = new Map<string, SuppliedDefinition | undefined>();
  const completed = new Map<Channel, Channel>();
  for (const channel of container.channels) {
    const { type, encoding, definition, metadata } = channel;
    const key = [
      type,
      encoding,
      metadata.md5sum,
      definition?.encoding,
      definition && decodeText(definition.data),
    ].join();
    if (!supplied.has(key)) supplied.set(key, await supply(channel));
    const found = supplied.get(key);
    if (!found) continue;
    const withSum = found.md5sum ? { ...metadata, md5sum: found.md5sum } : metadata;
    completed.set(channel, { ...channel, definition: found.definition, metadata: withSum });
  }
  return completed.size > 0 ? replaceChannels(container, completed) : container;
}

function replaceChannels({ channels, chunks, extras }: Container, replacements: Map<Channel, Channel>): Container {
  const replace = (channel: Channel): Channel => replacements.get(channel) ?? channel;
  const originals = new Map([...replacements].map(([original, replacement]) => [replacement, original]));
  const chunkOf = (chunk: Chunk): Chunk => ({
    start: chunk.start,
    end: chunk.end,
    place: chunk.place,
    size: chunk.size,
    compression: chunk.compression?.bind(chunk),
    counts: new Map([...chunk.counts].map(([channel, count]) => [replace(channel), count])),
    async read(wanted, job) {
      const messages = await chunk.read(new Set([...wanted].map((channel) => originals.get(channel) ?? channel)), job);
      return messages.map((message) => ({ ...message, channel: replace(message.channel) }));
    },
  });
  return { channels: channels.map(replace), chunks: chunks.map(chunkOf), extras };
}
