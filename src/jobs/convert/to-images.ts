import type { Sink } from "../../bytes/sink.js";
import { Appender, isFolderSink } from "../../bytes/sink.js";
import { placeOf } from "../../codec/container.js";
import { skipOrThrow } from "../../codec/damage.js";
import type { ImageFile, ImageWriter } from "../../codec/message-writers.js";
import { counted, fail, located, quote } from "../../errors.js";
import { sizeOfRange } from "../../io/recording/index-range.js";
import type { Message } from "../../io/recording/messages.js";
import type { LossReport } from "../../report.js";
import { nameFiles } from "./file-names.js";
import type { PlannedConversion } from "./plan.js";
import type { MessageSupply, MessagesRequest } from "./read-messages.js";
import { planMessageReading, plannedMessages } from "./read-messages.js";

const WAY_FOR_SEVERAL = "write to a folder (an output that ends in /)";

/** Plans a conversion of image topics to a folder with a file for each message, or of one message to one file. */
export async function planToImages(request: MessagesRequest, writer: ImageWriter): Promise<PlannedConversion> {
  const { destination, format, options } = request;
  const inputs = await planMessageReading(request);
  const topics = plannedMessages(inputs, "images");
  const selected = topics.reduce((sum, { messages }) => sum + messages, 0);
  if (!destination.isFolder && selected !== 1) {
    fail("bad-argument", `the selection has ${counted(selected, "image")}: choose an \`index\`, or ${WAY_FOR_SEVERAL}`);
  }
  const nameOf = nameFiles(inputs, "");
  const imageFileOf = await writer.load();
  let hasWarned = false;

  /** Undefined where the image is damaged and skipped. */
  function fileOf(message: Message, input: MessageSupply, report: LossReport): ImageFile | undefined {
    let file: ImageFile;
    try {
      file = imageFileOf(message.message, report.add, options.limits);
    } catch (error) {
      try {
        return void skipOrThrow(error, placeOf(message), "an image", input.options);
      } catch (placed) {
        throw located(placed, input.source.name);
      }
    }
    if (!format.extensions.includes(file.extension)) {
      const problem = `${quote(message.topic)} has ${file.extension} files, which are written as they are stored`;
      if (!destination.isFolder) fail("unsupported", `${problem}, never as ${format.name}; ${WAY_FOR_SEVERAL}`);
      if (options.to !== undefined && !hasWarned) options.onWarning?.({ code: "ignored", message: problem });
      hasWarned = true;
    }
    report.add({ kind: "stamp", message: "an image file has no place for the stamp and frame; a table has them" });
    report.enforce();
    return file;
  }

  return {
    listsLosses: true,

    async run(output, report) {
      let files = 0;
      for (const input of inputs) {
        for await (const message of input.messages(report)) {
          const file = fileOf(message, input, report);
          if (!file) continue;
          const write = (sink: Sink): Promise<void> => new Appender(sink, options.signal).append([file.bytes]);
          await (isFolderSink(output)
            ? output.writeFile(nameOf(input, message) + file.extension, write)
            : write(output));
          files++;
        }
      }
      if (files === 0 && selected > 0) fail("not-found", "no image within the selection can be read");
      report.enforce();
      return { files, messages: files, points: 0 };
    },

    async rehearse(report) {
      const names: string[] = [];
      for (const input of inputs) {
        for (const [topic, range] of input.ranges) {
          // A topic's first image stands for the rest.
          let extension: string | undefined;
          for await (const message of sizeOfRange(range) > 0 ? input.messages(undefined, { topic }) : []) {
            extension = fileOf(message, input, report)?.extension;
            if (extension) break;
          }
          for (let index = range.from; extension && index < range.to; index += range.step) {
            names.push(nameOf(input, { topic, index }) + extension);
          }
        }
      }
      return { format: format.name, topics, outputs: destination.isFolder ? names : [destination.name ?? ""] };
    },
  };
}
