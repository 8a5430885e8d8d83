import type { Channel, Contents, StoredMessage, WriterOptions } from "../../src/codec/container.js";

/** A recording file that is being written. */
export interface RecordingFileWriter {
  /** The most that the file would take if it were finished now. */
  readonly mostBytes: number;
  /** Declares a channel, unless it is known. */
  idOf(channel: Channel): number;
  write(message: StoredMessage): Promise<void>;
  /** Resolves to the file's size. */
  finish(): Promise<number>;
}

/** Writes the messages and the channels that came late, and finishes the file. `onSize` hears of it as it grows. */
export async function writeMessages(
  writer: RecordingFileWriter,
  contents: Contents,
  options: WriterOptions,
): Promise<void> {
  options.onSize?.(writer.mostBytes);
  for await (const message of contents.messages) {
    await writer.write(message);
    options.onSize?.(writer.mostBytes);
  }
  for (const channel of (await contents.lateChannels?.()) ?? []) writer.idOf(channel);
  const size = await writer.finish();
  options.onSize?.(size);
}
