import type { Sink } from "../../bytes/sink.js";
import { Appender, isFolderSink, rewritable } from "../../bytes/sink.js";
import { encodingsOf } from "../../codec/format.js";
import { chooseAmong } from "../../codec/holds.js";
import type { RowWriter } from "../../codec/message-writers.js";
import { fail, PointfieldError } from "../../errors.js";
import { sizeOfRange } from "../../io/recording/index-range.js";
import { listChoices } from "../../io/recording/topics.js";
import type { Loss, LossReport } from "../../report.js";
import { plainName } from "../../ros/messages/schema.js";
import { nameFiles } from "./file-names.js";
import { planMessageTable, type TableLayout, type TablePart } from "./message-table.js";
import type { PlannedConversion } from "./plan.js";
import type { MessageSupply, MessagesRequest } from "./read-messages.js";
import { planMessageReading, plannedMessages } from "./read-messages.js";

/** One file, and what goes into it. */
interface TableFile {
  readonly name: string;
  readonly parts: readonly TablePart[];
}

/** Plans a conversion to one table with a row for each message, or to a folder with such a table for each topic. */
export async function planToTable(request: MessagesRequest, writer: RowWriter): Promise<PlannedConversion> {
  const { destination, format, options } = request;
  const encoding = chooseAmong(format.name, "encoding", encodingsOf(format), options.encoding);
  const inputs = await planMessageReading(request);
  const whole = { name: destination.name ?? "", parts: inputs.map((input) => ({ input, topics: input.topics })) };
  const files: (TableFile & { table: TableLayout })[] = [];
  const leftOut: Loss[] = [];
  for (const file of destination.isFolder ? filesOfTopics(inputs, request) : [whole]) {
    checkOneType(file);
    try {
      files.push({ ...file, table: await planMessageTable(file.parts, writer.holdsLists, options) });
    } catch (error) {
      // One of all the topics that cannot be decoded must not stop the others.
      const isOneOfAll = destination.isFolder && options.topic === undefined;
      if (!isOneOfAll || !(error instanceof PointfieldError) || error.code !== "unsupported") throw error;
      leftOut.push({ kind: "topic", message: `${file.name} is left out: ${error.message}` });
    }
  }
  if (files.length === 0 && leftOut.length > 0) fail("unsupported", leftOut[0].message);

  async function write({ parts, table }: (typeof files)[number], sink: Sink, report: LossReport): Promise<number> {
    const encoder = (await writer.load())(table.columns, encoding, report.add);
    const file = new Appender(sink, options.signal);
    await file.append([encoder.head()]);
    let rows = 0;
    for (const { input, topics } of parts) {
      for await (const message of input.messages(report, { topic: topics.map(({ topic }) => topic) })) {
        const pieces = encoder.row(table.cellsOf(message, input, report.add));
        if (pieces.length > 0) await file.append(pieces);
        rows++;
      }
    }
    await file.append(encoder.tail());
    report.enforce();
    return rows;
  }

  return {
    listsLosses: true,

    async run(output, report) {
      for (const loss of leftOut) report.add(loss);
      report.enforce();
      let messages = 0;
      for (const file of files) {
        const writeTo = (sink: Sink): Promise<number> => write(file, sink, report);
        if (isFolderSink(output)) messages += await output.writeFile(file.name, writeTo);
        // A refusal may come with the last row, and must leave nothing in a pipe.
        else messages += await (report.isStrict ? rewritable(output, writeTo) : writeTo(output));
      }
      return { files: files.length, messages, points: 0 };
    },

    async rehearse(report) {
      for (const loss of leftOut) report.add(loss);
      return { topics: plannedMessages(inputs, "rows"), encoding, outputs: files.map(({ name }) => name) };
    },
  };
}

/** A file for each topic that has a selected message. A shard's is told from the others by its first index. */
function filesOfTopics(inputs: readonly MessageSupply[], { format, options }: MessagesRequest): TableFile[] {
  const nameOf = nameFiles(inputs, "");
  return inputs.flatMap((input) =>
    [...input.ranges]
      .filter(([, range]) => sizeOfRange(range) > 0)
      .map(([topic, range]) => {
        const numbered = nameOf(input, { topic, index: range.from });
        return {
          name: (options.shard ? numbered : numbered.replace(/_\d+$/, "")) + format.extensions[0],
          parts: [{ input, topics: input.topics.filter((each) => each.topic === topic) }],
        };
      }),
  );
}

function checkOneType({ parts }: TableFile): void {
  const topics = parts.flatMap((part) => part.topics);
  if (new Set(topics.map(({ type }) => plainName(type))).size <= 1) return;
  const advice =
    new Set(topics.map(({ topic }) => topic)).size > 1
      ? "; a folder (an output that ends in /) gets a table for each topic"
      : "";
  fail("bad-argument", `a table holds messages of one type${advice}:\n${listChoices(topics)}`);
}
